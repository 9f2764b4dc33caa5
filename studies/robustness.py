"""Draws cases at random, and checks each against an exact answer or a far tighter run."""

import argparse
import os
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from mlarm.programs import ProgramError
from random_cases import KINDS, Draw
from trials import Trials, error_between, errors_per_strain, unbroken_outlines

TOLERANCES = (1e-4, 1e-3, 1e-4, 1e-2, 1e-4, 1e-3, 1e-5)  # in turn
OUTCOMES = ("kept", "kept, but warned", "missed, and warned", "stopped", "unchecked", "MISSED")


@dataclass(frozen=True)
class Result:
    kind: str
    outcome: str
    share: float  # the error over what is allowed
    seconds: float


def judge(trials: Trials, seed: int, number: int) -> Result:
    draw_case, name = KINDS[number % len(KINDS)], f"{seed}_{number}"
    draw, tolerance = Draw(seed, number), TOLERANCES[number % len(TOLERANCES)]
    while True:
        case = draw_case(draw)
        try:
            trial = trials.run(name, case.config, tolerance)
            break
        except ProgramError as refusal:
            if "do not fit" not in str(refusal):  # or else the case is drawn again
                raise
    if case.exact is not None and not trial.failure:
        start, *_, end = unbroken_outlines(trial.path)
        error = error_between(end, [case.exact(each) for each in start])
        share, is_whole = error / tolerance / max(1, trial.strain), True
    else:
        converged = trials.run(name, case.config, tolerance / 100)
        shares = errors_per_strain(trial, converged, converged.gradient) / tolerance
        share, is_whole = float(shares.max()), len(shares) == len(unbroken_outlines(trial.path))
    if share > 1:
        outcome = "missed, and warned" if trial.warned else "MISSED"
    elif trial.failure:  # with a message, as at a plugged throat
        outcome = "stopped"
    else:
        outcome = "kept, but warned" if trial.warned else "kept" if is_whole else "unchecked"
    return Result(draw_case.__name__, outcome, share, trial.seconds)


def row(name: str, results: list[Result], outcomes: tuple[str, ...]) -> str:
    tally = Counter(each.outcome for each in results)
    silent = [each.share for each in results if each.outcome in ("kept", "MISSED")] or [np.nan]
    seconds = [each.seconds for each in results]
    cells = [*(tally[each] for each in outcomes), f"{np.median(silent):.2f}", f"{max(silent):.2f}"]
    return " | ".join(map(str, ["", name, *cells, f"{np.median(seconds):.2f}", ""])).strip()


def print_results(judged: Iterable[Result], outcomes: tuple[str, ...]) -> None:
    """Each as it comes, and then a table by kind."""
    results = []
    for number, each in enumerate(judged):
        results.append(each)
        text = f"{each.kind}: {each.outcome}, {each.share:.2g}, {each.seconds:.1f} s"
        print(f"case {number}, {text}", flush=True)
    titles = ("Kind", *outcomes, "Median error without a warning", "Greatest", "Median seconds")
    print(f"\n| {' | '.join(titles)} |\n{'| --- ' * len(titles)}|")
    for kind in dict.fromkeys(each.kind for each in results):
        print(row(kind, [each for each in results if each.kind == kind], outcomes))
    print(row("all", results, outcomes))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Trials.add_options(parser, "work/robustness")
    parser.add_argument("--cases", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    trials = Trials(options.programs, options.runs)
    with ThreadPoolExecutor(options.jobs) as pool:
        judged = pool.map(lambda number: judge(trials, options.seed, number), range(options.cases))
        print_results(judged, OUTCOMES)


if __name__ == "__main__":
    main()
