"""A run file as arrays, tables and pictures."""

import io
import math
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py

from mlarm import _core
from mlarm.errors import InputError
from mlarm.hooks import Flow
from mlarm.run_file import Reals, open_run, read_only
from mlarm.run_identity import RunIdentity
from mlarm.scratch import ScratchFolder
from mlarm.space_file import kinds_in

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.animation import FuncAnimation
    from matplotlib.axes import Axes

OVER_TIME = re.compile(
    r"/(time|tension|wall_load|pressure_drop|flow_rate|mean_velocity|row_offset"
    r"|(\w+/)?(position|shift|winding))"
)
OVER_TIME_IN_SPACE = re.compile(
    r"/(time|pressure_drop|flow_rate|row_offset"
    r"|\w+/(position|solved|velocity|pressure|degree|stresslet))"
)


@dataclass(frozen=True)
class Field:
    """The fluid on a grid. Each array is [rows, columns], and is NaN where there is no fluid."""

    x: Reals
    y: Reals
    u: Reals
    v: Reals
    pressure: Reals
    vorticity: Reals


@dataclass(frozen=True)
class PlaneField(Field):
    """The fluid on a plane in three dimensions. `vorticity` is that about the plane's normal."""

    z: Reals
    w: Reals
    vorticity_x: Reals
    vorticity_y: Reals
    vorticity_z: Reals


def _given_or_new(axes: "Axes | None") -> "Axes":
    from matplotlib import pyplot

    return axes or pyplot.subplots(layout="constrained")[1]


