"""`mlarm.emulate`."""

import hashlib
import json
import math
import os
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits
from tqdm.auto import tqdm

from mlarm import _core
from mlarm.configs import Config
from mlarm.emulating.ranges import Ranges
from mlarm.emulating.search import Search
from mlarm.emulators import MOST_RUNS, Emulator, Record, Sample
from mlarm.errors import AccuracyWarning, InputError, RunFailure
from mlarm.picture_command import write_whole
from mlarm.run_file import Reals
from mlarm.sweeping.batches import results_of
from mlarm.sweeping.cases import Keeper, Measure, Result
from mlarm.sweeping.inputs import Inputs
from mlarm.sweeps import OWN_COLUMNS
from mlarm.yaml_text import parse


class _Plan:
    """The batches of points that earlier calls chose. A folder keeps them, so that its runs serve
    again on another machine, at another tolerance, or for another `measure`."""

    def __init__(self, folder: Path | None, inputs: Inputs, ranges: Ranges) -> None:
        self._file: Path | None = None
        self.batches: list[Reals] = []
        if folder is None:
            return
        name = hashlib.sha256(inputs.case(ranges.ends).name.encode()).hexdigest()[:20]
        self._file = folder / f"{name}.plan"
        try:
            stored = json.loads(self._file.read_text())
            if stored["format_version"] == 1:
                shape = (-1, len(ranges.keys))
                self.batches = [np.array(each, float).reshape(shape) for each in stored["batches"]]
        except (OSError, ValueError, KeyError, TypeError):
            pass  # the points are then chosen anew

    def add(self, points: Reals) -> None:
        self.batches.append(points)
        text = json.dumps({"format_version": 1, "batches": [x.tolist() for x in self.batches]})
        if self._file is not None:
            write_whole(self._file, lambda partial: partial.write_text(text))


def _sample_of(point: Reals, result: Result, names: list[str]) -> Sample:
    """`names` gets those of the first sound result, and all later ones must have them too."""
    values, error = result.values, result.error
    for name, value in values.items():
        if not isinstance(value, int | float) or not math.isfinite(value):
            error = f"measure: '{name}' is {value!r:.40}, and not a finite number"
        elif f"{name}_error" in values:
            raise InputError(f"measure: the name '{name}_error' is kept for the error of '{name}'")
    if error is None and not values:
        error = "measure: has given no measurement"
    if error is None:
        names += [] if names else list(values)
        if values.keys() != set(names):
            error = f"measure: has given {', '.join(values)}, but before {', '.join(names)}"
    numbers = {name: float(values[name]) for name in names if error is None}
    return Sample(point.tolist(), numbers, error, result.warnings)


def _shortfall(search: Search, tolerance: float) -> str:
    miss, worst = search.worst_miss(), search.worst_error()
    start = f"the emulator has not met its tolerance of {tolerance:g} in {len(search.points)} runs"
    if miss is None:
        return f"{start}, since too few were left to test it on. Raise most_runs"
    worst = max(miss, worst, key=lambda each: each.share)
    noise = 2 * math.sqrt(search.regressions[worst.measurement].settings.noise)
    remedy = "If it jumps or turns sharply there, keep the ranges on one side. "
    if noise > tolerance / 2:
        remedy += "If the runs themselves scatter that much, tighten time.tolerance. "
    return (
        f"{start}: {worst.measurement} errs by {worst.share:.2g} of its spread near "
        f"{search.ranges.words(worst.point)}. {remedy}Otherwise raise most_runs"
    )


def _faults(search: Search, samples: list[Sample], tolerance: float) -> Iterator[str]:
    if not search.meets(tolerance):
        yield _shortfall(search, tolerance)
    for verb, faulty in (
        ("failed", [(each, each.error) for each in samples if each.error]),
        ("warned", [(each, each.warnings[0]) for each in samples if each.warnings]),
    ):
        if faulty:
            place = search.ranges.words(np.array(faulty[0][0].point))
            yield f"{len(faulty)} of {len(samples)} runs {verb}, as at {place}: {faulty[0][1]}"
    for name, regression in search.regressions.items():
        if regression.is_constant:
            yield f"{name} is the same in all runs. Does the config use the keys?"


