"""What the compiled part calls."""

import logging
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mlarm.errors import AccuracyWarning, InputError
from mlarm.outlines import is_foreign
from mlarm.outlines import read_outlines as read_foreign
from mlarm.run_file import Reals

Flow = Callable[[Reals, float], ArrayLike]

_own = threading.local()


@contextmanager
def gathered_warnings() -> Iterator[list[str]]:
    """Keeps this thread's warnings in a list, and drops its notices."""
    outer = getattr(_own, "lines", None)
    _own.lines = []
    try:
        yield _own.lines
    finally:
        _own.lines = outer


@contextmanager
def polled_by(check: Callable[[], None]) -> Iterator[None]:
    """This thread's long work calls `check` now and then, and ends if that raises."""
    outer = getattr(_own, "check", None)
    _own.check = check
    try:
        yield
    finally:
        _own.check = outer


def poll() -> None:
    if (check := getattr(_own, "check", None)) is not None:
        check()


def tell(notice: bytes) -> None:
    text, lines = notice.decode(errors="replace"), getattr(_own, "lines", None)
    is_warning = text.startswith("warning: ")
    if lines is not None:
        lines += [text.removeprefix("warning: ")] if is_warning else []
    elif is_warning:
        warnings.warn(text.removeprefix("warning: "), AccuracyWarning, stacklevel=4)
    else:
        logging.getLogger("mlarm").warning("note: %s", text)


def data_folder() -> Path:
    return Path(__file__).parent


def flow_at(flow: Flow, points: Reals, time: float) -> Reals:
    if len(points) == 0:
        return points
    velocity = np.ascontiguousarray(flow(points, time), np.float64)
    if velocity.shape != points.shape:
        raise InputError(f"flow: gave the shape {velocity.shape} for points of {points.shape}")
    if not np.isfinite(velocity).all():
        raise InputError(f"flow: gave a velocity that is not finite, at t = {time:g}")
    return velocity


def read_outlines(path: Path, walls: bool, options: dict[str, Any]) -> list[Reals] | str | None:
    """The outlines, or the fault, or nothing if the compiled part reads such a file itself."""
    if not is_foreign(path):
        return None
    try:
        return read_foreign(path, walls=walls, tell=lambda text: tell(text.encode()), **options)
    except InputError as error:
        return str(error)


def plot(script: str, arguments: list[str]) -> int:
    module = f"mlarm.{script.removesuffix('.py')}"
    words = [word for word in arguments if not word.startswith("--analyze=")]
    return subprocess.run([sys.executable, "-P", "-m", module, *words], check=False).returncode
