"""Draws the surfaces of a run in three dimensions: shaded, and coloured by their strain.

They are projected here and painted from back to front, so plain axes serve, and need no display.
"""

from dataclasses import replace

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize, to_rgb
from matplotlib.figure import Figure

from mlarm.picture_command import counted
from mlarm.run_file import Reals
from mlarm.space_file import Surfaces, refined_surface

FILLS = {"vesicles": "#e58a7b", "drops": "#7fbde6", "rigid_bodies": "#e8b23a"}
STRAINS = "YlOrRd"
LIGHT = np.array([-0.35, 0.5, 0.79])  # from the upper left, as the viewer sees it
MOST_STEPS = 64  # from pole to pole
MOST_FACES = 120_000
WALL = (0.93, 0.95, 0.98)


def _view(turn: float, tilt: float) -> Reals:
    """From space to right, up and toward the viewer. A shear's x is to the right, and its y up."""
    c, s = np.cos(turn), np.sin(turn)
    turned = np.array([[c, 0, -s], [0, 1, 0], [s, 0, c]])
    c, s = np.cos(tilt), np.sin(tilt)
    return np.asarray(np.array([[1, 0, 0], [0, c, -s], [0, s, c]]) @ turned)


VIEW = _view(np.radians(-20), np.radians(30))


def _corners(mesh: Reals) -> Reals:
    """Of each face, counter-clockwise from outside: [faces, 4, 3]."""
    corners = (mesh[:, :-1, :-1], mesh[:, 1:, :-1], mesh[:, 1:, 1:], mesh[:, :-1, 1:])
    return np.asarray(np.stack(corners, axis=-2).reshape(-1, 4, 3))


def _diagonals(corners: Reals) -> Reals:
    return corners[:, 2:] - corners[:, :2]


def _strains(corners: Reals, rest: Reals) -> Reals:
    """The greater principal stretch of each face, less 1."""
    now, before = (each @ each.swapaxes(1, 2) for each in map(_diagonals, (corners, rest)))
    stretch = np.linalg.solve(before, now)
    mean = np.trace(stretch, axis1=1, axis2=2) / 2
    return np.asarray(np.sqrt(mean + np.sqrt(np.maximum(mean**2 - np.linalg.det(stretch), 0))) - 1)


def _shaded(colours: Reals, normals: Reals) -> Reals:
    halfway = (LIGHT + np.array([0, 0, 1])) / np.linalg.norm(LIGHT + np.array([0, 0, 1]))
    diffuse = 0.4 + 0.62 * np.maximum(normals @ LIGHT, 0)
    shine = 0.22 * np.maximum(normals @ halfway, 0) ** 40
    return np.asarray(np.clip(colours * diffuse[:, None] + shine[:, None], 0, 1))


def _normals(corners: Reals) -> Reals:
    normals = np.cross(*_diagonals(corners).swapaxes(0, 1))
    return np.asarray(normals / np.linalg.norm(normals, axis=1, keepdims=True))


def _in_one_period(run: Surfaces) -> Surfaces:
    if not run.position:
        return run
    centres = np.concatenate([each.mean(axis=(2, 3)) for each in run.position.values()], axis=1)
    shifts = np.array(list(map(run.domain.shifts, centres, run.row_offset)))
    ends = np.cumsum([each.shape[1] for each in run.position.values()])
    parts = zip(run.position.items(), np.split(shifts, ends[:-1], axis=1), strict=True)
    return replace(run, position={kind: each + by[:, :, None, None] for (kind, each), by in parts})


