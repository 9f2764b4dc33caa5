"""What a picture of one period shows. A lattice is the two translations of `Run.lattice`."""

import numpy as np
from numpy.typing import NDArray

from mlarm.run_file import Points


def view_of(walls: list[Points], lattice: Points) -> tuple[complex, complex]:
    """The lower and upper corners of one period, with a margin beyond a channel's sides."""
    corner = complex(lattice[0].real, lattice[1].imag) / 2
    if lattice[1]:
        return -corner, corner
    bottom, top = walls[0].imag.min(), walls[1].imag.max()
    margin = 0.06 * (top - bottom)
    return complex(-corner.real, bottom - margin), complex(corner.real, top + margin)


def images_in_view(
    curves: Points, lattice: Points, view: tuple[complex, complex]
) -> tuple[Points, NDArray[np.intp]]:
    """The copies of the curves that reach into the view, and which curve each one copies."""
    basis = lattice[: 2 if lattice[1] else 1]
    middles = curves.mean(axis=-1)
    to_cells = np.linalg.pinv(np.stack([basis.real, basis.imag]))
    home = basis @ np.round(to_cells @ np.stack([middles.real, middles.imag]))
    farthest = np.abs(curves - middles[:, None]).max() + np.abs(view).max()
    reach = int(1.5 + np.abs(to_cells).sum(axis=1).max() * farthest)
    steps = np.meshgrid(*[np.arange(-reach, reach + 1)] * len(basis))
    offsets = basis @ np.stack([step.ravel() for step in steps]) - home[:, None]
    seen = np.ones(offsets.shape, bool)
    for part in (np.real, np.imag):
        seen &= part(curves).max(axis=-1)[:, None] + part(offsets) > part(view[0])
        seen &= part(curves).min(axis=-1)[:, None] + part(offsets) < part(view[1])
    owners = np.nonzero(seen)[0]
    return curves[owners] + offsets[seen][:, None], owners
