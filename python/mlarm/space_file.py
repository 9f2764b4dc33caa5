"""Reads the surfaces of a run in three dimensions, and refines them."""

import functools
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from mlarm.run_file import Reals, open_run, unreadable
from mlarm.space_domain import NAMES, Domain

FORMAT = "mlarm 3D run"
NEWEST_FORMAT = 1
KINDS = ("red_cells", "capsules", "vesicles", "drops", "rigid_bodies")


@dataclass(frozen=True)
class Surfaces:
    """Some or all frames of a run, in memory. Each dictionary is by kind."""

    time: Reals  # [frames]
    position: dict[str, Reals]  # [frames, count, p + 1, 2p + 2, 3]
    rest: dict[str, Reals]  # [count, q + 1, 2q + 2, 3], for the kinds that are elastic
    domain: Domain
    row_offset: Reals  # [frames]


def kinds_in(file: h5py.File) -> list[str] | None:
    """The kinds of particle in a run of three dimensions. Any other file gives None."""
    name = file.attrs.get("format", "")
    is_space = (name.decode() if isinstance(name, bytes) else name) == FORMAT
    return [kind for kind in KINDS if kind in file] if is_space else None


def space_kinds(path: Path) -> list[str] | None:
    try:
        with open_run(path) as file:
            return kinds_in(file)
    except OSError as error:
        raise unreadable(path, error) from error


def read_surfaces(path: Path, frames: slice) -> Surfaces:
    try:
        with open_run(path) as file:
            if file.attrs["format_version"] > NEWEST_FORMAT:
                raise ValueError(f"{path}: this run file needs a newer mlarm")
            rows = slice(*frames.indices(len(file["time"])))
            kinds = kinds_in(file) or []
            code, x, y, z = file["domain"][:]
            run = Surfaces(
                file["time"][rows],
                {kind: file[kind]["position"][rows] for kind in kinds},
                {kind: file[kind]["rest"][:] for kind in kinds if "rest" in file[kind]},
                Domain(NAMES[int(code)], (x, y, z)),
                file["row_offset"][rows] if "row_offset" in file else 0 * file["time"][rows],
            )
    except (OSError, LookupError) as error:
        raise unreadable(path, error) from error
    if not all(np.isfinite(each).all() for each in (*run.position.values(), *run.rest.values())):
        raise unreadable(path, "it has values that are not finite")
    return run


def _legendre(degree: int, m: int, cosines: Reals) -> Reals:
    """The functions of order m, [l - m, points]. Their squares integrate to 1 over the cosine."""
    factor = np.sqrt(0.5 * np.prod(1 + 0.5 / np.arange(1, m + 1)))
    rows = [np.zeros_like(cosines), factor * (1 - cosines**2) ** (m / 2)]
    last_rise = np.inf
    for n in range(m + 1, degree + 1):
        rise = np.sqrt((4 * n * n - 1) / (n * n - m * m))
        rows.append(rise * (cosines * rows[-1] - rows[-2] / last_rise))
        last_rise = rise
    return np.array(rows[1:])


@functools.cache
def _ring_maps(degree: int, steps: int) -> Reals:
    """For each m, from the Gauss rings of a degree to even rings from pole to pole."""
    nodes, weights = np.polynomial.legendre.leggauss(degree + 1)  # type: ignore[no-untyped-call]
    even = np.cos(np.linspace(0, np.pi, steps + 1))
    return np.array(
        [
            _legendre(degree, m, even).T @ (_legendre(degree, m, -nodes) * weights)
            for m in range(degree + 1)
        ]
    )


def refined_surface(points: Reals, steps: int) -> Reals:
    """A run file's [..., p + 1, 2p + 2, 3] as a closed mesh, [..., steps + 1, 2 steps + 1, 3].

    Its rows are at even steps of θ from pole to pole, and its last column repeats the first.
    """
    rings = points.shape[-3]
    waves = np.fft.rfft(points, axis=-2)[..., :rings, :] / rings
    waves[..., 0, :] /= 2
    waves = np.einsum("mji,...imc->...jmc", _ring_maps(rings - 1, steps), waves, optimize=True)
    turns = np.exp(1j * np.outer(np.linspace(0, 2 * np.pi, 2 * steps + 1), np.arange(rings)))
    return np.asarray((turns @ waves).real)
