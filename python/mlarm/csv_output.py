"""Writes the tables of the commands."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from mlarm.picture_command import write_whole

if TYPE_CHECKING:
    import pandas as pd


def _as_text(cell: object) -> object:
    """A spreadsheet would run text that begins like a formula, unless an apostrophe leads it."""
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(tuple("=+-@\t\r"))
    return f"'{cell}" if is_formula else cell


def write_table(table: "pd.DataFrame", out: Path | None) -> None:
    """Without `out`, to the standard output."""
    safe = table.apply(lambda column: column.map(_as_text)).rename(columns=_as_text)
    if out:
        write_whole(out, lambda path: safe.to_csv(path, index=False))
    else:
        safe.to_csv(sys.stdout, index=False)
