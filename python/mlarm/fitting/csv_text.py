"""Reads a table of numbers as people and spreadsheets save it."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from mlarm.errors import InputError

MOST_BYTES = 256 << 20
MOST_TITLE_ROWS = 200
DELIMITERS = ",;\t| "
BLANKS = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = {  # by the decimal mark
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([. ']\d{3})+(,\d*)?"),
}


def _text_of(path: Path) -> str:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file")
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"{path}: has more than the limit of {MOST_BYTES >> 20} MB")
    content = path.read_bytes()
    if content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: is a workbook or an archive; save the table as CSV")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _rows(text: str, delimiter: str) -> Iterable[tuple[int, list[str]]]:
    """Each with the number of its line."""
    reader = csv.reader(io.StringIO(text, None), delimiter=delimiter, skipinitialspace=True)
    return ((reader.line_num, [cell.strip() for cell in row]) for row in reader)


def _header_in(text: str, is_wanted: Callable[[str], bool]) -> tuple[str, int, list[str]]:
    """The delimiter, the line and the cells of the row that has the most wanted names."""
    start = "".join(io.StringIO(text, None).readlines()[:MOST_TITLE_ROWS])
    rows = [
        (delimiter, line, [cell.lstrip("# ") for cell in row])
        for delimiter in DELIMITERS
        for line, row in _rows(start, delimiter)
        if any(row)
    ]

    def merit(row: tuple[str, int, list[str]]) -> tuple[int, bool, int]:
        wanted = len({*filter(is_wanted, row[2])})
        return wanted, row[0] != " ", 0 if wanted else len(row[2])

    return max(rows, key=merit, default=(",", 0, []))


def read_cells(path: Path, is_wanted: Callable[[str], bool]) -> pd.DataFrame:
    """The cells as text, indexed by their lines. `is_wanted` tells the header from any titles."""
    text = _text_of(path).rstrip("\x1a")
    try:
        delimiter, header_line, names = _header_in(text, is_wanted)
        rows = {
            line: row
            for line, row in _rows(text, delimiter)
            if line > header_line and any(row) and row != names and not row[0].startswith("# ")
        }
    except csv.Error as error:
        raise InputError(f"{path}: is no CSV file: {error}") from error
    for line, row in rows.items():
        if any(row[len(names) :]):
            raise InputError(
                f"{path}, line {line}: has {len(row)} cells, but the header has {len(names)}"
            )
    cells = [(row + [""] * len(names))[: len(names)] for row in rows.values()]
    return pd.DataFrame(cells, list(rows), names, dtype=object)


def tidy(cell: str) -> str:
    plain = unicodedata.normalize("NFKC", cell).strip().lstrip("'")
    return plain.replace("−", "-").replace("–", "-").replace("’", "'")


def number_in(cell: str, mark: str) -> float | None:
    """Of a tidy cell, with this decimal mark. A blank one is NaN."""
    if cell.lower() in BLANKS:
        return float("nan")
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(rf"[^-+\d{mark}]", "", cell)
    elif mark == "," and "." in cell:
        return None
    cell = cell.replace(mark, ".")
    return float(cell) if _NUMBER.fullmatch(cell) else None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The one that more of the tidy cells need, or nothing if they could mean either."""
    votes, has_comma = 0, False
    for cell in cells:
        has_comma |= "," in cell
        votes += (number_in(cell, ",") is None) - (number_in(cell, ".") is None)
    return "." if votes > 0 or not has_comma else "," if votes < 0 else None
