"""Reads outlines from drawings, masks, ImageJ selections and RT-DC files."""

import importlib
import logging
import math
import os
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from mlarm.errors import InputError
from mlarm.outlines.request import UNITS, Request
from mlarm.run_file import Reals

__all__ = ["UNITS", "is_foreign", "read_outlines"]

LOG = logging.getLogger("mlarm")
# The module that reads each suffix. Each is imported when it is needed.
READERS = {
    ".dxf": "dxf",
    ".svg": "svg",
    **dict.fromkeys((".png", ".tif", ".tiff", ".bmp", ".gif", ".jpg", ".jpeg", ".webp"), "mask"),
    **dict.fromkeys((".roi", ".zip"), "imagej"),
    ".rtdc": "rtdc",
}
# The options that only some of them heed.
HEEDED = {
    "layer": ("dxf", "svg"),
    "units": ("dxf", "svg", "rtdc"),
    "join": ("dxf", "svg"),
    "invert": ("mask",),
    "frame": ("mask", "rtdc"),
}


def is_foreign(path: Path) -> bool:
    return path.suffix.lower() in READERS


def read_outlines(
    path: str | os.PathLike[str],
    *,
    walls: bool = True,
    layer: str | None = None,
    units: str | None = None,
    scale: float = 1,
    join: float | None = None,
    invert: bool = False,
    frame: int | None = None,
    fluid_at: Sequence[float] | None = None,
    tell: Callable[[str], None] = LOG.warning,
) -> list[Reals]:
    """The closed outlines in a file, each [points, 2] with its first point repeated at the end.

    The options are the keys beside `file` in a config; see docs/shapes.md. Without `walls`, a
    mask shows cells. `tell` hears each choice that is made for you. Raises InputError.
    """
    file = Path(path)
    if not is_foreign(file):
        raise InputError(f"{file}: its name must end in one of {', '.join(READERS)}")
    if not file.is_file():
        raise InputError(f"{file}: there is no such file")
    reader = READERS[file.suffix.lower()]
    request = Request(file, walls, layer, units, scale, join, invert, frame, tell)
    for name, readers in HEEDED.items():
        given = getattr(request, name)
        if given is not None and given is not False and reader not in readers:
            raise request.fault(f"'{name}' does not apply to such a file")
    if not 0 < scale < math.inf or (join is not None and not 0 < join < math.inf):
        raise request.fault("'scale' and 'join' must be positive")
    with file.open("rb") as start:
        if start.read(64).startswith(b"version https://git-lfs"):
            raise request.fault("is a Git LFS pointer, and not the file itself; run 'git lfs pull'")
    module = importlib.import_module(f"mlarm.outlines.{reader}")
    try:
        outlines: list[Reals] = module.read(request)
    except InputError:
        raise
    except Exception as error:  # each library has its own ways to fail on a damaged file
        raise request.fault(f"damaged, or not what its name says: {error!r}") from error
    if not outlines:
        raise request.fault("holds no closed outline")
    if not all(np.isfinite(each).all() for each in outlines):
        raise request.fault("has a point that is not finite")
    from mlarm.outlines.regions import around, note_obstacles

    if fluid_at is not None:
        outlines = around(outlines, fluid_at, request)
    elif walls and reader in ("dxf", "svg"):
        note_obstacles(outlines, request)
    closed = (each if (each[0] == each[-1]).all() else [*each, each[0]] for each in outlines)
    return [np.ascontiguousarray(each, np.float64) for each in closed]
