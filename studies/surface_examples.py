"""Runs the examples of vessels in three dimensions, and draws docs/examples/vessels_3d.png.

The runs are kept in FOLDER, and go on from there if they were stopped.
Usage: surface_examples.py FOLDER
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

from mlarm.programs import ROOT, kept_run, read_table
from mlarm.space_file import read_surfaces
from mlarm.space_scene import SpaceScene
from paper.drawing import save

BIN = ROOT / "build/bin"
LAYOUT = [["parachute", "slipper"], ["duct", "blood"], ["lift", "height"]]


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    figure = Figure(figsize=(10, 9), layout="constrained")
    panels = figure.subplot_mosaic(LAYOUT)
    height = panels.pop("height")
    for name, axes in panels.items():
        config = ROOT / f"configs/examples/{name}_3d.yaml"
        run = read_surfaces(kept_run(BIN, config, folder / f"{name}.h5"), slice(-1, None))
        SpaceScene(run, axes)
        axes.set_title(config.name)
    table = read_table(BIN / "analyze", "motion", folder / "lift.h5")
    height.plot(table["time"], table["y"])
    height.set(xlabel="time (s)", ylabel="height of the centroid (µm)", title="lift_3d.yaml")
    save(figure, ROOT / "docs/examples/vessels_3d.png")


if __name__ == "__main__":
    main()
