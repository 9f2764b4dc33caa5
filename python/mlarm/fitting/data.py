"""Matches a user's table to an emulator."""

import difflib
import logging
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from mlarm.emulators import Emulator
from mlarm.errors import InputError
from mlarm.fitting.csv_text import decimal_mark, number_in, read_cells, tidy
from mlarm.run_file import Reals

Table: TypeAlias = pd.DataFrame | str | os.PathLike[str]
MOST_ROWS = 1_000_000
_UNIT = re.compile(r"\s*[(\[](.*)[)\]]$")


@dataclass(frozen=True)
class Data:
    emulator: Emulator
    given: pd.DataFrame  # with all its columns
    points: Reals  # [rows, keys], with NaN for the unknown ones
    values: dict[str, Reals]  # of each measurement; NaN where a cell is blank
    errors: dict[str, Reals]  # standard deviations, of those that have them
    doubts: list[str]


def _plain_name(name: object) -> str:
    return re.sub(r"[\s_]+", "_", _UNIT.sub("", tidy(str(name))).lower())


def _spellings(emulator: Emulator) -> dict[str, str]:
    """From a plain name to the column that it means. A key may be cut to its last parts, as far as
    no other column ends in those."""
    names = [*emulator.ranges, *(m + end for m in emulator.measurements for end in ("", "_error"))]
    meant: dict[str, list[str]] = {}
    for name in names:
        parts = _plain_name(name).split(".")
        for first in range(len(parts)):
            meant.setdefault(".".join(parts[first:]), []).append(name)
    short = {end: all_[0] for end, all_ in meant.items() if len(all_) == 1 and not end.isdigit()}
    return short | {_plain_name(name): name for name in names} | {name: name for name in names}


class _Source:
    """A table whose faults are named by their places in it."""

    def __init__(self, table: Table, spellings: dict[str, str]) -> None:
        self.spellings = spellings
        if isinstance(table, pd.DataFrame):
            self.name, self._row_word, self.cells = "data", "row", table
        elif isinstance(table, str | os.PathLike):
            self.name, self._row_word = os.fspath(table), "line"
            self.cells = read_cells(Path(table), lambda header: self.meant_by(header) is not None)
        else:
            raise InputError(f"data: is a DataFrame or a CSV file, not a {type(table).__name__}")
        self.headers: dict[str, object] = {}
        for header in self.cells.columns:
            if (name := self.meant_by(header)) in self.headers:
                raise InputError(f"{self.name}: has two columns for {name}")
            if name is not None:
                self.headers[name] = header

    def meant_by(self, header: object) -> str | None:
        return self.spellings.get(str(header)) or self.spellings.get(_plain_name(header))

    def place(self, row: int, name: str) -> str:
        return (
            f"{self.name}, {self._row_word} {self.cells.index[row]}, column '{self.headers[name]}'"
        )

    def lacks(self, wanted: str) -> InputError:
        found = ", ".join(f"'{each}'" for each in self.cells.columns[:20])
        return InputError(f"{self.name}: has no column for {wanted}. It has: {found or 'none'}")

    def numbers(self, names: list[str], decimal: str | None) -> dict[str, Reals]:
        columns = {name: self.cells[self.headers[name]] for name in names}
        texts = {
            name: [tidy(str(cell)) for cell in column.where(column.notna(), "")]
            for name, column in columns.items()
            if column.dtype.kind not in "iuf"
        }
        mark = decimal or decimal_mark(cell for cells in texts.values() for cell in cells)
        numbers = {}
        for name, column in columns.items():
            for row, cell in enumerate(texts.get(name, ())):
                if mark is None and "," in cell:
                    raise InputError(
                        f"{self.place(row, name)}: the comma in '{cell}' may mark decimals or "
                        "thousands. Say which mark is the decimal one, with the option decimal"
                    )
            read = [number_in(cell, mark or ".") for cell in texts.get(name, ())]
            if None in read:
                row = read.index(None)
                raise InputError(f"{self.place(row, name)}: '{texts[name][row]:.40}' is no number")
            numbers[name] = (
                np.array(read) if name in texts else column.to_numpy(float, False, np.nan)
            )
            self.refuse(np.isinf(numbers[name]), name, "is not finite")
        return numbers

    def refuse(self, is_bad: "np.typing.NDArray[np.bool_]", name: str, cause: str) -> None:
        if is_bad.any():
            raise InputError(f"{self.place(int(np.argmax(is_bad)), name)}: {cause}")


def _doubts_of_headers(source: _Source) -> list[str]:
    doubts = []
    for header in source.cells.columns:
        name, unit = source.meant_by(header), _UNIT.search(str(header))
        if name is not None and unit and name != header:
            text = "note: %s: '%s' is taken to be in the config's units; nothing is converted"
            logging.getLogger("mlarm").warning(text, source.name, header)
        absent = [each for each, name in source.spellings.items() if name not in source.headers]
        plain = re.sub(r"_(err|errors|sd|std|sem|se|sigma|stdev)$", "_error", _plain_name(header))
        if name is None and (close := difflib.get_close_matches(plain, absent, 1, 0.8)):
            doubts.append(f"{source.name}: the column '{header}' is not used. Is it '{close[0]}'?")
    return doubts


def read_data(emulator: Emulator, table: Table, unknowns: list[str], decimal: str | None) -> Data:
    source = _Source(table, _spellings(emulator))
    known = [key for key in emulator.ranges if key not in unknowns]
    measured = [name for name in emulator.measurements if name in source.headers]
    if lacking := [key for key in known if key not in source.headers]:
        raise source.lacks(f"{lacking[0]}, which is not among the unknowns")
    if not measured:
        raise source.lacks(" or ".join(emulator.measurements))
    for name in emulator.measurements:
        if f"{name}_error" in source.headers and name not in measured:
            raise source.lacks(f"{name}, but one for its error")
    if not 1 <= len(source.cells) <= MOST_ROWS:
        raise InputError(f"{source.name}: has {len(source.cells):,} rows, not 1 to {MOST_ROWS:,}")
    of_errors = {m: f"{m}_error" for m in measured if f"{m}_error" in source.headers}
    numbers = source.numbers([*known, *measured, *of_errors.values()], decimal)
    for key in known:
        source.refuse(np.isnan(numbers[key]), key, "is empty")
        if fault := emulator.box.outside(key, numbers[key]):
            raise InputError(f"{source.place(fault[0], key)}: {fault[1]}")
    is_blank = {name: np.isnan(numbers[name]) for name in measured}
    source.refuse(np.all(list(is_blank.values()), axis=0), measured[0], "is empty")
    for name, column in of_errors.items():
        source.refuse(~is_blank[name] & np.isnan(numbers[column]), column, "is empty")
        source.refuse(numbers[column] < 0, column, "an error cannot be negative")
    doubts = _doubts_of_headers(source) + [
        f"{source.place(int(np.argmax(blank)), name)}: is empty. Such cells, {blank.sum()} in "
        "that column, are left out"
        for name, blank in is_blank.items()
        if blank.any()
    ]
    nothing = np.full(len(source.cells), np.nan)
    return Data(
        emulator,
        source.cells.assign(**{str(source.headers[name]): x for name, x in numbers.items()}),
        np.column_stack([numbers.get(key, nothing) for key in emulator.ranges]),
        {name: numbers[name] for name in measured if not is_blank[name].all()},
        {name: numbers[column] for name, column in of_errors.items()},
        doubts,
    )
