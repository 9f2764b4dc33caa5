"""A learned stand-in for the runs of one config, and its file."""

import json
import os
import warnings
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlarm.emulating.ranges import Ranges
from mlarm.emulating.regression import COVERAGE, KERNELS, Calibration, Regression, Settings
from mlarm.errors import AccuracyWarning, InputError
from mlarm.picture_command import write_whole
from mlarm.run_file import Reals

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = "mlarm emulator"
FORMAT_VERSION = 1
MOST_RUNS = 2000
MOST_BYTES = 64 << 20
SHIPPED = Path(__file__).parent / "models" / "emulators"


@dataclass(frozen=True)
class Sample:
    """One run. If it has failed, it has an `error` and no `values`."""

    point: list[float]
    values: dict[str, float]
    error: str | None
    warnings: list[str]


@dataclass(frozen=True)
class Record:
    """All that an emulator's file holds. docs/formats.md describes it."""

    program_version: str
    config: dict[str, Any]
    ranges: dict[str, tuple[float, float]]
    tolerance: float
    unseen_miss: float | None
    warnings: list[str]
    runs: list[Sample]
    settings: dict[str, Settings]
    calibrations: dict[str, Calibration]


class Emulator:
    """Predicts the measurements of a run, with their errors, anywhere within its `ranges`.

    `mlarm.emulate` makes one, and `mlarm.open_emulator` reads one. `warnings` is empty if it has
    met its `tolerance`, and no run has failed or warned. `unseen_miss` is its greatest miss on the
    last runs that it had not seen, as a share of the spread.
    """

    def __init__(self, record: Record) -> None:
        self._record = record
        self.config, self.warnings = record.config, record.warnings
        self.tolerance, self.unseen_miss = record.tolerance, record.unseen_miss
        self.box = Ranges(record.ranges)
        self.ranges = dict(self.box.ends)
        self.measurements = list(record.settings)
        self._points = np.array([each.point for each in record.runs], float)
        self._has_failed = np.array([each.error is not None for each in record.runs])
        self.regressions = {
            name: Regression(
                self.box,
                self._points[~self._has_failed],
                np.array([each.values[name] for each in record.runs if each.error is None], float),
                settings,
                record.calibrations[name],
            )
            for name, settings in record.settings.items()
        }
        ends = ("", "_error")
        self._columns = pd.Index(
            [*self.ranges, *(name + end for name in self.measurements for end in ends)]
        )

    def __repr__(self) -> str:
        return (
            f"<Emulator of {', '.join(self.measurements)} over {', '.join(self.ranges)}, "
            f"from {len(self._points)} runs{', with warnings' if self.warnings else ''}>"
        )

    @property
    def runs(self) -> pd.DataFrame:
        """Those that it was made from, as the table of a sweep."""
        return pd.DataFrame(
            dict[str, Any](zip(self.ranges, each.point, strict=True))
            | {name: each.values.get(name) for name in self.measurements}
            | {"error": each.error, "warnings": "\n".join(each.warnings) or None}
            for each in self._record.runs
        )

    def _points_of(self, given: Mapping[str, Any] | pd.DataFrame) -> Reals:
        if not isinstance(given, Mapping | pd.DataFrame):
            raise InputError(f"give a dictionary or a DataFrame, with {', '.join(self.ranges)}")
        for key in given if isinstance(given, Mapping) else ():
            if key not in self.ranges:
                raise InputError(f"{key}: is none of the emulator's keys, {', '.join(self.ranges)}")
        columns = []
        for key in self.ranges:
            if key not in given:
                raise InputError(f"{key}: needs a value")
            try:
                columns.append(np.asarray(given[key], float).reshape(-1))
            except (TypeError, ValueError) as error:
                raise InputError(f"{key}: must be a number, or a list of numbers") from error
            if fault := self.box.outside(key, columns[-1]):
                raise InputError(f"{key}: {fault[1]}")
        if len(sizes := {len(each) for each in columns} - {1}) > 1:
            raise InputError(f"the lists must be equally long, but have {sorted(sizes)} values")
        return np.column_stack(np.broadcast_arrays(*columns))

    def beside_failures(self, points: Reals) -> Any:
        """For each point, whether the nearest run is one that has failed."""
        if not self._has_failed.any():
            return np.zeros(len(points), bool)
        from scipy.spatial import KDTree

        places = self.box.scale.places
        return self._has_failed[KDTree(places(self._points)).query(places(points))[1]]

    def _table_at(self, points: Reals) -> tuple[pd.DataFrame, Any]:
        is_blind, columns = self.beside_failures(points), [points]
        for regression in self.regressions.values():
            columns.append(regression.mean_and_deviation(points) * (1, COVERAGE))
            columns[-1][is_blind, 1] += regression.spread
        return pd.DataFrame(np.hstack(columns), columns=self._columns, copy=False), is_blind

    def predict(self, values: Mapping[str, Any] | pd.DataFrame) -> pd.DataFrame:
        """Give each key a number, or a list with one for each row. The table has the keys, each
        measurement, and its `_error`, which the true miss stays below in about 19 cases of 20."""
        points = self._points_of(values)
        table, is_blind = self._table_at(points)
        if is_blind.any():
            text = f"the runs near {self.box.words(points[is_blind][0])} have failed"
            warnings.warn(f"{text}, so the prediction is a guess", AccuracyWarning, stacklevel=2)
        return table

    def plot(self, at: Mapping[str, float] | None = None) -> "Figure":
        """Draws each measurement against each key, with its error. The other keys are held `at`
        these values, or in the middle of their ranges."""
        from matplotlib.figure import Figure

        from mlarm.emulating.axis import set_key_axis

        keys, scale = self.box.keys, self.box.scale
        middle = dict(zip(keys, scale.points(np.full(len(keys), 0.5)), strict=True))
        held = self._points_of(middle | dict(at or {}))[0]
        size = (1 + 3.4 * len(keys), 0.8 + 2.4 * len(self.measurements))
        figure = Figure(figsize=size, layout="constrained")
        panels = figure.subplots(
            len(self.measurements), len(keys), sharex="col", sharey="row", squeeze=False
        )
        along = scale.points(np.linspace(0, 1, 200)[:, None])
        for k, key in enumerate(keys):
            table = self._table_at(np.where(np.arange(len(keys)) == k, along, held))[0]
            for axes, name in zip(panels[:, k], self.measurements, strict=True):
                x, y, error = table[key], table[name], table[f"{name}_error"]
                axes.fill_between(x, y - error, y + error, alpha=0.3, linewidth=0)
                axes.plot(x, y, linewidth=1, label=f"error up to {error.max():.2g}")
                axes.legend(fontsize=8, frameon=False)
                axes.set(ylabel=name if k == 0 else None)
                if len(keys) > 1:
                    axes.axvline(held[k], color="0.7", linewidth=0.8, linestyle=":")
            set_key_axis(panels[-1, k], key, self.box.is_wide[k] and self.box.low[k] > 0)
        return figure

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """A file with other content is replaced only with `overwrite`."""
        out = Path(path)
        fields = {"format": FORMAT, "format_version": FORMAT_VERSION} | asdict(self._record)
        text = json.dumps(fields, indent=1, allow_nan=False).encode() + b"\n"
        if out.exists() and not (out.is_file() and (overwrite or out.read_bytes() == text)):
            raise InputError(f"{out}: exists; give overwrite=True to replace a file")
        write_whole(out, lambda partial: partial.write_bytes(text))


