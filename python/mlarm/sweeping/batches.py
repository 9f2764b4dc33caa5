"""Runs many cases on an executor."""

from collections.abc import Generator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing
from typing import Any

from mlarm import _core
from mlarm.sweeping.cases import Keeper, Result, run_case
from mlarm.sweeping.inputs import Case
from mlarm.sweeping.stopping import StopSignal


def _result_of(future: Future[Result], uses_dask: bool) -> Result:
    try:
        fault = future.exception()
    except CancelledError as error:
        fault = error
    if uses_dask and isinstance(fault, CancelledError | OSError):  # a case keeps its own faults
        return Result({}, [], f"the scheduler was lost, or the case was cancelled ({fault!r})")
    return Result.of_fault(fault) if fault else future.result()


def _finished(
    cases: dict[int, Case], keeper: Keeper, taken: set[str], executor: Any
) -> Generator[tuple[int, Result], None, None]:
    """Runs the cases, and gives each as it ends. To close this stops all that have not."""
    with ExitStack() as stack:
        if executor is None:
            executor = stack.enter_context(ThreadPoolExecutor(_core.default_threads()))
        elif not isinstance(executor, Executor):
            executor = executor.get_executor(pure=False)
        uses_dask = type(executor).__module__.startswith("distributed.")
        stop, pending = StopSignal(uses_dask), {}
        try:
            for k, case in cases.items():
                job = (case, keeper.measure, keeper.run_file(case), taken, stop)
                pending[executor.submit(run_case, *job)] = k
            for future in as_completed(pending):
                yield pending[future], _result_of(future, uses_dask)
        finally:
            if left := [future for future in pending if not future.done()]:
                for future in reversed(left):
                    future.cancel()
                stop.send(getattr(executor, "_client", None), left)


def results_of(
    cases: list[Case],
    rows: list[dict[str, Any]],
    keeper: Keeper,
    taken: set[str],
    executor: Any,
    label: str | None,
) -> list[Result]:
    """Runs those that the keeper lacks. `rows` has each case's changes, `taken` is as for
    `run_case`, and `label` is that of a progress bar."""
    from tqdm.auto import tqdm

    # Equal cases would write one file, so the last stands for them all.
    last = {keeper.run_file(case) or k: k for k, case in enumerate(cases)}
    results = {k: kept for k in last.values() if (kept := keeper.kept(cases[k])) is not None}
    left = {k: cases[k] for k in last.values() if k not in results}
    with (
        closing(_finished(left, keeper, taken, executor)) as finished,
        tqdm(total=len(left), desc=label, delay=1, leave=False, disable=label is None) as bar,
    ):
        for k, result in finished:
            results[k] = result
            keeper.keep(cases[k], rows[k], result)
            bar.update()
    return [results[last[keeper.run_file(case) or k]] for k, case in enumerate(cases)]
