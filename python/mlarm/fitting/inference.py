"""From the least squares to values, 95 % intervals, and what must be said of them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from mlarm.fitting.least_squares import covariance_at, descend, interval_end, two_best
from mlarm.fitting.misfit import Curve, Local, Misfit
from mlarm.run_file import Reals

LEVEL = 0.95
UNLIKELY = 0.002  # the chance of so poor a fit, below which the model is said not to fit
WIDEST = 0.7  # of its range, that the interval of a determined value may cover


@dataclass(frozen=True)
class Estimates:
    """The first three are places, [problems, unknowns]."""

    best: Reals
    low: Reals
    high: Reals
    chi_square: Reals  # for each degree of freedom; NaN without any, or without errors
    doubts: dict[str, Any]  # a sentence, and for each problem whether it applies


def _learn_scatter(misfit: Misfit, best: Local) -> float:
    """Gives each curve without errors the scatter of its own misses. Returns the fewest degrees of
    freedom that one of those rests on."""
    values, fewest = misfit.unknowns.scale.points(best.places), np.inf
    covariance = covariance_at(best)[0]
    for curve in (each for each in misfit.curves if not each.has_errors):
        slopes = misfit.residuals(curve, best.places, slice(None))[1][0]
        freedom = curve.is_given.sum() - np.sum(slopes @ covariance * slopes)
        if freedom > 0.25:
            squares = (curve.misses_at(values) ** 2).sum()
            curve.errors = np.full_like(curve.errors, np.sqrt(squares / freedom))
            fewest = min(fewest, max(freedom, 1))
    return fewest


def _shared_errors(misfit: Misfit, best: Local) -> Reals:
    """The emulator errs alike at rows that are close together, so more of them do not average its
    error away. This is the factor by which that raises the variance of each unknown."""
    covariance, values = covariance_at(best)[0], misfit.unknowns.scale.points(best.places)
    added = np.zeros(len(covariance))
    for curve in misfit.curves:
        slopes = misfit.residuals(curve, best.places, slice(None))[1][0]
        shifts = slopes @ covariance * (curve.weights * curve.deviations).T  # [rows, unknowns]
        # Rows within a 30th of each range count as one, which bounds the work.
        points = curve.points_at(values)
        cells = np.round(30 * curve.data.emulator.box.scale.places(points))
        _, firsts, groups = np.unique(cells, axis=0, return_index=True, return_inverse=True)
        sums = np.zeros((len(firsts), len(covariance)))
        np.add.at(sums, groups.ravel(), shifts)
        for k in range(0, len(firsts), 512):
            alike = curve.regression.correlations(points[firsts[k : k + 512]], points[firsts])
            added += (sums[k : k + 512] * (alike @ sums)).sum(axis=0)
        added -= (shifts**2).sum(axis=0)
    return np.asarray(np.maximum(1, 1 + added / np.diag(covariance)))


def _has_pattern(curve: Curve, values: Reals) -> bool:
    """Whether neighbouring rows miss alike, by more than the emulator errs. Without the data's
    errors, only that can show a poor model. It is von Neumann's test of successive differences."""
    misses, is_given = curve.misses_at(values)[0], curve.is_given[0]
    order = np.lexsort(curve.points_at(values)[is_given].T)
    misses, count = misses[is_given][order], int(is_given.sum())
    if count < 4 or misses @ misses < 9 * (curve.deviations[curve.is_given] ** 2).sum():
        return False
    ratio = (np.diff(misses) ** 2).sum() / (misses @ misses)
    shape = (count - 1) / 2  # by chance, the ratio over 4 follows about a beta distribution
    return bool(stats.beta.cdf(ratio / 4, shape, shape) < 5 * UNLIKELY)


def _doubts_of(key: str, best: Reals, low: Reals, high: Reals, is_open: Any) -> dict[str, Any]:
    is_inside = (best > 1e-6) & (best < 1 - 1e-6)
    beyond = "and the true one may lie beyond it"
    return {
        f"the data do not determine {key}": is_open,
        f"the best {key} lies at the lower end of its range, {beyond}": ~is_open & (best <= 1e-6),
        f"the best {key} lies at the upper end of its range, {beyond}": (
            ~is_open & (best >= 1 - 1e-6)
        ),
        f"the interval of {key} is cut off by the end of its range": (
            ~is_open & is_inside & ((low <= 0) | (high >= 1))
        ),
    }


def _settled(misfit: Misfit, each: bool) -> tuple[Local, Local, float]:
    """The weights depend on the best values, so the two are found in turn."""
    best, second = two_best(misfit)
    problems, freedom = np.arange(len(misfit.counts)), np.inf
    lacks_errors = not each and not all(curve.has_errors for curve in misfit.curves)
    for _ in range(4 if lacks_errors else 1):
        freedom = _learn_scatter(misfit, best) if lacks_errors else freedom
        for curve in misfit.curves:
            curve.misses_at(misfit.unknowns.scale.points(best.places))
        best = descend(misfit, best.places, problems)
    return best, misfit.near(second.places, problems), freedom


def estimate(misfit: Misfit, each: bool) -> Estimates:
    """An interval holds the values that a test of the likelihoods' ratio would not reject."""
    best, second, scatter_freedom = _settled(misfit, each)
    keys, values = misfit.unknowns.keys, misfit.unknowns.scale.points(best.places)
    freedom = misfit.counts - len(keys)
    chance = stats.chi2.sf(best.squares, np.maximum(freedom, 1))
    reduced = best.squares / np.maximum(freedom, 1)
    # Data that scatter clearly more than their errors allow must have larger ones.
    excess = np.where((chance < 1 - LEVEL) & (freedom > 0), reduced, 1)
    factors = np.ones(len(keys)) if each else _shared_errors(misfit, best)
    rises = stats.t.ppf((1 + LEVEL) / 2, scatter_freedom) ** 2 * np.outer(excess, factors)
    low, high = (
        np.column_stack(
            [interval_end(misfit, best, k, side, rises[:, k]) for k in range(len(keys))]
        )
        for side in (-1, 1)
    )
    has_rival = (second.squares - best.squares)[:, None] < rises
    has_rival &= (second.places < low - 0.01) | (second.places > high + 0.01)
    low = np.where(has_rival, np.minimum(low, second.places - (best.places - low)), low).clip(0)
    high = np.where(has_rival, np.maximum(high, second.places + (high - best.places)), high)
    unbounded = 2 * np.sqrt(rises * np.diagonal(covariance_at(best), axis1=1, axis2=2))
    is_inside = (best.places > 0) & (best.places < 1)
    is_open = has_rival | (high - low > WIDEST) | ((unbounded > 2 * WIDEST) & is_inside)
    is_open |= (freedom < 0)[:, None] & (unbounded > 2 * WIDEST)
    bare = [curve for curve in misfit.curves if not curve.has_errors]
    has_pattern = not each and any(_has_pattern(curve, values) for curve in bare)
    doubts = {"the model does not fit the data": (chance < UNLIKELY) | has_pattern}
    for k, key in enumerate(keys):
        doubts |= _doubts_of(key, best.places[:, k], low[:, k], high[:, k], is_open[:, k])
    doubts["the emulator's runs have failed near the best values"] = np.any(
        [
            curve.data.emulator.beside_failures(curve.points_at(values))
            .reshape(len(values), -1)
            .any(1)
            for curve in misfit.curves
        ],
        axis=0,
    )
    chi_square = np.where((freedom > 0) & (not bare), reduced, np.nan)
    return Estimates(best.places, low, np.minimum(high, 1), chi_square, doubts)
