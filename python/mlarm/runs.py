"""A run file as arrays, tables and pictures."""

import io
import math
import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py

from mlarm import _core
from mlarm.errors import InputError
from mlarm.hooks import Flow
from mlarm.run_file import Reals, read_run

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.animation import FuncAnimation
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Field:
    """The fluid on a grid. Each array is [rows, columns], and is NaN where there is no fluid."""

    x: Reals
    y: Reals
    u: Reals
    v: Reals
    pressure: Reals
    vorticity: Reals


def _given_or_new(axes: "Axes | None") -> "Axes":
    from matplotlib import pyplot

    return axes or pyplot.subplots(layout="constrained")[1]


class Run:
    """A run file. Nothing large is read until it is asked for, and `read` takes single frames."""

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        flow: Flow | None = None,
        threads: int | None = None,
        verdict: str | None = None,
        keeps: object = None,
    ) -> None:
        self.path = Path(path).absolute()
        self.verdict = verdict  # of `verify`, if that was asked for
        self._flow, self._threads, self._keeps = flow, threads or 0, keeps
        _core.check_run_file(self.path)
        with self._open() as file:
            self.time: Reals = file["time"][:]  # [frames]
            self.steps = int(file.attrs["steps"])
            self.warnings: list[str] = _text(file.attrs.get("warnings", "")).splitlines()
            self._config = _text(file.attrs["config"])

    def __repr__(self) -> str:
        return f"<Run of {len(self.time)} frames, to t = {self.time[-1]:g}, in {self.path}>"

    def _open(self) -> h5py.File:
        return h5py.File(self.path, "r", locking=False)

    def read(self, name: str, frames: int | slice | None = None) -> Reals:
        """An array over time, such as `position` or `drops/position`, or some of its frames."""
        rows = range(len(self.time))[slice(None) if frames is None else frames]
        try:
            with self._open() as file:
                if not isinstance(file.get(name), h5py.Dataset):
                    raise InputError(f"{self.path}: has no array '{name}'")
                if isinstance(rows, int):
                    values: Reals = file[name][rows]
                else:
                    rising = rows if rows.step > 0 else rows[::-1]
                    values = file[name][rising.start : rising.stop : rising.step]
                    values = values if rows.step > 0 else values[::-1]
        except OSError as error:
            raise InputError(f"{self.path}: damaged: {error}") from error
        return values

    @cached_property
    def position(self) -> Reals:
        """Of the vesicles: [frames, vesicles, points, 2]."""
        return self.read("position")

    @cached_property
    def tension(self) -> Reals:
        """[frames, vesicles, points]."""
        return self.read("tension")

    @cached_property
    def tracers(self) -> Reals:
        """[frames, tracers, 2]."""
        return self.read("tracers/position")

    @cached_property
    def walls(self) -> list[Reals]:
        """The points of each wall, [points, 2]."""
        with self._open() as file:
            return [file[f"walls/{k}"][:] for k in range(len(file.get("walls", [])))]

    @cached_property
    def config(self) -> dict[str, Any]:
        """As it was run, with its defaults filled in."""
        from mlarm.yaml_text import parse

        return dict(parse(self._config))

    def particles(self, kind: str) -> Reals:
        """The outlines of `rigid_bodies` or `drops`: [frames, count, points, 2]."""
        return self.read(f"{kind}/position")

    def table(
        self,
        name: str,
        *,
        start: float = -math.inf,
        end: float = math.inf,
        mean: bool = False,
        across: str = "",
        bins: int = 50,
        kind: str = "vesicles",
    ) -> "pd.DataFrame":
        """A table of `analyze`, such as `motion` or `viscosity`, from `start` to `end`.

        With `mean`, a row for each quantity gives its mean and standard error.
        """
        import pandas as pd

        if name == "field":
            return pd.DataFrame({key: each.ravel() for key, each in vars(self.field()).items()})
        if name not in _core.table_names():
            raise InputError(
                f"no table '{name}'; the choices are: {', '.join(_core.table_names())}"
            )
        if not 1 <= bins <= 100_000:
            raise InputError("bins: must be from 1 to 100,000")
        options = (start, end, across, bins, mean, kind)
        text = _core.table(self.path, self._flow, name, *options, self._threads)
        table = pd.read_csv(io.StringIO(text))
        if mean and "quantity" not in table:
            raise InputError(f"mean: is for viscosity, flow and haematocrit, not for {name}")
        if name in ("vesicles", "walls"):
            rounding = 1e-9 * self.time[-1]
            table = table[table["time"].between(start - rounding, end + rounding)]
        return table.set_index("quantity") if mean else table

    def field(self, frame: int = -1, grid: int = 100, box: Sequence[float] = ()) -> Field:
        """The fluid at a frame, on `grid` points a side. `box` is (x0, y0, x1, y1)."""
        if not 2 <= grid <= 2000:
            raise InputError("grid: must be from 2 to 2,000")
        values = _core.field(self.path, self._flow, frame, grid, list(box), self._threads)
        return Field(*values.transpose(2, 0, 1))

    def snapshot(self, frame: int = -1, axes: "Axes | None" = None) -> "Axes":
        """Draws a frame, on new axes unless some are given."""
        from mlarm.snapshot import Scene

        index = range(len(self.time))[frame]
        return Scene(read_run(self.path, slice(index, index + 1)), _given_or_new(axes)).axes

    def plot(self, column: str, axes: "Axes | None" = None) -> "Axes":
        """Plots a column against time, such as `angle`, `pressure_drop` or `drops.deformation`."""
        from mlarm.plot import draw_column, table_of

        table = self.table(table_of(column))
        axes = _given_or_new(axes)
        draw_column(axes, column, {name: table[name].to_numpy(float) for name in table})
        axes.set_xlabel("time")
        return axes

    def movie(self, axes: "Axes | None" = None) -> "FuncAnimation":
        """An animation of up to 300 frames. Use its `save`, or in a notebook its `to_jshtml`."""
        from matplotlib.animation import FuncAnimation

        from mlarm.movie import MOST_FRAMES
        from mlarm.snapshot import Scene

        stride = -(-len(self.time) // MOST_FRAMES)
        scene = Scene(read_run(self.path, slice(None, None, stride)), _given_or_new(axes))
        return FuncAnimation(scene.figure, scene.show, len(scene.run.time), interval=67)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Copies the run file, which must not exist there yet."""
        with self.path.open("rb") as source, Path(path).open("xb") as copy:
            shutil.copyfileobj(source, copy)


def _text(value: object) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def open(path: str | os.PathLike[str], *, flow: Flow | None = None) -> Run:
    """Opens a run file. If its flow was a function, give that again for fields and viscosities."""
    return Run(path, flow=flow)
