"""What the tests of three dimensions share."""

import functools
import itertools

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import factorial, lpmv

FINE = 90  # rings
SHEAR = {"type": "shear", "rate": 1}
STILL = {"type": "quiescent"}
KINDS = ("red_cells", "capsules", "vesicles", "drops", "rigid_bodies")
SEMI_AXES = ("semi_axis_long", "semi_axis_short", "semi_axis_depth")


def config_of(flow, end, tolerance=1e-3, every=None, **rest):
    time = {"end": end, "tolerance": tolerance, "save_every": every or end}
    return {"dimension": 3, "flow": flow, "time": time, **rest}


def table_of(programs, *arguments, **keys):
    """Runs a config, which must not warn, and gives the table of its first kind."""
    programs.simulate(config_of(*arguments, **keys), "run.h5", "--overwrite")
    return programs.table(next(kind for kind in KINDS if kind in keys), "run.h5")


def row_at(table, time):
    return table[np.isclose(table["time"], time)][0]


def _points_and_normals(grid):
    """A surface of a run file on a fine grid, by a least-squares fit of SciPy's harmonics."""
    fine = (_sampling(len(grid)) @ grid.reshape(-1, 3)).reshape(FINE, 2 * FINE, 3)
    normals = np.cross(np.gradient(fine, axis=0), np.roll(fine, -1, 1) - np.roll(fine, 1, 1))
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
    return fine.reshape(-1, 3), normals.reshape(-1, 3)


@functools.cache
def _sampling(rings):
    def harmonics(thetas):
        theta, phi = np.meshgrid(thetas, np.arange(2 * len(thetas)) * np.pi / len(thetas))
        theta, phi = theta.T.ravel(), phi.T.ravel()
        columns = [
            lpmv(m, n, np.cos(theta)) * np.sqrt(factorial(n - m) / factorial(n + m)) * wave(m * phi)
            for n in range(rings)
            for m in range(n + 1)
            for wave in (np.cos, np.sin)[: 1 + (m > 0)]
        ]
        return np.array(columns).T

    stored = harmonics(np.arccos(-np.polynomial.legendre.leggauss(rings)[0]))
    return harmonics((np.arange(FINE) + 0.5) * np.pi / FINE) @ np.linalg.pinv(stored)


def least_gap(file):
    """Between all surfaces, images and walls in all frames of an open run file. It is negative if
    any have crossed. This shares no code with the solver."""
    kind, *size = file["domain"][:]
    name = ("unbounded", "wall", "tube", "duct", "box")[int(kind)]
    size = np.array(size)
    least = np.inf
    for frame in range(len(file["time"])):
        grids = [grid for each in KINDS if each in file for grid in file[each]["position"][frame]]
        surfaces = [_points_and_normals(grid) for grid in grids]
        basis = np.diag(size if name == "box" else [size[0], 0, 0])
        basis[1, 0] = file["row_offset"][frame] if name == "box" else 0
        least = min(least, _gap_between(surfaces, basis))
        across = np.concatenate([points[:, 1:] for points, _ in surfaces])
        to_wall = {
            "wall": across[:, 0],
            "tube": size[1] / 2 - np.hypot(*across.T),
            "duct": size[1:] / 2 - np.abs(across),
        }
        least = min(least, np.min(to_wall.get(name, np.inf)))
    return least


def _gap_between(surfaces, basis):
    trees = [cKDTree(points) for points, _ in surfaces]
    middles = [points.mean(axis=0) for points, _ in surfaces]
    steps = np.array(list(itertools.product(*([-1, 0, 1] if row.any() else [0] for row in basis))))
    if basis[1].any():
        basis = basis - np.outer([0, round(basis[1, 0] / basis[0, 0]), 0], basis[0])
    least = np.inf
    for i, j in itertools.combinations_with_replacement(range(len(surfaces)), 2):
        nearest = np.round((middles[j] - middles[i]) @ np.linalg.pinv(basis))
        reach = 0.05 * np.ptp(surfaces[j][0], axis=0).max() + 0.2
        for shift in (nearest + steps) @ basis:
            low, high = trees[j].mins - reach - shift, trees[j].maxes + reach - shift
            if (
                (i == j and not shift.any())
                or (trees[i].mins > high).any()
                or (trees[i].maxes < low).any()
            ):
                continue
            points = surfaces[i][0]
            points = points[((points > low) & (points < high)).all(axis=1)] + shift
            distance, index = trees[j].query(points, distance_upper_bound=reach)
            near = np.isfinite(distance)
            feet, normals = (each[index[near]] for each in surfaces[j])
            least = min(least, ((points[near] - feet) * normals).sum(axis=1).min(initial=np.inf))
    return least
