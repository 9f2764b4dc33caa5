"""Runs the devices of configs/examples, draws them, and compares each with a tighter tolerance."""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from mlarm.programs import ROOT, kept_run, read_table
from mlarm.run_file import Frames, Points, centroid, read_run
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


def draw(run: Frames, out: Path) -> None:
    scene = Scene(run)
    scene.show(len(run.time) - 1)
    if len(run.material) <= MOST_PATHS:
        for path in centroid(run.position).T:
            path[1:][np.diff(path.real) < -np.ptp(run.walls[0].real) / 3] = np.nan  # fed back
            scene.axes.plot(path.real, path.imag, linewidth=1)
    save(scene.figure, out)


def example(name: str, programs: Path, out: Path) -> str:
    config = ROOT / f"configs/examples/{name}.yaml"
    usual = kept_run(programs, config, out / f"{name}.h5")
    run = read_run(usual)
    draw(run, out / f"{name}.png")
    frame = int(COMPARED_SHARE * len(run.time))
    tighter = [
        f"time.end={run.time[frame]}",
        f"time.save_every={run.time[1]}",
        "time.tolerance=1e-5",
    ]
    exact = paths(programs, kept_run(programs, config, out / f"{name}_tighter.h5", tighter))
    travel = np.abs(np.diff(exact, axis=0)).sum(axis=0) / run.material[:, 0]
    apart = np.abs(paths(programs, usual)[frame] - exact[frame]) / run.material[:, 0]
    return f"| `{name}` | {travel.mean():.1f} | {np.median(apart):.0e}, {apart.max():.0e} |"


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
    print("| Example | Distance travelled | Apart: median, worst |")
    print("| --- | --- | --- |", *rows, sep="\n")


if __name__ == "__main__":
    main()
