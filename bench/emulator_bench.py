"""Sets the shipped emulator of tank-treading beside fresh runs, in error and in time.

All is timed on one thread. It needs the Python package.
"""

import argparse
import runpy
import time
import timeit
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import mlarm
from mlarm.emulators import Emulator

MEASURES = Path(__file__).parents[1] / "configs/emulators/measures.py"
CELLS = 10_000
RANDOM = np.random.default_rng(1)


def _anywhere(emulator: Emulator, count: int) -> pd.DataFrame:
    return pd.DataFrame({k: RANDOM.uniform(*ends, count) for k, ends in emulator.ranges.items()})


def _compare_with_runs(emulator: Emulator, count: int) -> float:
    """Returns the median time of a run."""
    measure, fresh = runpy.run_path(str(MEASURES))["tank_treading"], _anywhere(emulator, count)
    rows, seconds = [], []
    for changes in fresh.to_dict("records"):
        start = time.perf_counter()
        run = mlarm.simulate(emulator.config, changes, threads=1, progress=False)
        seconds.append(time.perf_counter() - start)
        rows.append(measure(run))
    true, found = pd.DataFrame(rows), emulator.predict(fresh)
    for name in true:
        misses, spread = (found[name] - true[name]).abs(), np.ptp(emulator.runs[name])
        covered = (misses <= found[f"{name}_error"]).sum()
        print(f"{name}: misses by up to {misses.max() / spread:.2%} of its spread; ", end="")
        print(f"the stated error covers {covered} of {count} fresh runs")
    return float(np.median(seconds))


def _seconds_of_fit(emulator: Emulator) -> float:
    """Of two unknowns for each cell, from its noisy frequency and tilt."""
    cells = emulator.predict(_anywhere(emulator, CELLS))
    for name in emulator.measurements:
        cells[f"{name}_error"] = error = 0.02 * np.ptp(emulator.runs[name])
        cells[name] += RANDOM.normal(0, error, CELLS)
    unknowns = [key for key in emulator.ranges if key.startswith("red_cells")]
    data = cells.drop(columns=unknowns)
    with warnings.catch_warnings(action="ignore"):  # of the cells near the ends of the ranges
        return min(timeit.repeat(lambda: mlarm.fit(emulator, data, unknowns, each=True), number=1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=30)
    emulator = mlarm.open_emulator("tank_treading")
    print(emulator)
    run = _compare_with_runs(emulator, parser.parse_args().runs)
    print(f"a run: {run:.2f} s")
    one, many = _anywhere(emulator, 1).to_dict("records")[0], _anywhere(emulator, CELLS)
    with threadpool_limits(1):
        alone = min(timeit.repeat(lambda: emulator.predict(one), number=100)) / 100
        together = min(timeit.repeat(lambda: emulator.predict(many), number=1)) / CELLS
        fit = _seconds_of_fit(emulator)
    for words, seconds in (("alone", alone), (f"among {CELLS:,}", together)):
        print(f"a prediction {words}: {1e6 * seconds:.1f} µs, {run / seconds:,.0f} times as fast")
    print(f"{CELLS:,} cells fitted one by one: {fit:.2f} s, which is {fit / run:.2f} of a run")


if __name__ == "__main__":
    main()
