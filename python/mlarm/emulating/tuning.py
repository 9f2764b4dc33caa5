"""Chooses the settings under which a measurement's values are most likely."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, Matern, WhiteKernel

from mlarm.emulating.ranges import LEAST_BEND, Ranges
from mlarm.emulating.regression import KERNELS, Settings, spread_of
from mlarm.run_file import Reals

# The least noise over the greatest variance is what double precision can still factorise.
VARIANCES, NOISES, LENGTHS = (1e-3, 1e3), (1e-9, 1.0), (0.02, 100.0)


def first_settings(ranges: Ranges) -> Settings:
    return Settings("matern", ranges.scale.bends.tolist(), [1.0] * len(ranges.keys), 1.0, 1e-5)


def _likeliest(
    objective: Callable[[Reals], tuple[float, Reals]], start: Reals, bounds: Reals
) -> tuple[Reals, float]:
    """Of the logarithms of the variance, the lengths and the noise. A weak prior holds each length
    near the range, since a few runs could otherwise rule a key out."""

    def with_prior(logs: Reals) -> tuple[float, Reals]:
        value, gradient = objective(logs)
        lengths = np.concatenate([[0], logs[1:-1], [0]])
        return value + lengths @ lengths / 4, gradient + lengths / 2

    options = {"ftol": 1e-5, "maxiter": 60}
    best = minimize(with_prior, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return best.x, float(best.fun)


def _polished(
    ranges: Ranges, points: Reals, values: Reals, start: Settings
) -> tuple[float, Settings]:
    """The best settings of this kernel and these bends, after their log-likelihood."""
    bounded = (start.lengths, LENGTHS)
    shape = RBF(*bounded) if start.kernel == "gaussian" else Matern(*bounded, nu=2.5)
    kernel = ConstantKernel(start.variance, VARIANCES) * shape + WhiteKernel(start.noise, NOISES)
    process = GaussianProcessRegressor(kernel, alpha=0, optimizer=_likeliest)
    places = ranges.bent(np.array(start.bends)).places(points)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # of the bounds
        process.fit(places, (values - values.mean()) / spread_of(values))
    variance, *lengths, noise = np.exp(process.kernel_.theta).tolist()
    found = replace(start, lengths=lengths, variance=variance, noise=noise)
    return process.log_marginal_likelihood_value_, found


def _other_bends(ranges: Ranges, bends: list[float], k: int) -> Iterator[list[float]]:
    """A scale is even, or logarithmic, or stretches the end that is nearer to 0 tenfold."""
    tenfold = 9 if abs(ranges.low[k]) <= abs(ranges.high[k]) else -0.9
    for bend in sorted({LEAST_BEND, tenfold, float(ranges.scale.bends[k])} - {bends[k]}):
        yield [*bends[:k], bend, *bends[k + 1 :]]


def tuned(
    ranges: Ranges, points: Reals, values: Reals, start: Settings, is_thorough: bool
) -> Settings:
    """If `is_thorough`, it also tries the other scales and kernels."""

    def best_of(*starts: Settings) -> tuple[float, Settings]:
        found = [*kept, *(_polished(ranges, points, values, each) for each in starts)]
        return max(found, key=lambda each: each[0])

    kept: list[tuple[float, Settings]] = []
    kept = [best_of(start)]
    if is_thorough:
        fresh = replace(first_settings(ranges), bends=start.bends)
        kept = [best_of(*(replace(fresh, kernel=each) for each in KERNELS))]
        for k in range(len(ranges.keys)):
            best = kept[0][1]
            kept = [best_of(*(replace(best, bends=b) for b in _other_bends(ranges, best.bends, k)))]
    return kept[0][1]
