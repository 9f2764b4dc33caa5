"""Draws one frame of a run: the walls, and the membranes coloured by their tension."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from mlarm.periodic import images_in_view, view_of
from mlarm.picture_command import picture_parser, write_picture
from mlarm.run_file import Points, Reals, Run, read_run, refined

SOLID = "0.85"
INTERIOR = "#f8ddd8"


def pairs(points: Points) -> Reals:
    return np.stack([points.real, points.imag], axis=-1)


def draw_periodic_walls(axes: Axes, walls: list[Points], lattice: Points) -> None:
    low, high = view_of(walls, lattice)
    pillars = walls if lattice[1] else walls[2:]
    if not lattice[1]:
        sides = [
            np.concatenate([side + way * n * lattice[0] for n in range(-2, 3)])
            for side, way in zip(walls, (1, -1), strict=False)
        ]
        axes.set_facecolor(SOLID)
        axes.fill(*pairs(np.concatenate(sides)).T, facecolor="white", edgecolor="0.2")
    for pillar in pillars:
        for image in images_in_view(pillar[None], lattice, (low, high))[0]:
            axes.fill(image.real, image.imag, facecolor=SOLID, edgecolor="0.2")
    axes.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag))


def draw_device(axes: Axes, run: Run) -> None:
    """The walls, with arrows where they move or let fluid through."""
    if run.lattice is not None:
        draw_periodic_walls(axes, run.walls, run.lattice[0])
    else:
        for index, wall in enumerate(run.walls):
            axes.set_facecolor(SOLID)
            axes.fill(wall.real, wall.imag, facecolor=SOLID if index else "white", edgecolor="0.2")
    if run.wall_velocity:
        place, velocity = np.concatenate(run.walls), np.concatenate(run.wall_velocity)
        speed = np.abs(velocity)
        moving = np.flatnonzero(speed > 0.1 * speed.max())
        shown = moving[:: len(moving) // 12 + 1]
        if len(shown):
            arrows = (*pairs(place[shown]).T, *pairs(velocity[shown] / speed.max()).T)
            axes.quiver(*arrows, color="tab:blue", pivot="middle", scale=25, width=0.003, zorder=3)
    axes.set(aspect="equal", xlabel="x", ylabel="y")


class Scene:
    """A figure of a run's walls and first frame, which can then show any other."""

    def __init__(self, run: Run) -> None:
        self.run = run
        if run.lattice is not None:
            seen = np.array(view_of(run.walls, run.lattice[0]))
        elif run.walls:
            seen = run.walls[0]
        elif run.position.size:
            low, high = (f(pairs(run.position), axis=(1, 2)) for f in (np.min, np.max))
            self.middles, self.reach = (low + high) / 2, 0.55 * (high - low).max(axis=0)
            seen = run.position[0]
        else:
            raise ValueError("the run has neither walls nor vesicles to draw")
        height = float(np.clip(7 * np.ptp(seen.imag) / np.ptp(seen.real), 1.5, 5))
        self.figure = Figure(figsize=(8 if height < 5 else 7, height + 1), layout="constrained")
        self.axes = self.figure.subplots()
        draw_device(self.axes, run)
        self.interiors = self.axes.add_collection(PolyCollection([], facecolors=INTERIOR))
        self.membranes = self.axes.add_collection(
            LineCollection([], linewidths=1.8, capstyle="round")
        )
        self.show(0)
        if run.tension.size:
            self.membranes.set_clim(*np.percentile(run.tension, [1, 99]))
            self.figure.colorbar(self.membranes, label="membrane tension", shrink=0.8)

    def show(self, frame: int) -> None:
        count, time = self.run.position.shape[1], self.run.time[frame]
        self.axes.set_title(f"{count} vesicle{'' if count == 1 else 's'} at t = {time:.4g}")
        if count == 0:
            return
        curves, tension = refined(self.run.position[frame]), refined(self.run.tension[frame]).real
        if self.run.lattice is not None:
            lattice = self.run.lattice[frame]
            curves, owners = images_in_view(curves, lattice, view_of(self.run.walls, lattice))
            tension = tension[owners]
        ends = np.stack([curves, np.roll(curves, -1, axis=-1)], axis=-1).reshape(-1, 2)
        self.interiors.set_verts(pairs(curves))
        self.membranes.set_segments(pairs(ends))
        self.membranes.set_array(tension.ravel())
        if not self.run.walls and self.run.lattice is None:  # the view moves with the vesicles
            middle, reach = self.middles[frame], self.reach
            self.axes.set_xlim(middle[0] - reach[0], middle[0] + reach[0])
            self.axes.set_ylim(middle[1] - reach[1], middle[1] + reach[1])


def draw(run: Run) -> Figure:
    """The first frame that `run` holds."""
    return Scene(run).figure


def write(options: argparse.Namespace, out: Path) -> None:
    run = read_run(options.run, slice(options.frame, options.frame + 1 or None))
    if len(run.time) == 0:
        raise ValueError(f"{options.run} has no frame {options.frame}")
    draw(run).savefig(out, dpi=110)


def main() -> None:
    parser = picture_parser(__doc__, ".png")
    parser.add_argument("--frame", type=int, default=-1, help="counted from 0 (default: the last)")
    write_picture(parser, write)


if __name__ == "__main__":
    main()
