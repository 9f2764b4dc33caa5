"""Chooses the runs of an emulator, and judges it by those that it has not seen."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.stats import qmc

from mlarm.emulating.ranges import LEAST_BEND, Ranges
from mlarm.emulating.regression import COVERAGE, Calibration, Regression
from mlarm.emulating.tuning import first_settings, tuned
from mlarm.run_file import Reals

CANDIDATES = 4096
EXPLORING = 4  # one run in so many lies anywhere, to test the errors where they seem small


@dataclass(frozen=True)
class Check:
    """How one run was predicted, before it was seen."""

    point: Reals
    misses: dict[str, float]
    deviations: dict[str, float]  # that were expected


@dataclass(frozen=True)
class Worst:
    share: float  # of the measurement's spread
    measurement: str
    point: Reals


def _even_places(ranges: Ranges, count: int) -> Reals:
    """The first is the lowest corner."""
    return np.asarray(qmc.Halton(len(ranges.keys), scramble=False).random(count))


def _candidates(ranges: Ranges) -> Reals:
    """They reach beyond the box and are pushed back, so that its faces and corners get some."""
    places = np.clip(1.2 * _even_places(ranges, CANDIDATES) - 0.1, 0, 1)
    even = ranges.bent(np.full(len(ranges.keys), LEAST_BEND))
    half = CANDIDATES // 2
    points = np.vstack([ranges.scale.points(places[:half]), even.points(places[half:])])
    return np.unique(points, axis=0)


class Search:
    """Call `next_points`, run them, and give the results to `learn`, until `meets` a tolerance."""

    def __init__(self, ranges: Ranges) -> None:
        self.ranges = ranges
        self.points = np.zeros((0, len(ranges.keys)))
        self.values: list[dict[str, float] | None] = []  # None for a run that has failed
        self.regressions: dict[str, Regression] = {}
        self.checks: list[Check] = []
        self.first_runs = 3 + 3 * len(ranges.keys)
        self.needed_checks = 6 + 2 * len(ranges.keys)
        self._candidates = _candidates(ranges)
        self._thorough_at = 0

    def _gaps(self, points: Reals) -> tuple[Reals, Reals]:
        """From each candidate to the nearest of these points, and that one's number."""
        places = self.ranges.scale.places
        distances, nearest = KDTree(places(points)).query(places(self._candidates))
        return distances, nearest

    def _errors(self) -> Reals:
        """[measurement, candidate], as shares of the spreads. It is 0 beside a failed run."""
        is_sound = np.array([each is not None for each in self.values])[self._gaps(self.points)[1]]
        errors = [
            COVERAGE * each.mean_and_deviation(self._candidates)[:, 1] / each.spread
            for each in self.regressions.values()
        ]
        return np.asarray(np.array(errors) * is_sound)

    def next_points(self, count: int) -> Reals:
        """Each one lowers the errors around it, by as much as its result will, before the next is
        chosen."""
        if len(self.points) == 0:
            return self.ranges.scale.points(_even_places(self.ranges, count))
        chosen, candidates = self.points, self._candidates
        errors = self._errors() if self.regressions else np.zeros((0, len(candidates)))
        left = np.ones_like(errors)  # the share of each variance
        explained: list[Reals] = []
        for _ in range(count):
            scores = (errors**2 * left).max(axis=0, initial=0) * (self._gaps(chosen)[0] > 0)
            if len(chosen) % EXPLORING == 0 or not scores.any():
                place = np.random.default_rng(len(chosen)).random(len(self.ranges.keys))
                chosen = np.vstack([chosen, self.ranges.scale.points(place)])
                continue
            best = int(np.argmax(scores))
            chosen = np.vstack([chosen, candidates[best]])
            shared = np.array(
                [r.correlations(candidates, chosen[-1:])[:, 0] for r in self.regressions.values()]
            )
            shared -= sum(each * each[:, [best]] for each in explained)
            explained.append(shared / np.sqrt(np.maximum(left[:, [best]], 1e-6)))
            left = np.maximum(left - explained[-1] ** 2, 0)
        return chosen[len(self.points) :]

    def _check(self, point: Reals, values: dict[str, float]) -> Check:
        misses, deviations = {}, {}
        for name, regression in self.regressions.items():
            mean, deviations[name] = regression.mean_and_deviation(point[None], Calibration())[0]
            misses[name] = abs(mean - values[name])
        return Check(point, misses, deviations)

    def _calibration(self, name: str) -> Calibration:
        """The stated errors must cover 19 in 20 of the later unseen runs. A smooth process can
        be too sure of itself between its runs, so they also stay above the usual miss."""
        later = self.checks[-max(self.needed_checks, len(self.checks) // 2) :]
        ratios = [each.misses[name] / (COVERAGE * each.deviations[name]) for each in later]
        misses = [each.misses[name] for each in later[-self.needed_checks :]]
        factor = max(1.0, float(np.quantile(ratios or [0], 0.95, method="higher")))
        return Calibration(factor, float(np.median(misses or [0])))

    def learn(self, points: Reals, values: list[dict[str, float] | None]) -> None:
        for point, each in zip(points, values, strict=True):
            if each is not None and self.regressions:
                self.checks.append(self._check(point, each))
        self.points = np.vstack([self.points, points])
        self.values += values
        sound = [each for each in self.values if each is not None]
        if len(sound) < 3:
            return
        known = self.points[[each is not None for each in self.values]]
        is_thorough = len(sound) >= self._thorough_at
        self._thorough_at = int(1.3 * len(sound)) if is_thorough else self._thorough_at
        for name in sound[0]:
            column = np.array([each[name] for each in sound])
            last = self.regressions.get(name)
            start = last.settings if last else first_settings(self.ranges)
            settings = tuned(self.ranges, known, column, start, is_thorough)
            self.regressions[name] = Regression(
                self.ranges, known, column, settings, self._calibration(name)
            )

    def worst_miss(self) -> Worst | None:
        """Of the last unseen runs, or nothing while there are too few."""
        misses = [
            Worst(miss / self.regressions[name].spread, name, each.point)
            for each in self.checks[-self.needed_checks :]
            for name, miss in each.misses.items()
        ]
        is_enough = len(self.checks) >= self.needed_checks
        return max(misses, key=lambda each: each.share) if is_enough else None

    def worst_error(self) -> Worst:
        """That is stated anywhere."""
        errors = self._errors()
        row, column = np.unravel_index(np.argmax(errors), errors.shape)
        return Worst(errors[row, column], list(self.regressions)[row], self._candidates[column])

    def meets(self, tolerance: float) -> bool:
        miss = self.worst_miss()
        return miss is not None and max(miss.share, self.worst_error().share) <= tolerance
