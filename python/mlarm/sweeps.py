"""Runs a config for every combination of some values."""

import functools
import hashlib
import itertools
import json
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from pathlib import Path
from types import CodeType
from typing import TYPE_CHECKING, Any

from mlarm import _core
from mlarm.configs import Config, Source, plain, source_of
from mlarm.errors import InputError
from mlarm.hooks import gathered_warnings
from mlarm.runs import Run
from mlarm.simulations import simulate

if TYPE_CHECKING:
    import pandas as pd

Measure = Callable[[Run], Mapping[str, Any]]
OWN_COLUMNS = ("error", "warnings")


@dataclass(frozen=True)
class Result:
    values: dict[str, Any]
    warnings: list[str]
    error: str | None = None


def _run_case(
    config: Config,
    changes: dict[str, Any],
    measure: Measure,
    out: Path | None,
    stopped: threading.Event | None,
) -> Result:
    with gathered_warnings() as lines:
        try:
            run = simulate(
                config,
                changes,
                out=out,
                resume=out is not None,
                threads=1,
                progress=False,
                callback=None if stopped is None else lambda _: stopped.is_set(),
            )
            if stopped is not None and stopped.is_set():
                return Result({}, lines, "interrupted")
            values = plain(dict(measure(run)), "measure")
            if taken := values.keys() & {*changes, *OWN_COLUMNS}:
                raise InputError(f"measure: the table has a column '{taken.pop()}' already")
            return Result(values, lines)
        except Exception as error:
            return Result({}, lines, f"{type(error).__name__}: {error}")


def _code_text(function: object) -> str:
    """Text that changes when a function's own code does."""
    if isinstance(function, functools.partial):
        return f"{_code_text(function.func)}{function.args}{function.keywords}"
    code = getattr(function, "__code__", function)
    if isinstance(code, frozenset):
        return repr(sorted(map(repr, code)))
    if not isinstance(code, CodeType):
        return type(code).__qualname__ if callable(code) else repr(code)
    return f"{code.co_code.hex()}{code.co_names}{[_code_text(each) for each in code.co_consts]}"


def _named_files(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        yield from (str(value[key]) for key in ("file",) if key in value)
        yield from _named_files(list(value.values()))
    elif isinstance(value, list):
        for each in value:
            yield from _named_files(each)


def _case_name(source: Source, changes: dict[str, Any]) -> str:
    """It differs if the config does, or a file that it names."""
    from mlarm.yaml_text import parse

    if source.flow is not None:
        raise InputError("folder: cannot tell whether a flow that is a function has changed")
    text = source.file.read_bytes() if source.text is None else source.text.encode()
    digest = hashlib.sha256(text + repr((source.changes, _core.version)).encode())
    changed = [{key.rpartition(".")[2]: plain(value, key)} for key, value in changes.items()]
    for name in _named_files([parse(text.decode(errors="replace")), changed]):
        file = source.file.parent / name
        digest.update(file.read_bytes() if file.is_file() else b"")
    return digest.hexdigest()[:20]


class _Keeper:
    """The run files and results in a sweep's folder. Without a folder it keeps nothing."""

    def __init__(
        self, folder: Path | None, config: Config, cases: list[dict[str, Any]], measure: Measure
    ) -> None:
        self._measure = hashlib.sha256(_code_text(measure).encode()).hexdigest()
        self.runs: list[Path | None] = [None] * len(cases)
        if folder is not None:
            folder.mkdir(parents=True, exist_ok=True)
            self.runs = [folder / f"{_case_name(source_of(config, c), c)}.h5" for c in cases]

    def kept(self, case: int) -> Result | None:
        run = self.runs[case]
        if run is None or not run.with_suffix(".json").exists():
            return None
        try:
            record = json.loads(run.with_suffix(".json").read_text())
            is_current = (record["format_version"], record["measure"]) == (1, self._measure)
            return Result(**record["result"]) if is_current else None
        except (ValueError, KeyError, TypeError):
            return None  # the case is then measured again

    def keep(self, case: int, changes: dict[str, Any], result: Result) -> None:
        run = self.runs[case]
        if run is None or result.error is not None:
            return
        record = {"format_version": 1, "changes": plain(changes, ""), "measure": self._measure}
        run.with_suffix(".partial").write_text(json.dumps({**record, "result": asdict(result)}))
        run.with_suffix(".partial").replace(run.with_suffix(".json"))


def _combinations(values: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    for key, each in values.items():
        if isinstance(each, str | Mapping) or not isinstance(each, Iterable):
            raise InputError(f"{key}: needs a list of values to sweep over")
    return [dict(zip(values, row, strict=True)) for row in itertools.product(*values.values())]


def _table(cases: list[dict[str, Any]], results: list[Result]) -> "pd.DataFrame":
    import pandas as pd

    table = pd.DataFrame([case | each.values for case, each in zip(cases, results, strict=True)])
    table["error"] = [each.error for each in results]
    table["warnings"] = ["\n".join(each.warnings) or None for each in results]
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
    there, and the same call goes on from them.
    """
    from tqdm.auto import tqdm

    cases = _combinations(values)
    if not isinstance(config, Mapping):
        config = Path(config).absolute()
        if not config.is_file():
            raise InputError(f"{config}: there is no such file")
    keeper = _Keeper(None if folder is None else Path(folder).absolute(), config, cases, measure)
    results = {k: kept for k in range(len(cases)) if (kept := keeper.kept(k)) is not None}
    with ExitStack() as stack:
        stopped = threading.Event() if executor is None else None
        if executor is None:
            executor = stack.enter_context(ThreadPoolExecutor(_core.default_threads()))
        elif not isinstance(executor, Executor):
            executor = executor.get_executor(pure=False)
        twins = {run or k: k for k, run in enumerate(keeper.runs) if k not in results}
        pending = {
            executor.submit(_run_case, config, cases[k], measure, keeper.runs[k], stopped): k
            for k in twins.values()
        }
        stack.callback(lambda: [future.cancel() for future in pending])
        if stopped is not None:
            stack.callback(stopped.set)
        bar = tqdm(total=len(pending), desc="sweeping", delay=1, leave=False, disable=not progress)
        for future in as_completed(pending):
            k, fault = pending[future], future.exception()
            results[k] = (
                Result({}, [], f"{type(fault).__name__}: {fault}") if fault else future.result()
            )
            keeper.keep(k, cases[k], results[k])
            bar.update()
        bar.close()
    ordered = [results.get(k) or results[twins[run or k]] for k, run in enumerate(keeper.runs)]
    return _table(cases, ordered)
