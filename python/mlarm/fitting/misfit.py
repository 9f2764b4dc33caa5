"""How far an emulator's predictions are from the data, for any values of the unknowns.

Every array has a first axis for the problems, which are all solved at once. An ordinary fit is one
problem with all the rows. With `each`, every row is a problem.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mlarm.emulating.ranges import Ranges
from mlarm.emulating.regression import Regression
from mlarm.fitting.data import Data
from mlarm.run_file import Reals

Problems = Any  # their numbers, or a slice of them


class Curve:
    """One measurement of one table. Its arrays are [problems, rows]."""

    def __init__(self, data: Data, name: str, unknowns: Ranges, each: bool) -> None:
        self.data, self.name = data, name
        self.regression: Regression = data.emulator.regressions[name]
        shape = (-1, 1) if each else (1, -1)
        self.keys = data.emulator.box.keys
        self.columns = [k for k, key in enumerate(self.keys) if key in unknowns.keys]
        self.own = [unknowns.keys.index(self.keys[k]) for k in self.columns]  # among the unknowns
        self._points = data.points.reshape(*shape, len(self.keys))
        self.is_given = ~np.isnan(data.values[name]).reshape(shape)
        self.values = np.nan_to_num(data.values[name]).reshape(shape)
        self.has_errors = name in data.errors
        self.errors = np.nan_to_num(data.errors.get(name, 0 * data.values[name])).reshape(shape)
        # Those of the emulator, at the best values so far.
        self.deviations = np.full_like(
            self.values, data.emulator.tolerance * self.regression.spread
        )

    @property
    def weights(self) -> Reals:
        return np.asarray(self.is_given / np.hypot(self.errors, self.deviations))

    def points_at(self, values: Reals, problems: Problems = np.s_[:]) -> Reals:
        points = self._points[problems].copy()
        points[..., self.columns] = values[:, None, self.own]
        return points.reshape(-1, len(self.keys))

    def misses_at(self, values: Reals) -> Reals:
        """The data less the predictions. It also takes the emulator's errors there."""
        found = self.regression.mean_and_deviation(self.points_at(values))
        mean, self.deviations = found.T.reshape(2, *self.values.shape)
        return np.asarray((self.values - mean) * self.is_given)

    def squares_at(self, starts: Reals) -> Iterator[Reals]:
        """Each problem's sum of squares, for each row of values. Equal rows are predicted once."""
        known = np.nan_to_num(self._points.reshape(-1, len(self.keys)))
        points, repeats = np.unique(known, axis=0, return_inverse=True)
        weights = self.weights
        for values in starts:
            points[:, self.columns] = values[self.own]
            mean = self.regression.mean_and_slopes(points)[repeats.ravel(), 0]
            yield (((mean.reshape(weights.shape) - self.values) * weights) ** 2).sum(axis=1)


@dataclass
class Local:
    """The sum of squares near some places: squares + 2·gradient·step + step·curvature·step."""

    places: Reals
    squares: Reals
    gradient: Reals
    curvature: Reals

    def take(self, problems: Problems, other: "Local", chosen: Any) -> None:
        for name, array in vars(self).items():
            array[problems[chosen]] = vars(other)[name][chosen]


class Misfit:
    """The unknowns are given as places from 0 to 1, on the scale of their ranges."""

    def __init__(self, tables: list[Data], unknowns: Ranges, each: bool) -> None:
        self.unknowns = unknowns
        self.curves = [Curve(data, name, unknowns, each) for data in tables for name in data.values]
        self.counts: Reals = np.sum([curve.is_given.sum(axis=1) for curve in self.curves], axis=0)

    def residuals(self, curve: Curve, places: Reals, problems: Problems) -> tuple[Reals, Reals]:
        """Over their errors, [problems, rows], and their derivatives by the places."""
        values, weights = self.unknowns.scale.points(places), curve.weights[problems]
        found = curve.regression.mean_and_slopes(curve.points_at(values, problems))
        found = found.reshape(*weights.shape, -1)
        slopes = np.zeros((*weights.shape, places.shape[1]))
        slopes[..., curve.own] = found[..., 1:][..., curve.columns]
        slopes *= weights[..., None] / self.unknowns.scale.slopes(values)[:, None]
        return (found[..., 0] - curve.values[problems]) * weights, slopes

    def near(self, places: Reals, problems: Problems) -> Local:
        parts = [self.residuals(curve, places, problems) for curve in self.curves]
        residuals, slopes = (np.concatenate(each, axis=1) for each in zip(*parts, strict=True))
        return Local(
            places.copy(),
            (residuals**2).sum(axis=1),
            np.einsum("pr,prk->pk", residuals, slopes),
            np.einsum("prj,prk->pjk", slopes, slopes),
        )