class Run:
    """A run file. Nothing large is read until it is asked for, and `read` takes single frames."""

    space_kinds: Sequence[str] | None = None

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
        with open_run(self.path) as file:
            self.time: Reals = read_only(file["time"][:])  # [frames]
            self.steps = int(file.attrs["steps"])
            self.warnings: list[str] = _text(file.attrs.get("warnings", "")).splitlines()
            self._config = _text(file.attrs["config"])
            self.space_kinds = kinds_in(file)  # those that it has, if it has three dimensions
            self._identity = RunIdentity(file)

    @property
    def dimension(self) -> int:
        return 2 if self.space_kinds is None else 3

    def __repr__(self) -> str:
        return f"<Run of {len(self.time)} frames, to t = {self.time[-1]:g}, in {self.path}>"

    def __getstate__(self) -> dict[str, Any]:
        """A run in a temporary file takes that file's content along."""
        cached = {key for key in vars(self) if isinstance(vars(Run).get(key), cached_property)}
        state = {key: value for key, value in vars(self).items() if key not in cached}
        return state | {"_keeps": None if self._keeps is None else self.path.read_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, time=read_only(state["time"]))
        if isinstance(content := self._keeps, bytes):
            self._keeps = scratch = ScratchFolder()
            self.path = scratch.path / self.path.name
            self.path.write_bytes(content)

    @contextmanager
    def _open(self) -> Iterator[h5py.File]:
        try:
            with open_run(self.path) as file:
                if not self._identity.fits(file):
                    raise InputError(
                        f"{self.path}: has been replaced by another run; mlarm.open reads that"
                    )
                yield file
        except FileNotFoundError as error:
            raise InputError(f"{self.path}: has been removed") from error
        except OSError as error:
            raise InputError(f"{self.path}: damaged: {error}") from error

    @contextmanager
    def _own_path(self) -> Iterator[Path]:
        """For a reader that opens the file itself. It is checked before and afterwards."""
        with self._open():
            pass
        yield self.path
        with self._open():
            pass

    def read(self, name: str, frames: int | slice | None = None) -> Reals:
        """An array of the file, such as `position` or `drops/position`. Of one that runs over
        time, it can take some frames."""
        rows = range(len(self.time))[slice(None) if frames is None else frames]
        with self._open() as file:
            if not isinstance(file.get(name), h5py.Dataset):
                raise InputError(f"{self.path}: has no array '{name}'")
            if not (OVER_TIME_IN_SPACE if self.dimension == 3 else OVER_TIME).fullmatch(
                file[name].name
            ):
                if frames is not None:
                    raise InputError(f"{self.path}: '{name}' is not an array over time")
                values: Reals = file[name][()]
            elif isinstance(rows, int):
                values = file[name][rows]
            else:
                rising = rows if rows.step > 0 else rows[::-1]
                values = file[name][rising.start : rising.stop : rising.step]
                values = values if rows.step > 0 else values[::-1]
        return values

    @cached_property
    def position(self) -> Reals:
        """Of the vesicles: [frames, vesicles, points, 2]. In three dimensions, see `particles`."""
        if self.dimension == 3:
            return self.particles("vesicles")
        return read_only(self.read("position"))

    @cached_property
    def tension(self) -> Reals:
        """[frames, vesicles, points]."""
        return read_only(self.read("tension"))

    @cached_property
    def tracers(self) -> Reals:
        """[frames, tracers, 2]."""
        return read_only(self.read("tracers/position"))

    @cached_property
    def walls(self) -> list[Reals]:
        """The points of each wall, [points, 2]."""
        with self._open() as file:
            return [read_only(file[f"walls/{k}"][:]) for k in range(len(file.get("walls", [])))]

    @cached_property
    def config(self) -> dict[str, Any]:
        """As it was run, with its defaults filled in."""
        from mlarm.yaml_text import parse

        return dict(parse(self._config))

    def particles(self, kind: str) -> Reals:
        """The outlines of `rigid_bodies` or `drops`: [frames, count, points, 2]. In three
        dimensions, the surfaces of any kind: [frames, count, p + 1, 2p + 2, 3]."""
        if self.space_kinds is not None:
            if kind not in self.space_kinds:
                others = ", ".join(self.space_kinds) or "only fluid"
                raise InputError(f"{self.path}: has no {kind}, but {others}")
            return read_only(self.read(f"{kind}/position"))
        _core.check_kind(kind)
        return self.position if kind == "vesicles" else read_only(self.read(f"{kind}/position"))

    def table(
        self,
        name: str,
        *,
        start: float = -math.inf,
        end: float = math.inf,
        mean: bool = False,
        across: str = "",
        bins: int = 50,
        kind: str = "",
        population: int | None = None,
    ) -> "pd.DataFrame":
        """A table of `analyze`, such as `motion` or `viscosity`, from `start` to `end`.

        With `mean`, a row for each quantity gives its mean and standard error. `population` picks
        the particles for `distribution`, `layers` and `haematocrit`. Their `kind` is by default the
        vesicles, or in three dimensions the first that the run has.
        """
        import pandas as pd

        if name == "field":
            return pd.DataFrame({key: each.ravel() for key, each in vars(self.field()).items()})
        if name not in _core.table_names() and self.dimension == 2:
            raise InputError(
                f"no table '{name}'; the choices are: {', '.join(_core.table_names())}"
            )
        if not 1 <= bins <= 100_000:
            raise InputError("bins: must be from 1 to 100,000")
        if population is not None and population < 1:
            raise InputError("population: is counted from 1")
        options = (start, end, across, bins, mean, kind, population or 0)
        with self._own_path() as path:
            text = _core.table(path, self._flow, name, *options, self._threads)
        table = pd.read_csv(io.StringIO(text))
        if mean and "quantity" not in table:
            raise InputError(f"mean: is for viscosity, flow and haematocrit, not for {name}")
        if name in ("vesicles", "walls"):
            rounding = 1e-9 * self.time[-1]
            table = table[table["time"].between(start - rounding, end + rounding)]
        return table.set_index("quantity") if mean else table

    def field(
        self, frame: int = -1, grid: int = 100, box: Sequence[float] = (), plane: str = ""
    ) -> Field:
        """The fluid at a frame, on `grid` points a side. `box` is (x0, y0, x1, y1).

        In three dimensions it is a PlaneField. `plane` is then such as "z=0" or "y", and `box` is
        in the two other coordinates.
        """
        if not 2 <= grid <= 2000:
            raise InputError("grid: must be from 2 to 2,000")
        if self.dimension == 3:
            with self._own_path() as path:
                values, normal = _core.plane_field(
                    path, frame, grid, list(box), plane, self._threads
                )
            x, y, z, u, v, w, pressure, *curl = values.transpose(2, 0, 1)
            return PlaneField(x, y, u, v, pressure, curl[normal], z, w, *curl)
        if plane:
            raise InputError("plane: is for a run in three dimensions")
        with self._own_path() as path:
            values = _core.field(path, self._flow, frame, grid, list(box), self._threads)
        return Field(*values.transpose(2, 0, 1))

    def snapshot(self, frame: int = -1, axes: "Axes | None" = None) -> "Axes":
        """Draws a frame, on new axes unless some are given."""
        from mlarm.snapshot import scene_of

        index = range(len(self.time))[frame]
        with self._own_path() as path:
            return scene_of(path, slice(index, index + 1), _given_or_new(axes)).axes

    def plot(self, column: str, axes: "Axes | None" = None) -> "Axes":
        """Plots a column against time, such as `angle`, `pressure_drop` or `drops.deformation`."""
        from mlarm.columns import draw_column, table_of

        table = self.table(table_of(column, self.space_kinds))
        axes = _given_or_new(axes)
        draw_column(axes, column, {name: table[name].to_numpy(float) for name in table})
        axes.set_xlabel("time")
        return axes

    def movie(self, axes: "Axes | None" = None) -> "FuncAnimation":
        """An animation of up to 300 frames. Use its `save`, or in a notebook its `to_jshtml`."""
        from matplotlib.animation import FuncAnimation

        from mlarm.movie import MOST_FRAMES
        from mlarm.snapshot import scene_of

        stride = -(-len(self.time) // MOST_FRAMES)
        with self._own_path() as path:
            scene = scene_of(path, slice(None, None, stride), _given_or_new(axes))
        return FuncAnimation(scene.figure, scene.show, len(scene.run.time), interval=67)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Copies the run file, which must not exist there yet."""
        with self._own_path() as own, own.open("rb") as source, Path(path).open("xb") as copy:
            shutil.copyfileobj(source, copy)


def _text(value: object) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def open(path: str | os.PathLike[str], *, flow: Flow | None = None) -> Run:
    """Opens a run file. If its flow was a function, give that again for fields and viscosities."""
    return Run(path, flow=flow)
