"""Draws one frame of a run: the walls, and the membranes coloured by their tension."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from run_file import Run, read_run, refined

SOLID = "0.85"
INTERIOR = "#f8ddd8"


def draw(run: Run) -> Figure:
    """The first frame that `run` holds."""
    figure = Figure(figsize=(7, 6), layout="constrained")
    axes = figure.subplots()
    if run.walls:
        axes.set_facecolor(SOLID)
    for index, wall in enumerate(run.walls):
        axes.fill(wall.real, wall.imag, facecolor=SOLID if index else "white", edgecolor="0.2")
    curves = refined(run.position[0])
    axes.fill(curves.real.T, curves.imag.T, facecolor=INTERIOR)
    ends = np.stack([curves, np.roll(curves, -1, axis=-1)], axis=-1).reshape(-1, 2)
    tension = refined(run.tension[0]).real.ravel()
    membranes = LineCollection(
        np.stack([ends.real, ends.imag], axis=-1), array=tension, linewidths=1.8, capstyle="round"
    )
    membranes.set_clim(*np.percentile(tension, [1, 99]))
    axes.add_collection(membranes)
    figure.colorbar(membranes, label="membrane tension", shrink=0.8)
    count = len(curves)
    title = f"{count} vesicle{'' if count == 1 else 's'} at t = {run.time[0]:g}"
    axes.set(aspect="equal", xlabel="x", ylabel="y", title=title)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path, help="a run file from simulate")
    parser.add_argument("--out", type=Path, help="the picture (default: the run's name, as .png)")
    parser.add_argument("--frame", type=int, default=-1, help="counted from 0 (default: the last)")
    parser.add_argument("--overwrite", action="store_true", help="replace an existing picture")
    options = parser.parse_args()
    out = options.out or options.run.with_suffix(".png")
    if out.exists() and not options.overwrite:
        parser.error(f"{out} exists; pass --overwrite to replace it")
    try:
        run = read_run(options.run, slice(options.frame, options.frame + 1 or None))
        if len(run.time) == 0:
            raise ValueError(f"{options.run} has no frame {options.frame}")
        draw(run).savefig(out, dpi=110)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    print(f"wrote {out}")


if __name__ == "__main__":
    main()
