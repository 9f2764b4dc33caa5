"""The converged answers in configs/reference/answers.csv."""

import csv

import numpy as np

from mlarm.programs import ROOT, Table


def answers(case: str) -> Table:
    """The rows of one case, by column. An empty cell is NaN."""
    lines = (ROOT / "configs/reference/answers.csv").read_text(encoding="utf-8").splitlines()
    table = csv.DictReader(line for line in lines if not line.startswith("#"))
    rows = [row for row in table if row.pop("case") == case]
    return {name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0]}


def final(case: str, column: str) -> float:
    """The value in the last row of a case."""
    return float(answers(case)[column][-1])
