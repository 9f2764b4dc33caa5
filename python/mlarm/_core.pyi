from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Reals = NDArray[np.float64]
_Flow = Callable[[_Reals, float], ArrayLike]

version: str

class Session:
    def __init__(
        self,
        text: str | None,
        file: Path,
        changes: list[str],
        flow: _Flow | None,
        out: Path | None,
        if_exists: str,
        verify: bool,
        threads: int,
    ) -> None: ...
    def advance(
        self,
        duration: float | None,
        poll: Callable[[], None],
        on_frame: Callable[[], None] | None,
    ) -> bool: ...
    def stop(self) -> None: ...
    def time(self) -> float: ...
    def end(self) -> float: ...
    def steps(self) -> int: ...
    def position(self, kind: str, /) -> _Reals: ...
    def tension(self) -> _Reals: ...
    def tracers(self) -> _Reals: ...
    def warnings(self) -> list[str]: ...
    def verdict(self) -> str | None: ...

def run_command(name: str, words: list[str], /) -> int: ...
def check_run_file(path: Path, /) -> None: ...
def default_threads() -> int: ...
def table_names() -> list[str]: ...
def table(
    path: Path,
    flow: _Flow | None,
    name: str,
    start: float,
    end: float,
    across: str,
    bins: int,
    mean: bool,
    kind: str,
    threads: int,
) -> str: ...
def field(
    path: Path, flow: _Flow | None, frame: int, grid: int, box: list[float], threads: int
) -> _Reals: ...
