"""Reads a run file, and measures its curves. Points are complex numbers, x + iy."""

import time as clock
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Reals = NDArray[np.float64]

NEWEST_FORMAT = 1


@dataclass(frozen=True)
class Run:
    time: Reals  # [frames]
    position: Points  # [frames, vesicles, points]
    tension: Reals  # [frames, vesicles, points]
    walls: list[Points]  # the enclosing one first
    wall_torque: Reals  # [frames, walls]
    material: Reals  # [vesicles, 3]: perimeter, reduced area, bending rigidity
    exact_share: float
    contacts: int
    steps: int = 0
    wall_velocity: tuple[Points, ...] = ()  # at each wall's points; older files have none


def _points(pairs: Reals) -> Points:
    return np.ascontiguousarray(pairs).view(np.complex128)[..., 0]


def _curves(file: h5py.File, group: str) -> tuple[Points, ...]:
    return tuple(_points(file[f"{group}/{k}"][:]) for k in range(len(file.get(group, []))))


def _open(path: Path) -> h5py.File:
    """The lock keeps a running job from changing this copy. It is refused for a moment if the job
    has just taken the copy back."""
    for _ in range(20):
        try:
            return h5py.File(path, "r", locking="best-effort")
        except BlockingIOError:
            clock.sleep(0.05)
    return h5py.File(path, "r", locking=False)


def read_times(path: Path) -> Reals:
    try:
        with _open(path) as file:
            return np.asarray(file["time"][:])
    except (OSError, KeyError) as error:
        raise ValueError(f"{path}: not a readable run file: {error}") from error


def read_run(path: Path, frames: slice | None = None) -> Run:
    """The run, or some of its frames. Raises ValueError for any other kind of file."""
    try:
        with _open(path) as file:
            if file.attrs["format_version"] > NEWEST_FORMAT:
                raise ValueError(f"{path}: this run file needs a newer mlarm")
            rows = slice(*(frames or slice(None)).indices(len(file["time"])))
            time = file["time"][rows]
            walls = list(_curves(file, "walls"))
            return Run(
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
            )
    except (OSError, KeyError) as error:
        raise ValueError(f"{path}: not a readable run file: {error}") from error


def refined(values: Points | Reals, factor: int = 4, derivative: int = 0) -> Points:
    """The trigonometric interpolant along the last axis, or its derivative, on a finer grid."""
    count = values.shape[-1]
    harmonics = np.arange(1 - count // 2, count // 2)
    spectrum = np.zeros((*values.shape[:-1], factor * count), np.complex128)
    spectrum[..., harmonics] = np.fft.fft(values)[..., harmonics] * (1j * harmonics) ** derivative
    return np.fft.ifft(spectrum) * factor


def area(curves: Points) -> Reals:
    return np.asarray(np.pi * (curves.conj() * refined(curves, 1, 1)).imag.mean(-1))


def perimeter(curves: Points) -> Reals:
    return np.asarray(2 * np.pi * np.abs(refined(curves, 1, 1)).mean(-1))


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
