"""Runs the devices of configs/examples, draws them, and compares `fast` with `implicit`."""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from mlarm.programs import ROOT, kept_run, read_table
from mlarm.run_file import Points, Run, centroid, read_run
from mlarm.snapshot import Scene
from paper.drawing import save

DEVICES = (
    "two_cell_types",
    "pillar_array",
    "constriction",
    "eccentric_couette",
    "red_blood_cell",
    "drawn_channel",
)
COMPARED_SHARE = 0.25  # of each run
MOST_PATHS = 3


def paths(programs: Path, run: Path) -> Points:
    """[frames, vesicles], unbroken by recycling."""
    table = read_table(programs / "analyze", "motion", run)
    return np.asarray(table["x"] + 1j * table["y"]).reshape(-1, int(table["vesicle"].max()))


def draw(run: Run, out: Path) -> None:
    scene = Scene(run)
    scene.show(len(run.time) - 1)
    if len(run.material) <= MOST_PATHS:
        for path in centroid(run.position).T:
            path[1:][np.diff(path.real) < -np.ptp(run.walls[0].real) / 3] = np.nan  # fed back
            scene.axes.plot(path.real, path.imag, linewidth=1)
    save(scene.figure, out)


def example(name: str, programs: Path, out: Path) -> str:
    config = ROOT / f"configs/examples/{name}.yaml"
    fast = kept_run(programs, config, out / f"{name}.h5")
    run = read_run(fast)
    draw(run, out / f"{name}.png")
    frame = int(COMPARED_SHARE * len(run.time))
    shorter = [f"time.end={run.time[frame]}", f"time.save_every={run.time[1]}"]
    implicit = [*shorter, "solver=implicit", "numerics.tolerance=1e-6"]
    exact = paths(programs, kept_run(programs, config, out / f"{name}_implicit.h5", implicit))
    travel = np.abs(np.diff(exact, axis=0)).sum(axis=0) / run.material[:, 0]
    quarter = [*shorter, f"time.step={run.time[-1] / run.steps / 4}"]
    finer = kept_run(programs, config, out / f"{name}_finer.h5", quarter)
    apart, closer = (
        np.abs(paths(programs, each)[frame] - exact[frame]) / run.material[:, 0]
        for each in (fast, finer)
    )
    return (
        f"| `{name}` | {travel.mean():.1f} | {np.median(apart):.4f}, {apart.max():.4f} "
        f"| {closer.max():.4f} | {100 * run.exact_share:.2f} % |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=DEVICES, action="append", help="may be repeated")
    parser.add_argument("--out", type=Path, default=Path("out/examples"), help="a folder")
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="the executables")
    options = parser.parse_args()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        rows = list(
            pool.map(lambda name: example(name, options.bin, options.out), options.only or DEVICES)
        )
    print("| Example | Distance | Median, worst | Worst at a quarter of the step | Exact steps |")
    print("| --- | --- | --- | --- | --- |", *rows, sep="\n")


if __name__ == "__main__":
    main()
