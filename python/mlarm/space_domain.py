"""What a picture of three dimensions shows of the domain: one period, and its walls."""

import itertools
from dataclasses import dataclass

import numpy as np

from mlarm.run_file import Reals

NAMES = ("unbounded", "wall", "tube", "duct", "box")


@dataclass(frozen=True)
class Domain:
    name: str = "unbounded"
    size: tuple[float, float, float] = (0, 0, 0)  # of a period

    def shifts(self, centres: Reals, row_offset: float) -> Reals:
        """What takes each particle into the period that is shown. In a channel, that period goes
        along with the first particle."""
        shifts = np.zeros_like(centres)
        if self.name not in ("tube", "duct", "box") or len(centres) == 0:
            return shifts
        if self.name == "box":
            rows = np.round(centres[:, 1:] / self.size[1:])
            shifts[:, 1:] = -rows * self.size[1:]
            shifts[:, 0] = -rows[:, 0] * row_offset
        else:
            shifts[:, 0] = -centres[0, 0]
        shifts[:, 0] -= self.size[0] * np.round((centres + shifts)[:, 0] / self.size[0])
        return shifts

    def faces(self, points: Reals) -> Reals:
        """Of the walls, or the sides of a box: [faces, 4, 3], counter-clockwise from the fluid.
        A plane wall lies under the `points`."""
        half = np.array(self.size) / 2
        if self.name == "unbounded":
            return np.zeros((0, 4, 3))
        if self.name == "wall":
            around = points if len(points) else np.array([[-1.0, 1, -1], [1, 1, 1]])
            margin = 0.3 * np.ptp(around, axis=0).max()
            (x0, _, z0), (x1, _, z1) = around.min(axis=0) - margin, around.max(axis=0) + margin
            return np.array([[[x0, 0, z0], [x0, 0, z1], [x1, 0, z1], [x1, 0, z0]]])
        turns = np.linspace(0, 2 * np.pi, 65)
        square = [(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)]
        ring = half[1:] * (np.c_[np.cos(turns), np.sin(turns)] if self.name == "tube" else square)
        x = half[0]
        sides = [[(-x, *a), (x, *a), (x, *b), (-x, *b)] for a, b in itertools.pairwise(ring)]
        if self.name == "box":
            sides += [[(-x, *a) for a in ring[:4]], [(x, *a) for a in ring[:0:-1]]]
        return np.array(sides)
