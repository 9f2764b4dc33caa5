"""Runs dense suspensions in the Couette device for many turns, with error control."""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from couette import crossings, length_errors, worst_drift
from mlarm.programs import read_table
from mlarm.run_file import Reals, read_run
from trials import Trials

TURN = 2 * np.pi / 100
# The area fraction, the tolerance and the turns.
CASES = {"35 %, 1e-4": (0.35, 1e-4, 10.6), "50 %": (0.5, 1e-3, 24), "35 %": (0.35, 1e-3, 24)}


def mean_and_error(values: Reals) -> str:
    """Neighbouring frames are alike, so the error comes from the means of each two turns."""
    means = np.array([part.mean() for part in np.array_split(values, len(values) // 20)])
    return f"{means.mean():.3f} ± {means.std(ddof=1) / np.sqrt(len(means)):.3f}"


def measure(trials: Trials, area_fraction: float, tolerance: float, turns: float) -> dict[str, str]:
    config = {
        "vesicles": [{"fill": {"area_fraction": area_fraction, "seed": 1}}],
        "flow": {
            "type": "couette",
            "inner_radius": 1,
            "outer_radius": 2.2,
            "angular_velocity": 100,
        },
        "time": {"end": turns * TURN, "save_every": TURN / 10},
    }
    trial = trials.run(str(area_fraction), config, tolerance)
    run = read_run(trial.path)
    table = read_table(trials.programs / "analyze", "viscosity", trial.path, f"--from={2 * TURN}")
    return {
        "Vesicles": str(len(run.material)),
        "Turns completed": f"{run.time[-1] / TURN:.0f}",
        "Steps": str(run.steps),
        "Crossings": str(crossings(run)),
        "Contacts per step": f"{run.contacts / run.steps:.2g}",
        "Warnings": "yes" if trial.warned else "none",
        "Worst error of area": f"{worst_drift(run):.0e}",
        "Worst error of length": f"{length_errors(run).max():.0e}",
        "Relative viscosity": mean_and_error(table["relative_viscosity"]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Trials.add_options(parser, "work/long_runs")
    options = parser.parse_args()
    trials = Trials(options.programs, options.runs)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        columns = list(pool.map(lambda case: measure(trials, *case), CASES.values()))
    print("| |", " | ".join(CASES), "|\n" + "| --- " * (len(CASES) + 1) + "|")
    for row in columns[0]:
        print(f"| {row} |", " | ".join(column[row] for column in columns), "|")


if __name__ == "__main__":
    main()
