"""Reads a run file, and measures its curves. Points are complex numbers, x + iy."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Reals = NDArray[np.float64]

NEWEST_FORMAT = 2


@dataclass(frozen=True)
class Frames:
    """Some or all frames of a run, in memory. `mlarm.Run` is the whole file, with its tables."""

    time: Reals  # [frames]
    position: Points  # [frames, vesicles, points]
    tension: Reals  # [frames, vesicles, points]
    walls: list[Points]  # the enclosing one first, or a periodic channel's lower and upper side
    wall_torque: Reals  # [frames, walls]
    material: Reals  # [vesicles, 3]: perimeter, reduced area, bending rigidity
    exact_share: float
    contacts: int
    steps: int = 0
    wall_velocity: tuple[Points, ...] = ()  # at each wall's points; older files have none
    # [frames, 2]: the two translations by which a periodic domain repeats. A channel's second is 0.
    lattice: Points | None = None
    # By kind, such as rigid_bodies: [frames, count, points].
    particles: dict[str, Points] = field(default_factory=dict)
    tracers: Points | None = None  # [frames, count]


Run = Frames  # its released name


def read_only(values: Reals) -> Reals:
    """To assign into an array that only shows a state would change nothing, or mislead others."""
    values.flags.writeable = False
    return values


def _points(pairs: Reals) -> Points:
    return np.ascontiguousarray(pairs).view(np.complex128)[..., 0]


def _curves(file: h5py.File, group: str) -> tuple[Points, ...]:
    return tuple(_points(file[f"{group}/{k}"][:]) for k in range(len(file.get(group, []))))


def _lattice(file: h5py.File, rows: slice) -> Points | None:
    if "periodic" not in file:
        return None
    lattice = np.tile(_points(file["periodic/lattice"][:]), (len(file["time"][rows]), 1))
    if "row_offset" in file:
        lattice[:, 1] += file["row_offset"][rows]
    return lattice


@contextmanager
def open_run(path: Path) -> Iterator[h5py.File]:
    """No lock is needed: a running job leaves a copy alone while anything has it open. HDF5 gets a
    stream and not the name, since it would refuse a file that h5py has open in another way."""
    with path.open("rb") as stream, h5py.File(stream, "r") as file:
        yield file


def unreadable(path: Path, cause: object) -> ValueError:
    return ValueError(f"{path}: damaged, or not a readable run file: {cause}")


def _checked(run: Frames, path: Path) -> Frames:
    if not len(run.time) == len(run.position) == len(run.tension):
        raise unreadable(path, "it lacks frames")
    arrays = (run.time, run.position, run.tension, run.wall_torque, run.material, *run.walls)
    arrays += (*run.particles.values(), *([] if run.tracers is None else [run.tracers]))
    if not all(np.isfinite(values).all() for values in arrays):
        raise unreadable(path, "it has values that are not finite")
    if (run.position == np.roll(run.position, 1, axis=-1)).any():
        raise unreadable(path, "points of a membrane have been erased")
    return run


def read_times(path: Path) -> Reals:
    try:
        with open_run(path) as file:
            return np.asarray(file["time"][:])
    except (OSError, KeyError) as error:
        raise unreadable(path, error) from error


def read_run(path: Path, frames: slice | None = None) -> Frames:
    """The run, or some of its frames. Raises ValueError for any other kind of file."""
    try:
        with open_run(path) as file:
            if file.attrs["format_version"] > NEWEST_FORMAT:
                raise ValueError(f"{path}: this run file needs a newer mlarm")
            rows = slice(*(frames or slice(None)).indices(len(file["time"])))
            time = file["time"][rows]
            walls = list(_curves(file, "walls"))
            others = {
                name: _points(group["position"][rows])
                for name, group in file.items()
                if isinstance(group, h5py.Group) and "position" in group
            }
            tracers = others.pop("tracers", None)
            run = Frames(
                time,
                _points(file["position"][rows]),
                file["tension"][rows],
                walls,
                file["wall_load"][rows, :, 2] if walls else np.zeros((len(time), 0)),
                file["material"][:],
                float(file.attrs["exact_share"]),
                int(file.attrs["contacts"]),
                int(file.attrs["steps"]),
                _curves(file, "wall_velocity"),
                _lattice(file, rows),
                others,
                tracers,
            )
    except (OSError, KeyError) as error:
        raise unreadable(path, error) from error
    return _checked(run, path)


def refined(values: Points | Reals, factor: int = 4, derivative: int = 0) -> Points:
    """The trigonometric interpolant along the last axis, or its derivative, on a finer grid."""
    count = values.shape[-1]
    harmonics = np.arange(1 - count // 2, count // 2)
    spectrum = np.zeros((*values.shape[:-1], factor * count), np.complex128)
    spectrum[..., harmonics] = np.fft.fft(values)[..., harmonics] * (1j * harmonics) ** derivative
    return np.fft.ifft(spectrum) * factor


def area(curves: Points) -> Reals:
    return np.asarray(np.pi * (curves.conj() * refined(curves, 1, 1)).imag.mean(-1))


def perimeter(curves: Points, factor: int = 8) -> Reals:
    """The length of the interpolating curve. With a `factor` of 1 it is the quadrature on the
    curve's own points instead, which is what the solver holds fixed."""
    return np.asarray(2 * np.pi * np.abs(refined(curves, factor, 1)).mean(-1))


def _area_mean(curves: Points, power: int) -> Points:
    """The mean of z to this power over each curve's area, by Green's theorem."""
    fine = refined(curves, 2)
    weight = (fine.conj() * refined(curves, 2, 1)).imag
    return np.asarray(2 / (power + 2) * (fine**power * weight).sum(-1) / weight.sum(-1))


def centroid(curves: Points) -> Points:
    middle = curves.mean(axis=-1, keepdims=True)
    return np.asarray(middle[..., 0] + _area_mean(curves - middle, 1))


def inclination(curves: Points) -> Reals:
    """The angle of the long principal axis, in radians from x."""
    return np.asarray(np.angle(_area_mean(curves - centroid(curves)[..., None], 2)) / 2)
