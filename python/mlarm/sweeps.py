"""Runs a config for every combination of some values."""

import itertools
import math
import os
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sized
from typing import TYPE_CHECKING, Any

from mlarm.configs import Config
from mlarm.errors import InputError
from mlarm.sweeping.batches import results_of
from mlarm.sweeping.cases import Keeper, Measure, Result
from mlarm.sweeping.inputs import Inputs

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Measure", "Result", "sweep"]

OWN_COLUMNS = ("error", "warnings")
MOST_CASES = 1_000_000


def _combinations(values: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    lists: list[Any] = []
    for key, each in values.items():
        if isinstance(each, str | Mapping) or not isinstance(each, Iterable):
            raise InputError(f"{key}: needs a list of values to sweep over")
        lists.append(each if isinstance(each, Sized) else [*itertools.islice(each, MOST_CASES + 1)])
    if (count := math.prod(map(len, lists))) > MOST_CASES:
        raise InputError(f"the sweep has {count:,} cases, and the limit is {MOST_CASES:,}")
    return [dict(zip(values, row, strict=True)) for row in itertools.product(*lists)]


def _idle_keys(rows: list[dict[str, Any]], results: list[Result]) -> Iterator[str]:
    """Those whose values all give the same frames and measurements, whatever the other keys are."""
    for key in rows[0] if rows else ():
        groups: dict[str, dict[str, str]] = defaultdict(dict)
        for row, result in zip(rows, results, strict=True):
            if result.outcome is not None:
                others = repr({name: each for name, each in row.items() if name != key})
                groups[others][repr(row[key])] = f"{result.outcome}{result.values}"
        compared = [group for group in groups.values() if len(group) > 1]
        if compared and all(len(set(group.values())) == 1 for group in compared):
            yield key


def _table(rows: list[dict[str, Any]], results: list[Result]) -> "pd.DataFrame":
    import pandas as pd

    idle = [
        f"{key} has no effect: all its values give the same run. Does an entry have a value or "
        "an outline of its own?"
        for key in _idle_keys(rows, results)
    ]
    for line in idle:
        warnings.warn(line, stacklevel=3)
    table = pd.DataFrame([row | each.values for row, each in zip(rows, results, strict=True)])
    table["error"] = [each.error for each in results]
    table["warnings"] = ["\n".join(each.warnings + idle) or None for each in results]
    return table


def sweep(
    config: Config,
    values: Mapping[str, Iterable[Any]],
    measure: Measure,
    executor: Any = None,
    *,
    folder: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> "pd.DataFrame":
    """Runs `config` for every combination of `values`, such as `{"flow.rate": [100, 200]}`.

    `measure` turns a run into a dictionary of numbers. The table has a row for each combination,
    with the swept values, the measurements, and the columns `error` and `warnings`. A case that
    fails has its message in `error`.

    Each case takes one thread, and by default every CPU works. `executor` may be any
    `concurrent.futures.Executor`, or a Dask client. With a `folder`, the runs and results are kept
    there, and the same call goes on from them. A case is measured anew if `measure` has changed, or
    any default, captured value, global or function that it refers to. If one of those is an object
    or a module of your own, its changes cannot be seen, so the case is always measured anew.

    The config is read once. If a file or a model that it names changes after that, the cases that
    have not yet read it fail, and say so. Relative paths are the caller's, with any executor.
    """
    rows = _combinations(values)
    inputs = Inputs(config)
    cases = [inputs.case(row) for row in rows]
    keeper = Keeper(folder, measure)
    label = "sweeping" if progress else None
    results = results_of(cases, rows, keeper, {*values, *OWN_COLUMNS}, executor, label)
    keeper.finish()
    return _table(rows, results)
