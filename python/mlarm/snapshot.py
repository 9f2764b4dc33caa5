"""Draws one frame of a run: the walls, and the membranes coloured by their tension."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

from mlarm.periodic import images_in_view, view_of
from mlarm.picture_command import counted, picture_parser, write_picture
from mlarm.run_file import Frames, Points, Reals, read_run, read_times, refined
from mlarm.space_file import read_surfaces, space_kinds
from mlarm.space_scene import SpaceScene

SOLID = "0.85"
INTERIOR = "#f8ddd8"
FILLS = {"rigid_bodies": "#e8b23a", "drops": "#a9d3f0"}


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


def draw_device(axes: Axes, run: Frames) -> None:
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


def outlines(run: Frames) -> Points:
    """The points of all particles and tracers, [frames, points]."""
    parts = [run.position, *run.particles.values(), *([] if run.tracers is None else [run.tracers])]
    return np.concatenate([part.reshape(len(run.time), part[0].size) for part in parts], axis=1)


def contents(run: Frames) -> str:
    parts = {"vesicles": run.position, **run.particles, "tracers": run.tracers}
    counts = {name: part.shape[1] for name, part in parts.items() if part is not None and part.size}
    return counted(counts) or "The device"


class Scene:
    """A figure of a run's walls and first frame, which can then show any other."""

    def __init__(self, run: Frames, axes: Axes | None = None) -> None:
        """Without `axes` it makes a figure of its own, with a colour bar."""
        self.run = run
        if run.lattice is not None:
            seen = np.array(view_of(run.walls, run.lattice[0]))
        elif run.walls:
            seen = run.walls[0]
        elif outlines(run).size:
            low, high = (f(pairs(outlines(run)), axis=1) for f in (np.min, np.max))
            self.middles, self.reach = (low + high) / 2, 0.55 * (high - low).max(axis=0)
            self.reach[self.reach == 0] = self.reach.max() or 1  # tracers may lie on a line
            seen = outlines(run)[0] if run.position.size else np.array([0, complex(*self.reach)])
        else:
            raise ValueError("the run has neither walls nor particles to draw")
        height = float(np.clip(7 * np.ptp(seen.imag) / np.ptp(seen.real), 1.5, 5))
        size = (8 if height < 5 else 7, height + 1)
        self.axes = axes or Figure(figsize=size, layout="constrained").subplots()
        self.figure = self.axes.figure
        draw_device(self.axes, run)
        self.interiors = self.axes.add_collection(PolyCollection([], facecolors=INTERIOR))
        self.membranes = self.axes.add_collection(
            LineCollection([], linewidths=1.8, capstyle="round")
        )
        self.bodies = {
            kind: self.axes.add_collection(
                PolyCollection([], facecolors=FILLS.get(kind, "0.6"), edgecolors="0.15")
            )
            for kind in run.particles
        }
        (self.dots,) = self.axes.plot([], [], ".", color="tab:green", markersize=2.5)
        self.show(0)
        if run.tension.size:
            self.membranes.set_clim(*np.percentile(run.tension, [1, 99]))
        if run.tension.size and axes is None:
            self.figure.colorbar(self.membranes, label="membrane tension", shrink=0.8)

    def in_view(self, curves: Points, frame: int) -> tuple[Points, NDArray[np.intp]]:
        """The curves to draw, and which of the given ones each is."""
        if self.run.lattice is None:
            return curves, np.arange(len(curves))
        lattice = self.run.lattice[frame]
        return images_in_view(curves, lattice, view_of(self.run.walls, lattice))

    def show(self, frame: int) -> None:
        run = self.run
        self.axes.set_title(f"{contents(run)} at t = {run.time[frame]:.4g}")
        if run.position.size:
            curves, owners = self.in_view(refined(run.position[frame]), frame)
            ends = np.stack([curves, np.roll(curves, -1, axis=-1)], axis=-1).reshape(-1, 2)
            self.interiors.set_verts(pairs(curves))
            self.membranes.set_segments(pairs(ends))
            self.membranes.set_array(refined(run.tension[frame]).real[owners].ravel())
        for kind, position in run.particles.items():
            self.bodies[kind].set_verts(pairs(self.in_view(refined(position[frame]), frame)[0]))
        if run.tracers is not None:
            self.dots.set_data(*pairs(self.in_view(run.tracers[frame, :, None], frame)[0][:, 0]).T)
        if not run.walls and run.lattice is None:  # the view moves with the particles
            middle, reach = self.middles[frame], self.reach
            self.axes.set_xlim(middle[0] - reach[0], middle[0] + reach[0])
            self.axes.set_ylim(middle[1] - reach[1], middle[1] + reach[1])


def draw(run: Frames) -> Figure:
    """The first frame that `run` holds."""
    return Scene(run).figure


def scene_of(path: Path, frames: slice, axes: Axes | None = None) -> Scene | SpaceScene:
    """Of some frames of a run file, in two dimensions or in three."""
    if space_kinds(path) is not None:
        return SpaceScene(read_surfaces(path, frames), axes)
    return Scene(read_run(path, frames), axes)


def write(options: argparse.Namespace, out: Path) -> None:
    frames = slice(options.frame, options.frame + 1 or None)
    if len(read_times(options.run)[frames]) == 0:
        raise ValueError(f"{options.run} has no frame {options.frame}")
    scene_of(options.run, frames).figure.savefig(out, dpi=110)


def main() -> None:
    parser = picture_parser(__doc__, ".png")
    parser.add_argument("--frame", type=int, default=-1, help="counted from 0 (default: the last)")
    write_picture(parser, write)


if __name__ == "__main__":
    main()
