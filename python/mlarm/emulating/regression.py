"""One measurement as a smooth function of the keys: a Gaussian process.

scikit-learn chooses its few settings (see tuning.py). It is evaluated here, because a fit needs
its slopes, and because a stored emulator must not depend on the version of a library.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from mlarm.emulating.ranges import Ranges
from mlarm.run_file import Reals

COVERAGE = 2.0  # standard deviations in a stated error, for about 95 %
KERNELS = ("gaussian", "matern")


@dataclass(frozen=True)
class Settings:
    kernel: str
    bends: list[float]  # of each key's scale
    lengths: list[float]  # over which the function changes, on those scales
    variance: float  # this and the next are over the spread squared
    noise: float


@dataclass(frozen=True)
class Calibration:
    """What the unseen runs have shown of the process's own standard deviations."""

    factor: float = 1.0
    least: float = 0.0


def spread_of(values: Reals) -> float:
    """A measurement that changes only by its rounding counts as constant."""
    return float(max(np.ptp(values), 1e-6 * np.abs(values).max(), 1e-100))


def in_blocks(function: Callable[[Reals], Reals], points: Reals) -> Reals:
    """Few rows at a time, so that the matrices stay in the cache."""
    rows = 512
    if len(points) <= rows:
        return function(points)
    return np.concatenate([function(points[k : k + rows]) for k in range(0, len(points), rows)])


def _squared_distances(a: Reals, b: Reals) -> Reals:
    squares = a @ (-2 * b.T)
    squares += (a * a).sum(axis=1)[:, None]
    squares += (b * b).sum(axis=1)
    return np.abs(squares, out=squares)


class Regression:
    def __init__(
        self,
        ranges: Ranges,
        points: Reals,
        values: Reals,
        settings: Settings,
        calibration: Calibration,
    ) -> None:
        self.settings, self.calibration = settings, calibration
        self.spread, self._middle = spread_of(values), float(values.mean())
        self.is_constant = bool(np.ptp(values) == 0)
        self._scale = ranges.bent(np.array(settings.bends))
        self._lengths = np.array(settings.lengths)
        self._known = self._places(points)
        identity = np.eye(len(points))
        prior = self._kernel(_squared_distances(self._known, self._known))
        factor = cholesky(prior + settings.noise * identity, lower=True)
        self._whitening: Reals = solve_triangular(factor, identity, lower=True).T
        self._weights = self._whitening @ ((values - self._middle) / self.spread @ self._whitening)
        # Each run's squared miss if it is left out, over the variance that is then expected.
        self._surprises = self._weights**2 / (self._whitening**2).sum(axis=1)

    def _places(self, points: Reals) -> Reals:
        return np.asarray((self._scale.places(points) - 0.5) / self._lengths)

    def _kernel(self, squares: Reals) -> Reals:
        if self.settings.kernel == "gaussian":
            return np.asarray(self.settings.variance * np.exp(-0.5 * squares))
        r = np.sqrt(5 * squares)
        return np.asarray((1 + r * (1 + r / 3)) * np.exp(-r) * self.settings.variance)

    def mean_and_slopes(self, points: Reals) -> Reals:
        """A row for each point: the prediction, and its derivative by each key."""

        def block(points: Reals) -> Reals:
            places = self._places(points)
            squares = _squared_distances(places, self._known)
            if self.settings.kernel == "gaussian":
                kernel = falls = np.exp(-0.5 * squares)
            else:
                r = np.sqrt(5 * squares)
                decay = np.exp(-r)
                kernel, falls = (1 + r * (1 + r / 3)) * decay, 5 / 3 * (1 + r) * decay
            weights = self._weights * (self.spread * self.settings.variance)
            slopes = falls @ (weights[:, None] * self._known) - (falls @ weights)[:, None] * places
            slopes *= self._scale.slopes(points) / self._lengths
            return np.column_stack([self._middle + kernel @ weights, slopes])

        return in_blocks(block, points)

    def _doubt(self, squares: Reals) -> Reals:
        """The process is alike everywhere, but a measurement need not be. So the errors are raised
        where the nearest runs have been surprising."""
        nearest = squares.min(axis=1, keepdims=True) + 1e-12
        nearness = (nearest / (squares + nearest)) ** 3
        surprise = nearness @ self._surprises / nearness.sum(axis=1)
        return np.asarray(self.spread * np.sqrt(np.maximum(1, surprise)))

    def mean_and_deviation(self, points: Reals, calibration: Calibration | None = None) -> Reals:
        """A row for each point: the prediction, and the standard deviation of its error."""
        used = calibration or self.calibration

        def block(points: Reals) -> Reals:
            squares = _squared_distances(self._places(points), self._known)
            kernel = self._kernel(squares)
            explained = ((kernel @ self._whitening) ** 2).sum(axis=1)
            variance = np.maximum(self.settings.variance - explained, 0) + self.settings.noise
            mean = self._middle + self.spread * (kernel @ self._weights)
            deviation = used.factor * self._doubt(squares) * np.sqrt(variance)
            return np.column_stack([mean, np.maximum(deviation, used.least)])

        return in_blocks(block, points)

    def correlations(self, points: Reals, others: Reals) -> Reals:
        """Between the errors at two sets of points. Equal points are the same run."""
        places = [self._places(each) for each in (points, others)]
        a, b = (self._kernel(_squared_distances(x, self._known)) @ self._whitening for x in places)
        squares = _squared_distances(*places)
        shared = self._kernel(squares) - a @ b.T + self.settings.noise * (squares < 1e-12)
        own = [np.maximum(self.settings.variance - (x * x).sum(axis=1), 0) for x in (a, b)]
        deviations = [np.sqrt(each + self.settings.noise) for each in own]
        return np.asarray(np.clip(shared / np.outer(*deviations), -1, 1))