def _finite(text: str) -> float:
    if not np.isfinite(number := float(text)):
        raise ValueError(f"it holds the number {text}")
    return number


def _record_of(fields: dict[str, Any]) -> Record:
    fields["runs"] = [Sample(**each) for each in fields["runs"]]
    for group, kind in (("settings", Settings), ("calibrations", Calibration)):
        fields[group] = {name: kind(**each) for name, each in fields[group].items()}
    record = Record(**fields)
    if not (3 <= len(record.runs) <= MOST_RUNS and record.settings):
        raise ValueError(f"it has {len(record.runs)} runs, of {len(record.settings)} measurements")
    for name, each in record.settings.items():
        sizes = {len(each.bends), len(each.lengths), *(len(run.point) for run in record.runs)}
        least = min(each.variance, each.noise, record.calibrations[name].factor, *each.lengths)
        if each.kernel not in KERNELS or sizes != {len(record.ranges)} or least <= 0:
            raise ValueError(f"the settings of '{name}' are wrong")
    return record


def read_emulator(path: str | os.PathLike[str]) -> Emulator:
    file = Path(path)
    shipped = {each.stem: each for each in sorted(SHIPPED.glob("*.emulator"))}
    if not file.is_file() and (file := shipped.get(str(path), file)) not in shipped.values():
        raise InputError(f"{path}: there is no such file. Shipped emulators: {', '.join(shipped)}")
    if file.stat().st_size > MOST_BYTES:
        raise InputError(f"{path}: is no emulator, since it has more than {MOST_BYTES >> 20} MB")
    try:
        fields = json.loads(file.read_bytes(), parse_float=_finite, parse_constant=_finite)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is damaged, or no emulator: {error}") from error
    if not isinstance(fields, dict) or fields.pop("format", None) != FORMAT:
        raise InputError(f"{path}: is no emulator")
    if (version := fields.pop("format_version", None)) != FORMAT_VERSION:
        raise InputError(f"{path}: has the format version {version}, which needs a newer mlarm")
    try:
        with np.errstate(all="raise", under="ignore"):
            emulator = Emulator(_record_of(fields))
            emulator._table_at(np.array([emulator.box.low, emulator.box.high]))
            return emulator
    except (ValueError, TypeError, KeyError, AttributeError, ArithmeticError) as error:
        raise InputError(f"{path}: is damaged: {error!r}") from error


def open_emulator(path: str | os.PathLike[str]) -> Emulator:
    """Reads an emulator's file, or takes a shipped one by its name, such as "tweezers". The file is
    plain data, so no code from it runs. Any warning of its making is given again."""
    emulator = read_emulator(path)
    for line in emulator.warnings:
        warnings.warn(f"{path}: {line}", AccuracyWarning, stacklevel=2)
    return emulator
