"""Tells the cases of a sweep to stop, wherever they run."""

import math
import tempfile
import time
import uuid
from concurrent.futures import Future
from pathlib import Path
from typing import Any


class StopSignal:
    """A copy of it goes to each case. On this machine the signal is a file, and for Dask an event
    at the scheduler."""

    def __init__(self, uses_dask: bool) -> None:
        self._name = f"mlarm-stop-{uuid.uuid4().hex}"
        self._file = Path(tempfile.gettempdir(), self._name)
        self._uses_dask = uses_dask
        self._asked_at = -math.inf

    def send(self, client: Any, running: list[Future[Any]]) -> None:
        if self._uses_dask:
            from distributed import Event

            if client.status == "running":
                Event(self._name, client).set()
            return

        def tidy(_: object) -> None:
            if all(future.done() for future in running):
                self._file.unlink(missing_ok=True)

        self._file.touch()
        tidy(None)
        for future in running:
            future.add_done_callback(tidy)

    def _was_sent(self) -> bool:
        if not self._uses_dask:
            return self._file.exists()
        from distributed import Event

        if time.monotonic() < self._asked_at + 1:  # each question is a message to the scheduler
            return False
        self._asked_at = time.monotonic()
        return bool(Event(self._name).is_set())

    def check(self) -> None:
        if self._was_sent():
            raise InterruptedError("the sweep was stopped")
