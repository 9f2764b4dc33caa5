"""Finds the least sums of squares, and the intervals round them, for many problems at once.

SciPy's solvers take one problem at a time, and 10,000 of them would take a minute.
"""

import numpy as np
from scipy.stats import qmc

from mlarm.fitting.misfit import Local, Misfit, Problems
from mlarm.run_file import Reals

SETTLED = 1e-4  # a fall of the squares that moves a value by a hundredth of its deviation


def descend(misfit: Misfit, starts: Reals, problems: Problems, held: int | None = None) -> Local:
    """Levenberg and Marquardt's steps, within the ranges. The unknown `held` stays as it is."""
    best = misfit.near(starts, problems)
    identity = np.eye(starts.shape[1])
    damping, active = np.full(len(starts), 1e-6), np.arange(len(starts))
    for _ in range(60):
        places, gradient = best.places[active], best.gradient[active]
        is_free = ~(((places <= 0) & (gradient > 0)) | ((places >= 1) & (gradient < 0)))
        is_free &= np.arange(len(identity)) != held
        gradient, curvature = gradient * is_free, best.curvature[active]
        ridge = damping[active] * np.trace(curvature, axis1=1, axis2=2) + 1e-12
        system = curvature * is_free[:, None] * is_free[..., None] + ridge[:, None, None] * identity
        steps = -np.linalg.solve(system, gradient[..., None])[..., 0]
        goes_on = -(steps * gradient).sum(axis=1) > SETTLED
        if not (active := active[goes_on]).size:
            break
        tried = misfit.near(np.clip(places + steps, 0, 1)[goes_on], problems[active])
        is_better = tried.squares < best.squares[active]
        best.take(active, tried, is_better)
        damping[active] = np.where(is_better, damping[active] / 5, damping[active] * 10 + 1e-4)
    return best


def two_best(misfit: Misfit) -> tuple[Local, Local]:
    """The least of each problem, and where a descent from the best start in another valley ends."""
    count, problems = len(misfit.unknowns.keys), np.arange(len(misfit.counts))
    starts = np.clip(1.1 * qmc.Halton(count, scramble=False).random(16 * count) - 0.05, 0, 1)
    values = misfit.unknowns.scale.points(starts)
    squares = np.sum([list(curve.squares_at(values)) for curve in misfit.curves], axis=0)
    best = descend(misfit, starts[squares.argmin(axis=0)], problems)
    is_far = np.abs(starts[:, None] - best.places).max(axis=2) > 0.15
    if count == 1:  # in a row, a start in another valley is lower than both its neighbours
        order = np.argsort(starts[:, 0])
        walled = np.pad(squares[order], ((1, 1), (0, 0)), constant_values=np.inf)
        is_far[order] = (walled[1:-1] <= walled[:-2]) & (walled[1:-1] <= walled[2:])
        is_far[squares.argmin(axis=0), problems] = False
    others = problems[is_far.any(axis=0)]
    second = Local(*(each.copy() for each in vars(best).values()))
    if others.size:
        other_starts = starts[np.where(is_far, squares, np.inf).argmin(axis=0)[others]]
        found = descend(misfit, other_starts, others)
        is_better = found.squares < best.squares[others]
        second.take(others, found, ~is_better)
        best.take(others, found, is_better)
    return best, second


def covariance_at(best: Local) -> Reals:
    """A place that the data leave open gets a deviation of 100 ranges."""
    ridge = 1e-4 + 1e-14 * np.trace(best.curvature, axis1=1, axis2=2)
    return np.linalg.inv(best.curvature + ridge[:, None, None] * np.eye(best.places.shape[1]))


def interval_end(misfit: Misfit, best: Local, k: int, side: int, rise: Reals) -> Reals:
    """The place of unknown k, below or above the best, at which the squares have grown by `rise`
    although the other unknowns have done what they can. It may be the end of the range."""
    covariance = covariance_at(best)
    way = side * covariance[:, k] / covariance[:, k, [k]]
    room = 1 - best.places[:, k] if side > 0 else best.places[:, k]
    reach = np.minimum(np.sqrt(rise * covariance[:, k, k]), room)
    inside, outside = np.zeros_like(room), np.full_like(room, np.inf)
    active = np.flatnonzero(room > 0)
    for _ in range(20):
        if not active.size:
            break
        now = reach[active]
        starts = np.clip(best.places[active] + now[:, None] * way[active], 0, 1)
        grown = descend(misfit, starts, active, k).squares - best.squares[active]
        ratio = np.sqrt(np.maximum(grown, 0) / rise[active])  # it is about linear in the reach
        inside[active] = np.where(ratio < 1, now, inside[active])
        outside[active] = np.where(ratio < 1, outside[active], now)
        goes_on = (np.abs(ratio - 1) > 0.01) & (inside[active] < room[active])
        guess = np.minimum(now / np.clip(ratio, 0.25, 4), room[active])
        is_between = (guess > inside[active]) & (guess < outside[active])
        guess = np.where(is_between, guess, (inside[active] + outside[active]) / 2)
        active = active[goes_on]
        reach[active] = guess[goes_on]
    reach[active] = np.minimum(outside, room)[active]
    return np.asarray(np.where(reach < room, best.places[:, k] + side * reach, side > 0))