class SpaceScene:
    """A figure of a run's first frame, which can then show any other."""

    def __init__(self, run: Surfaces, axes: Axes | None = None) -> None:
        """Without `axes` it makes a figure of its own."""
        self.run = run = _in_one_period(run)
        count = sum(each.shape[1] for each in run.position.values())
        self._steps = int(np.clip(np.sqrt(MOST_FACES / (2 * max(count, 1))), 8, MOST_STEPS))
        self._rest = {kind: self._faces(each) for kind, each in run.rest.items()}
        low, high = np.array([self._bounds(frame) for frame in range(len(run.time))]).swapaxes(0, 1)
        self._middles, self._reach = (low + high) / 2, (high - low).max(axis=0) / 2
        self._reach = (
            self._reach + (0.25 if run.domain.name == "unbounded" else 0.12) * self._reach.max()
        )
        height = float(np.clip(5.8 * self._reach[1] / self._reach[0], 2, 5.5))
        self.axes = axes or Figure(figsize=(7, height + 0.5), layout="constrained").subplots()
        self.figure = self.axes.figure
        self.axes.set_aspect("equal")
        self.axes.set_axis_off()
        self._polygons = self.axes.add_collection(PolyCollection([], linewidths=0.4))
        self._strain = ScalarMappable(Normalize(0, self._greatest_strain()), colormaps[STRAINS])
        if run.rest:
            self.figure.colorbar(self._strain, ax=self.axes, label="greatest strain", shrink=0.7)
        self._draw_directions()
        self.show(0)

    def _faces(self, points: Reals) -> Reals:
        return _corners(refined_surface(points, self._steps))

    def _points(self, frame: int) -> Reals:
        parts = (each[frame].reshape(-1, 3) for each in self.run.position.values())
        return np.concatenate([np.zeros((0, 3)), *parts])

    def _bounds(self, frame: int) -> tuple[Reals, Reals]:
        points = self._points(frame)
        seen = np.concatenate([points, self.run.domain.faces(points).reshape(-1, 3)]) @ VIEW[:2].T
        return seen.min(axis=0), seen.max(axis=0)

    def _greatest_strain(self) -> float:
        frames = np.unique(np.linspace(0, len(self.run.time) - 1, 12).astype(int))
        strains = [
            np.percentile(_strains(self._faces(self.run.position[kind][frame]), rest), 99.5)
            for kind, rest in self._rest.items()
            for frame in frames
        ]
        return float(np.max(strains, initial=1e-3))

    def _draw_directions(self) -> None:
        """Three arrows of a round length, which so serve as a scale."""
        wanted = 0.25 * self._reach.max()
        unit = 10 ** np.floor(np.log10(wanted))
        length = unit * max(each for each in (1, 2, 5) if each * unit <= wanted * 1.0001)
        foot = 0.7 * length / (2 * self._reach)
        for name, way in zip("xyz", VIEW[:2].T, strict=True):
            tip = foot + length * way / (2 * self._reach)
            style = {"transform": self.axes.transAxes, "color": "0.35", "clip_on": False}
            self.axes.plot(*zip(foot, tip, strict=True), linewidth=1, **style)
            text = f"x ({length:g} long)" if name == "x" else name
            self.axes.text(*tip, f" {text}", fontsize=8, va="center", **style)

    def show(self, frame: int) -> None:
        # Only the far side of the walls is drawn, and behind all else.
        run, walls = self.run, self.run.domain.faces(self._points(frame))
        faces, colours = [walls], [np.tile(WALL, (len(walls), 1))]
        for kind, position in run.position.items():
            faces.append(self._faces(position[frame]))
            if kind in self._rest:
                colours.append(self._strain.to_rgba(_strains(faces[-1], self._rest[kind]))[:, :3])
            else:
                colours.append(np.tile(to_rgb(FILLS[kind]), (len(faces[-1]), 1)))
        corners = np.concatenate(faces) @ VIEW.T
        normals = _normals(corners)
        is_wall = np.arange(len(corners)) < len(walls)
        order = np.argsort(np.where(is_wall, -np.inf, corners[..., 2].mean(axis=1)))
        order = order[normals[order, 2] > np.where(is_wall[order], 0, -0.1)]
        normals[is_wall] = 0.4 * normals[is_wall] + 0.6 * LIGHT  # so that they stay pale
        self._polygons.set_verts(corners[order, :, :2])
        self._polygons.set_color(_shaded(np.concatenate(colours)[order], normals[order]))
        low, high = self._middles[frame] - self._reach, self._middles[frame] + self._reach
        counts = {kind: each.shape[1] for kind, each in run.position.items()}
        title = f"{counted(counts) or 'no particles'} at t = {run.time[frame]:.4g}"
        self.axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), title=title)
