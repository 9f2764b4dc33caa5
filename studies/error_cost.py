"""Plots error against cost for each solver, from the CSV that cost_bench prints."""

import argparse
import csv
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

TITLES = {
    "shear": "One vesicle in shear, to t = 0.02",
    "dense": "81 vesicles in the Couette device, for t = 0.005",
}
ERRORS = {"shear": "greatest distance of the membrane", "dense": "rms distance of the centroids"}
COLOURS = {"implicit": "0.15", "split": "tab:green", "paper": "tab:red", "fast": "tab:blue"}


@dataclass(frozen=True, order=True)
class Outcome:
    seconds: float
    error: float
    solver: str
    points: int
    step: float


def read_outcomes(path: Path) -> dict[str, list[Outcome]]:
    cases: dict[str, list[Outcome]] = {}
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            numbers = float(row["seconds"]), float(row["error"])
            outcome = Outcome(*numbers, row["solver"], int(row["points"]), float(row["step"]))
            cases.setdefault(row["case"], []).append(outcome)
    return cases


def best_settings(outcomes: list[Outcome]) -> list[Outcome]:
    """Those than which none is both faster and more accurate, by rising cost."""
    front: list[Outcome] = []
    for outcome in sorted(outcomes):
        if not front or outcome.error < front[-1].error:
            front.append(outcome)
    return front


def at_equal_error(outcomes: list[Outcome], rival: str) -> str:
    """`fast` at its defaults, against the cheapest setting of `rival` within 10 % of its error."""
    fast = next(o for o in outcomes if (o.solver, o.points, o.step) == ("fast", 32, 1e-4))
    rivals = [o for o in outcomes if o.solver == rival and o.error <= 1.1 * fast.error]
    best = min(rivals, default=None)
    if best is None:
        return f"no setting of {rival} is as accurate as fast"
    return (
        f"fast ({fast.error:.1e}) is {best.seconds / fast.seconds:.1f} times as fast as {rival}"
        f" at {best.points} points and step {best.step:.2g} ({best.error:.1e})"
    )


def draw(cases: dict[str, list[Outcome]]) -> Figure:
    figure = Figure(figsize=(5 * len(cases), 3.8), layout="constrained")
    for axes, case in zip(figure.subplots(1, len(cases), squeeze=False)[0], cases, strict=True):
        for solver, colour in COLOURS.items():
            own = [outcome for outcome in cases[case] if outcome.solver == solver]
            front = best_settings(own)
            axes.loglog([o.seconds for o in own], [o.error for o in own], ".", c=colour, alpha=0.3)
            axes.loglog(
                [o.seconds for o in front], [o.error for o in front], ".-", c=colour, label=solver
            )
        axes.set(title=TITLES[case], xlabel="seconds on one thread", ylabel=ERRORS[case])
        axes.legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="the output of cost_bench")
    parser.add_argument("--out", type=Path, help="the picture (default: the table's name, as .png)")
    options = parser.parse_args()
    try:
        cases = read_outcomes(options.table)
    except (OSError, KeyError, ValueError, TypeError) as error:
        parser.error(f"{options.table}: not a table from cost_bench: {error}")
    draw(cases).savefig(options.out or options.table.with_suffix(".png"), dpi=90)
    for case, outcomes in cases.items():
        for rival in ("implicit", "split"):
            print(f"{case}: {at_equal_error(outcomes, rival)}")


if __name__ == "__main__":
    main()
