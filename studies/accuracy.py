"""Measures the errors of every solver, and prints the figures of docs/fixed_step.md.

Runs are kept and resumed, so a second call only reads them.
"""

import argparse
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from accuracy_of_cells import SUSPENSIONS, onset_of_tumbling, random_kinds, suspension
from couette import cell_free_layers, crossings, drift_rows, mean_torque
from mlarm.programs import ROOT, ProgramError, kept_run, read_table
from mlarm.run_file import Reals, read_run
from references import answers, final

RADIUS = 0.128315  # r0, of the circle with the vesicle's area
DENSE_SEEDS = 8
SPLIT_SEEDS = 3  # it is the slowest
SOLVERS = {
    "paper": ["model=paper"],
    "fast": ["model=fast"],
    "split": ["solver=split"],
    "implicit": ["solver=implicit"],
}
# The configs give a step. With a tolerance that is only the longest one.
CONTROLLED = {"default": ["time.tolerance=1e-4", "time.step=0.1"]}


@dataclass(frozen=True)
class Bench:
    """Runs the executables of `programs`, and keeps the run files in `folder`."""

    programs: Path
    folder: Path

    def simulate(self, config: str, name: str, settings: list[str]) -> Path:
        out = self.folder / f"{name}.h5"
        try:
            kept_run(self.programs, ROOT / "configs" / config, out, settings)
        except ProgramError as error:
            # A vesicle that migrates fast enough reaches the vortex's singular centre, and stops.
            if error.status != 1 or "curved_flow" not in config:
                raise
        return out

    def reference(self, case: str, solver: str, name: str = "", *settings: str) -> "Table":
        settings = (*(SOLVERS | CONTROLLED)[solver], *settings)
        out = self.simulate(f"reference/{case}.yaml", f"{name or case}_{solver}", list(settings))
        columns = read_table(self.programs / "analyze", "vesicles", out)
        return Table(columns, read_run(out).exact_share)


@dataclass(frozen=True)
class Table:
    columns: dict[str, Reals]
    exact_share: float

    def last(self, column: str) -> float:
        return float(self.columns[column][-1])

    def misses(self, case: str) -> tuple[float, float]:
        """The largest errors in position and in angle."""
        time, x, y, angle = (answers(case)[column] for column in ("time", "x", "y", "angle"))
        rows = np.isclose(self.columns["time"][:, None], time).any(axis=1)
        apart = np.hypot(self.columns["x"][rows] - x, self.columns["y"][rows] - y)
        return apart.max(), np.abs((self.columns["angle"][rows] - angle + 90) % 180 - 90).max()


def migration_error(table: Table) -> str:
    radius = np.hypot(table.columns["x"], table.columns["y"]) / RADIUS
    if radius.min() > 3:
        return f"still at {radius[-1]:.1f} r0"
    at = int(np.argmax(radius < 3))
    time = np.interp(3, radius[[at, at - 1]], table.columns["time"][[at, at - 1]])
    return f"{100 * abs(time / final('curved_flow', 'time') - 1):.2f} %"


def reference_errors(bench: Bench, solver: str) -> dict[str, str]:
    shear = bench.reference("shear", solver, "", "time.save_every=2e-3")
    late = "time.end=2" if solver == "paper" else "time.end=0.89"  # first order migrates slowly
    curved = bench.reference("curved_flow", solver, "", late)
    parabolic = bench.reference("parabolic", solver)
    pair = bench.reference("pair_shear", solver, "", "time.save_every=0.01")
    three = bench.reference("couette_three", solver)
    speed = abs(shear.last("tank_treading_speed")) / (946.672 * RADIUS)
    viscous = {}
    for case in ("viscous_tank_treading", "viscous_tumbling"):
        miss = None if solver == "paper" else bench.reference(case, solver).misses(case)[1]
        viscous[f"`{case}`: angle"] = "refuses" if miss is None else f"{miss:.3f}°"
    share = max(table.exact_share for table in (shear, curved, parabolic, pair, three))
    height = parabolic.last("y") - final("parabolic", "y")
    return {
        "`shear`: angle": f"{shear.misses('shear')[1]:.3f}°",
        "`shear`: tank-treading speed": f"{100 * abs(speed / final('shear', 'speed') - 1):.2f} %",
        "`curved_flow`: time to 3 r0": migration_error(curved),
        "`parabolic`: y at t = 0.5": f"{abs(height):.5f}",
        "`pair_shear`: position": f"{pair.misses('pair_shear')[0]:.4f}",
        "`couette_three`: position": f"{three.misses('couette_three')[0]:.5f}",
        "`couette_three`: angle": f"{three.misses('couette_three')[1]:.3f}°",
        **viscous,
        "Exact steps, most in any of these": f"{100 * share:.2f} %",
    }


