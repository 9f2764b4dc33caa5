"""The box of values that an emulator serves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mlarm.errors import InputError
from mlarm.run_file import Reals

MOST_KEYS = 6
WIDE = 4  # the ratio of its ends, from which a range is taken on a logarithmic scale
LEAST_BEND = 1e-9  # it stands for 0, which the formulas cannot take


@dataclass(frozen=True)
class Scale:
    """Takes each key's range to [0, 1], as log(1 + bend·u)/log(1 + bend) of its share u."""

    low: Reals
    high: Reals
    bends: Reals

    def places(self, points: Reals) -> Reals:
        shares = (points - self.low) / (self.high - self.low)
        return np.asarray(np.log1p(self.bends * shares) / np.log1p(self.bends))

    def points(self, places: Reals) -> Reals:
        shares = np.expm1(places * np.log1p(self.bends)) / self.bends
        points = np.clip(self.low + shares * (self.high - self.low), self.low, self.high)
        return np.where(places >= 1, self.high, points)

    def slopes(self, points: Reals) -> Reals:
        """The derivatives of the places by the points."""
        spans = self.high - self.low + self.bends * (points - self.low)
        return np.asarray(self.bends / (spans * np.log1p(self.bends)))


def _ends(key: object, given: Any) -> tuple[float, float]:
    try:
        low, high = map(float, [] if isinstance(given, str) else given)
    except (TypeError, ValueError) as error:
        raise InputError(f"{key}: a range is two numbers, as in (1, 10), not {given!r}") from error
    if not isinstance(key, str) or not (low < high and math.isfinite(high - low)):
        raise InputError(f"{key}: a range must be finite, and rise from its first number: {given}")
    return low, high


class Ranges:
    def __init__(self, ranges: Mapping[str, Any]) -> None:
        if not isinstance(ranges, Mapping) or not 1 <= len(ranges) <= MOST_KEYS:
            raise InputError(f"ranges: must be a dictionary of 1 to {MOST_KEYS} keys")
        self.ends = {key: _ends(key, given) for key, given in ranges.items()}
        self.keys = list(self.ends)
        self.low, self.high = np.array(list(self.ends.values())).T
        sizes = np.sort(np.abs([self.low, self.high]), axis=0)
        self.is_wide = (self.low * self.high > 0) & (sizes[1] >= WIDE * sizes[0])
        # A bend of high/low − 1 makes the scale logarithmic.
        ratios = np.divide(self.high, self.low, np.ones_like(self.low), where=self.is_wide)
        self.scale = self.bent(np.where(self.is_wide, ratios - 1, LEAST_BEND))

    def bent(self, bends: Reals) -> Scale:
        return Scale(self.low, self.high, bends)

    def outside(self, key: str, values: Reals) -> tuple[int, str] | None:
        """The first of these values that is not within the key's range, and what to say of it."""
        low, high = self.ends[key]
        rounding = 1e-9 * (high - low)
        is_inside = (values >= low - rounding) & (values <= high + rounding)
        if is_inside.all():
            return None
        first = int(np.argmin(is_inside))
        return first, f"{values[first]:.9g} is outside the emulator's range, {low:g} to {high:g}"

    def words(self, point: Reals) -> str:
        return ", ".join(f"{key} = {x:.4g}" for key, x in zip(self.keys, point, strict=True))
