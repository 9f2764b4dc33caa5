"""Finds the unknown values of a config from measurements, through an emulator."""

import os
import warnings
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlarm.emulating.ranges import Ranges
from mlarm.emulators import Emulator, read_emulator
from mlarm.errors import AccuracyWarning, InputError
from mlarm.fitting.data import Data, Table, read_data
from mlarm.fitting.inference import estimate
from mlarm.fitting.misfit import Misfit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EmulatorOrName = Emulator | str | os.PathLike[str]


class Fit:
    """`values` has the best value of each unknown, and `intervals` its 95 % interval as (low,
    high). After a fit of each row, those numbers are arrays over the rows, and `table` says to
    which rows the `warnings` apply. `chi_square` is for each degree of freedom, or NaN if it is not
    known."""

    def __init__(self, tables: list[Data], unknowns: Ranges, each: bool) -> None:
        self._tables, self._each = tables, each
        self._misfit = Misfit(tables, unknowns, each)
        self._found = found = estimate(self._misfit, each)
        self._best, low, high = map(unknowns.scale.points, (found.best, found.low, found.high))

        def given(column: Any) -> Any:
            return column if each else float(column[0])

        self.values = {key: given(self._best[:, k]) for k, key in enumerate(unknowns.keys)}
        self.intervals = {
            key: (given(low[:, k]), given(high[:, k])) for k, key in enumerate(unknowns.keys)
        }
        self.chi_square = given(found.chi_square)
        self.warnings = list(dict.fromkeys(self._doubts()))

    def _doubts(self) -> Iterator[str]:
        for data in self._tables:
            yield from (f"of the emulator: {line}" for line in data.emulator.warnings)
            yield from data.doubts
        for curve in self._misfit.curves:
            if not curve.has_errors and not curve.errors.any():
                yield (
                    f"there is no column '{curve.name}_error', and no scatter to judge it by, so "
                    f"the intervals take each {curve.name} as exact"
                )
        for text, applies in self._found.doubts.items():
            if applies.any():
                yield (
                    f"in {applies.sum():,} of {len(applies):,} rows, {text}" if self._each else text
                )

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each unknown, with its `_low` and `_high`, and the `warnings`. After a fit of each row,
        these follow the data's own columns."""
        columns: dict[str, Any] = {}
        for key, (low, high) in self.intervals.items():
            columns |= {key: self.values[key], f"{key}_low": low, f"{key}_high": high}
        doubts = self._found.doubts
        lines = [
            "\n".join(text for text, applies in zip(doubts, row, strict=True) if applies) or None
            for row in np.array(list(doubts.values())).T.tolist()
        ]
        columns["warnings"] = lines if self._each else ["\n".join(self.warnings) or None]
        if not self._each:
            return pd.DataFrame(columns)
        given = self._tables[0].given
        renamed = given.rename(columns={name: f"{name}_given" for name in columns})
        return renamed.assign(**columns)

    def _summary(self) -> str:
        if self._each:
            return "\n".join(
                f"{key}: median {np.median(each):.4g} of {len(each):,} rows"
                for key, each in self.values.items()
            )
        return "\n".join(
            f"{key} = {self.values[key]:.4g}, 95 % from {low:.4g} to {high:.4g}"
            for key, (low, high) in self.intervals.items()
        )

    def __repr__(self) -> str:
        return "\n".join([self._summary(), *(f"warning: {line}" for line in self.warnings)])

    def plot(self) -> "Figure":
        """Draws the fit over the data."""
        from mlarm.fitting.drawing import draw_fit

        return draw_fit(self._misfit, self._best, self._summary())


def _unknown_ranges(emulators: list[Emulator], names: Sequence[str]) -> Ranges:
    """What all the emulators serve of each. A key may be cut to its last parts."""
    keys = list(dict.fromkeys(key for each in emulators for key in each.ranges))
    ends: dict[str, tuple[float, float]] = {}
    for name in names:
        meant = [name] if name in keys else [key for key in keys if key.endswith(f".{name}")]
        if len(meant) != 1:
            raise InputError(f"unknowns: '{name}' is not one of the keys {', '.join(keys)}")
        lows, highs = zip(
            *(e.ranges[meant[0]] for e in emulators if meant[0] in e.ranges), strict=True
        )
        if max(lows) >= min(highs):
            raise InputError(f"unknowns: the emulators' ranges of {meant[0]} do not overlap")
        ends[meant[0]] = max(lows), min(highs)
    if not ends:
        raise InputError(f"unknowns: name some of {', '.join(keys)}")
    return Ranges(ends)


def fit(
    emulator: EmulatorOrName | Sequence[EmulatorOrName],
    data: Table | Sequence[Table],
    unknowns: str | Sequence[str],
    *,
    each: bool = False,
    decimal: str | None = None,
) -> Fit:
    """Finds the values of the `unknowns` with which the emulator best meets the data.

    `data` is a DataFrame or a CSV file. It has a column for each measurement to use and for each
    key that is not unknown. A column such as `length_error` gives standard deviations; without one,
    the scatter about the fit serves. `decimal` is "." or ",", for a file in which that is in doubt.

    With `each`, every row is fitted alone. With a list of emulators and a list of tables, several
    kinds of experiment share the unknowns. Any doubt about the result is an AccuracyWarning.
    """
    sources = list(emulator) if isinstance(emulator, list | tuple) else [emulator]
    tables = list(data) if isinstance(data, list | tuple) else [data]
    if len(sources) != len(tables) or not tables:
        raise InputError("data: give one table for each emulator")
    if each and len(tables) > 1:
        raise InputError("each: is for one emulator and one table")
    if decimal not in (None, ".", ","):
        raise InputError("decimal: must be '.' or ','")
    emulators = [x if isinstance(x, Emulator) else read_emulator(x) for x in sources]
    ranges = _unknown_ranges(emulators, [unknowns] if isinstance(unknowns, str) else unknowns)
    pairs = zip(emulators, tables, strict=True)
    result = Fit([read_data(*pair, ranges.keys, decimal) for pair in pairs], ranges, each)
    for line in result.warnings:
        warnings.warn(line, AccuracyWarning, stacklevel=2)
    return result
