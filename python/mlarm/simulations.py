"""Runs configs."""

import functools
import os
import threading
import weakref
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Self

from mlarm import _core
from mlarm.configs import Config, Source, source_of
from mlarm.errors import AccuracyError, InputError
from mlarm.run_file import Reals, read_only
from mlarm.runs import Run
from mlarm.scratch import ScratchFolder

Callback = Callable[["Simulation"], bool | None]


class Simulation:
    """A run that you advance piece by piece.

    `config` is a dictionary with the keys of a YAML config, or the path of one. `changes` replaces
    values in it, as in `{"flow.rate": 200}`. With `out` the frames go to that run file, which must
    be new unless `overwrite` or `resume` is set. `threads` is by default every CPU. With `verify`,
    the run is done again at a tighter tolerance; see `verdict`. With `strict`, a warning or a
    failed verdict makes `advance` raise AccuracyError when it is done.

    `close`, or the end of a `with` statement, frees the run file for others. Any thread may read
    the state, and then waits until the run is between two steps.
    """

    def __init__(
        self,
        config: Config | Source,
        changes: Mapping[str, Any] | None = None,
        *,
        out: str | os.PathLike[str] | None = None,
        overwrite: bool = False,
        resume: bool = False,
        verify: bool = False,
        threads: int | None = None,
        strict: bool = False,
    ) -> None:
        if overwrite and resume:
            raise InputError("give one of overwrite and resume")
        if threads is not None and threads < 1:
            raise InputError("threads: must be at least 1")
        self._source = source = source_of(config, changes)
        self._strict = strict
        self._busy = threading.Lock()
        self._advancer: int | None = None
        self._stop_asked = threading.Event()
        if_exists = "resume" if resume else "overwrite" if overwrite else "refuse"
        file = None if out is None else Path(out).absolute()
        self._is_closed = False
        # The garbage collector cannot see into the compiled part, so that must not own the flow.
        self._flow = source.flow and functools.partial(source.flow)
        self._session = _core.Session(
            *(source.text, source.file, source.changes, self._flow and weakref.proxy(self._flow)),
            *(file, if_exists, verify, threads or 0),
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stops the run, and frees its file and memory. It cannot be used after that."""
        self._is_closed = True
        if self._advancer != threading.get_ident():  # or else `advance` does it, as it returns
            with self._busy:
                self._session.close()

    @property
    def time(self) -> float:
        return self._session.time()

    @property
    def steps(self) -> int:
        """The number of steps so far."""
        return self._session.steps()

    @property
    def position(self) -> Reals:
        """Of the vesicles: [vesicles, points, 2]."""
        return read_only(self._session.position("vesicles"))

    @property
    def tension(self) -> Reals:
        """[vesicles, points]."""
        return read_only(self._session.tension())

    @property
    def tracers(self) -> Reals:
        """[tracers, 2]."""
        return read_only(self._session.tracers())

    @property
    def verdict(self) -> str | None:
        """With `verify`, a line that begins with `verify: holds` or `verify: fails`."""
        return self._session.verdict()

    def particles(self, kind: str) -> Reals:
        """The outlines of `rigid_bodies` or `drops`: [count, points, 2]. In three dimensions, the
        surfaces of any kind: [count, p + 1, 2p + 2, 3]."""
        return read_only(self._session.position(kind))

    def advance(
        self,
        duration: float | None = None,
        *,
        callback: Callback | None = None,
        progress: bool = True,
    ) -> bool:
        """Goes on for this long, or by default up to `time.end`. Returns False if it was stopped.

        `callback` is called with this simulation at each frame, and stops it by returning True.
        After that, Ctrl-C or an exception in the callback, the simulation can go on again. A
        progress bar appears once a second has passed. Raises RunFailure if no step succeeds.
        """
        if not self._busy.acquire(blocking=False):
            raise RuntimeError("this simulation is being advanced already")
        try:
            self._advancer = threading.get_ident()
            arrived = self._advance(duration, callback, progress)
            faults, verdict = self._session.warnings(), self.verdict if arrived else None
        finally:
            if self._is_closed:
                self._session.close()
            self._advancer = None
            self._stop_asked.clear()
            self._busy.release()
        faults += [verdict] if verdict and verdict.startswith("verify: fails") else []
        if self._strict and faults:
            raise AccuracyError("\n".join(faults))
        return arrived

    def stop(self) -> None:
        """Makes `advance` return. A callback or another thread may call it."""
        self._stop_asked.set()

    def _advance(self, duration: float | None, callback: Callback | None, progress: bool) -> bool:
        start = self.time
        span = self._session.end() - start if duration is None else duration
        bar = _progress_bar() if progress and span > 0 else None

        def poll() -> None:
            if bar is not None:
                bar.update(min(1.0, (self.time - start) / span) - bar.n)
            if self._stop_asked.is_set() or self._is_closed:
                self._session.stop()

        def at_frame() -> None:
            stops = callback is not None and callback(self)
            if stops or self._stop_asked.is_set() or self._is_closed:
                self._session.stop()

        try:
            return self._session.advance(duration, poll, at_frame if callback else None)
        finally:
            if bar is not None:
                bar.close()


def _progress_bar() -> Any:
    from tqdm.auto import tqdm  # it is slow to import, and a sweep's cases have no bar

    layout = "simulating: {percentage:3.0f} % |{bar}| {remaining} left"
    return tqdm(total=1.0, delay=1, leave=False, bar_format=layout)


def simulate(
    config: Config,
    changes: Mapping[str, Any] | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    resume: bool = False,
    verify: bool = False,
    threads: int | None = None,
    callback: Callback | None = None,
    progress: bool = True,
    strict: bool = False,
) -> Run:
    """Runs a config to its end, or until `callback` stops it, and returns the run.

    The arguments are those of `Simulation` and of its `advance`. Without `out`, the run file is a
    temporary one that lasts for as long as the result.
    """
    scratch = ScratchFolder() if out is None else None
    path = Path(out or "") if scratch is None else scratch.path / "run.h5"
    simulation = Simulation(
        config,
        changes,
        out=path,
        overwrite=overwrite,
        resume=resume,
        verify=verify,
        threads=threads,
        strict=strict,
    )
    fault = None
    with simulation:
        try:
            simulation.advance(callback=callback, progress=progress)
        except AccuracyError as error:
            fault = error
        verdict = simulation.verdict
    run = Run(path, flow=simulation._source.flow, threads=threads, verdict=verdict, keeps=scratch)
    if fault is not None:
        fault.run = run
        raise fault
    return run