def strong_shear_error(bench: Bench, solver: str) -> dict[str, str]:
    strong = ("flow.rate=23666.8", "time.end=0.002")
    converged = ("vesicle.points=96", "time.step=1e-6")
    exact = bench.reference("shear", "implicit", f"strong_for_{solver}", *strong, *converged)
    table = bench.reference("shear", solver, "strong", *strong)
    return {
        "Shear at Ca = 50: angle": f"{abs(table.last('angle') - exact.last('angle')):.2f}°",
        "Exact steps at Ca = 50": f"{100 * table.exact_share:.0f} %",
    }


def dense_run(bench: Bench, solver: str, seed: int) -> Reals:
    """The mean torque and the two cell-free layers, over 8 turns."""
    settings = [*SOLVERS[solver], "time.end=0.504", "time.save_every=0.002"]
    settings.append("numerics.tolerance=1e-5")  # ample for statistics
    settings.append(f"vesicles.0.fill={{count: 47, seed: {seed}}}")
    run = read_run(bench.simulate("couette.yaml", f"dense_{solver}_{seed}", settings))
    return np.array([mean_torque(run), *cell_free_layers(run)])


def dense_statistics(bench: Bench, solver: str) -> dict[str, str]:
    seeds = SPLIT_SEEDS if solver == "split" else DENSE_SEEDS

    def over_seeds(name: str) -> Reals:
        return np.array([dense_run(bench, name, seed) for seed in range(1, seeds + 1)])

    rows = ["Mean torque on the inner wall", *(f"Cell-free layer, {w}" for w in ("inner", "outer"))]
    implicit = over_seeds("implicit")
    if solver == "implicit":
        return {row: f"{value:.4g}" for row, value in zip(rows, implicit.mean(axis=0), strict=True)}
    percent = 100 * (over_seeds(solver) - implicit) / implicit.mean(axis=0)
    doubt = percent.std(axis=0, ddof=1) / np.sqrt(seeds)
    return {
        row: f"{mean:+.1f} ± {spread:.1f} %"
        for row, mean, spread in zip(rows, percent.mean(axis=0), doubt, strict=True)
    }


def endurance(bench: Bench, label: str) -> dict[str, str]:
    model, count, seed = label.split()
    fill = f"vesicles.0.fill={{count: {count}, seed: {seed}}}"
    name = label.replace(" ", "_")
    run = read_run(bench.simulate("couette.yaml", name, [*SOLVERS[model], fill]))
    return {
        "Turns completed": f"{run.time[-1] * 100 / (2 * np.pi):.0f}",
        "Crossings": str(crossings(run)),
        **drift_rows(run),
        "Exact steps": f"{100 * run.exact_share:.2f} %",
        "Contacts per step": f"{run.contacts / 15080:.1f}",
    }


def print_table(corner: str, labels: list[str], *parts: Callable[[str], dict[str, str]]) -> None:
    def column(label: str) -> dict[str, str]:
        return {row: cell for part in parts for row, cell in part(label).items()}

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        columns = list(pool.map(column, labels))
    rows = [[corner, *labels], ["---"] * (len(labels) + 1)]
    rows += [[row, *(each[row] for each in columns)] for row in columns[0]]
    print("\n".join(f"| {' | '.join(row)} |" for row in rows), end="\n\n", flush=True)


def main() -> None:
    tables = ["reference", "kinds", "onset", "cells", "dense", "endurance"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables, help="one table (default: all)")
    parser.add_argument("--seed", type=int, default=1, help="of the random kinds of vesicle")
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="the executables")
    parser.add_argument("--runs", type=Path, default=Path("work/accuracy"), help="for run files")
    options = parser.parse_args()
    bench = Bench(options.bin, options.runs)
    chosen = [options.only] if options.only else tables
    if "reference" in chosen:
        parts = partial(reference_errors, bench), partial(strong_shear_error, bench)
        print_table("Error", [*CONTROLLED, *SOLVERS], *parts)
    if "kinds" in chosen:
        print_table(
            "Error", ["Median, worst"], lambda _: random_kinds(bench.programs, options.seed)
        )
    if "onset" in chosen:
        areas = ["0.55", "0.65", "0.75", "0.85", "0.95"]
        print_table("Reduced area", areas, partial(onset_of_tumbling, bench.programs))
    if "cells" in chosen:
        print_table("30 %", list(SUSPENSIONS), partial(suspension, bench.programs, bench.folder))
    if "dense" in chosen:
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:  # every column needs these
            list(pool.map(partial(dense_run, bench, "implicit"), range(1, DENSE_SEEDS + 1)))
        print_table("20 %, 8 turns", list(SOLVERS), partial(dense_statistics, bench))
    if "endurance" in chosen:
        runs = ["paper 47 1", *(f"fast {n} {seed}" for n in (81, 47) for seed in (1, 2, 3))]
        print_table("Model, vesicles, seed", runs, partial(endurance, bench))


if __name__ == "__main__":
    main()