def _failure(ranges: Ranges, samples: list[Sample]) -> Exception:
    first = next(each for each in samples if each.error)
    kind = RunFailure if str(first.error).startswith("RunFailure") else InputError
    return kind(f"the runs fail, as at {ranges.words(np.array(first.point))}: {first.error}")


def _batch_size(executor: Any) -> int:
    """More at once would be chosen with too little known."""
    workers = sum(executor.nthreads().values()) if hasattr(executor, "nthreads") else 0
    return int(np.clip(workers or _core.default_threads(), 4, 16))


def _config_of(inputs: Inputs) -> dict[str, Any]:
    config = parse(inputs.text.replace("\t", " "))
    return dict(json.loads(json.dumps(config, default=str), parse_constant=str))


def emulate(
    config: Config,
    ranges: Mapping[str, tuple[float, float]],
    measure: Measure,
    tolerance: float = 1e-2,
    executor: Any = None,
    folder: str | os.PathLike[str] | None = None,
    *,
    most_runs: int | None = None,
    batch: int | None = None,
    progress: bool = True,
) -> Emulator:
    """Learns how the numbers that `measure` gives depend on up to six keys of a config.

    `ranges` is such as `{"flow.rate": (10, 200)}`. Runs are added, `batch` at a time, where the
    error is largest. That ends once the last unseen runs have been predicted to `tolerance`, as a
    share of each measurement's spread, and no stated error exceeds it. If `most_runs` are spent
    first, or a run fails or warns, an AccuracyWarning says so, and the emulator keeps it.

    `measure`, `executor` and `folder` are as for `mlarm.sweep`.
    """
    search = Search(Ranges(ranges))
    keys = search.ranges.keys
    most_runs = 20 + 60 * len(keys) if most_runs is None else most_runs
    if not 1e-4 <= tolerance < 1:
        raise InputError(f"tolerance: must be at least 1e-4, and below 1, but is {tolerance}")
    if not search.first_runs <= most_runs <= MOST_RUNS:
        raise InputError(f"most_runs: must be from {search.first_runs} to {MOST_RUNS}")
    if batch is not None and batch < 1:
        raise InputError("batch: must be at least 1")
    if not callable(measure):
        raise InputError("measure: must be a function from a run to a dictionary of numbers")
    inputs, keeper = Inputs(config), Keeper(folder, measure)
    plan = _Plan(keeper.folder, inputs, search.ranges)
    planned = iter(plan.batches.copy())
    samples: list[Sample] = []
    names: list[str] = []
    with tqdm(desc="emulating", unit=" runs", delay=1, leave=False, disable=not progress) as bar:
        while len(samples) < most_runs and not search.meets(tolerance):
            if (points := next(planned, None)) is None:
                count = max(batch or _batch_size(executor), search.first_runs - len(samples))
                with threadpool_limits(1):  # the matrices are small
                    plan.add(points := search.next_points(min(count, most_runs - len(samples))))
            points = points[: most_runs - len(samples)]
            rows = [dict(zip(keys, point, strict=True)) for point in points.tolist()]
            cases, taken = [inputs.case(row) for row in rows], {*keys, *OWN_COLUMNS}
            results = results_of(cases, rows, keeper, taken, executor, None)
            new = [_sample_of(x, each, names) for x, each in zip(points, results, strict=True)]
            samples += new
            with threadpool_limits(1):
                search.learn(points, [each.values or None for each in new])
            if not search.regressions and (not names or len(samples) >= most_runs):
                raise _failure(search.ranges, samples)
            if search.regressions:
                bar.set_postfix_str(f"error {search.worst_error().share:.2g}", refresh=False)
            bar.update(len(new))
    keeper.finish()
    miss = search.worst_miss()
    record = Record(
        _core.version,
        _config_of(inputs),
        search.ranges.ends,
        float(tolerance),
        None if miss is None else float(miss.share),
        list(_faults(search, samples, tolerance)),
        samples,
        {name: each.settings for name, each in search.regressions.items()},
        {name: each.calibration for name, each in search.regressions.items()},
    )
    for line in record.warnings:
        warnings.warn(line, AccuracyWarning, stacklevel=2)
    return Emulator(record)
