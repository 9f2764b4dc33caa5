"""Measurements of a suspension between two concentric cylinders."""

import numpy as np
from matplotlib.path import Path as Polygon

from mlarm.run_file import Frames, Points, Reals, area, perimeter, refined


def mean_torque(run: Frames) -> float:
    """On the inner wall, over all frames but the first, whose ellipses have not yet relaxed."""
    return float(run.wall_torque[1:, 1].mean())


def cell_free_layers(run: Frames) -> tuple[float, float]:
    """The distances from the inner and outer walls at which the area fraction, averaged over
    angle and time, first reaches half of the suspension's."""
    outer, inner = (float(np.abs(wall).mean()) for wall in run.walls)
    radii = np.linspace(inner, outer, 241)
    curves = refined(run.position, 2)
    turn = (refined(run.position, 2, 1) / curves).imag * 2 * np.pi / curves.shape[-1]
    distance = np.abs(curves)
    # By Green's theorem, the vesicles' area within radius r is the integral of ½ min(|z|, r)² dθ.
    within = np.array([(np.minimum(distance, r) ** 2 * turn).sum() / 2 for r in radii])
    share = np.diff(within) / np.diff(radii**2) / (within[-1] - within[0]) * (outer**2 - inner**2)
    depth = (radii[1:] + radii[:-1]) / 2 - inner

    def first_half(profile: Reals) -> float:
        at = int(np.argmax(profile > 0.5))
        return float(np.interp(0.5, profile[at - 1 : at + 1], depth[at - 1 : at + 1]))

    return first_half(share), first_half(share[::-1])


def worst_drift(run: Frames) -> float:
    """The largest relative error, in any frame, of what the solver restores: each vesicle's area,
    and its perimeter by the quadrature on its own points."""
    length, reduced_area = run.material[:, 0], run.material[:, 1]
    areas = area(run.position) / (reduced_area * length**2 / (4 * np.pi))
    lengths = perimeter(run.position, 1) / length
    return float(max(np.abs(areas - 1).max(), np.abs(lengths - 1).max()))


def length_errors(run: Frames) -> Reals:
    """The relative error of each interpolating curve's true length, [frames, vesicles]."""
    lengths = np.array([perimeter(frame) for frame in run.position])
    return np.asarray(np.abs(lengths / run.material[:, 0] - 1))


def drift_rows(run: Frames) -> dict[str, str]:
    errors = length_errors(run)
    return {
        "Error of area": f"{worst_drift(run):.0e}",
        "Error of length, at the start": f"{errors[0].max():.1e}",
        "Afterwards, median": f"{np.median(errors[1:]):.0e}",
        "Afterwards, worst": f"{errors[1:].max():.1e}",
    }


def _covers(curve: Points, points: Points) -> bool:
    polygon = Polygon(np.column_stack([curve.real, curve.imag]))
    return bool(polygon.contains_points(np.column_stack([points.real, points.imag])).any())


def overlaps(curves: Points) -> int:
    """How often one of these polygons reaches into another."""
    centres = curves.mean(axis=1)
    reach = np.abs(curves - centres[:, None]).max(axis=1)
    close = np.abs(centres[:, None] - centres) < reach[:, None] + reach
    return sum(_covers(curves[i], curves[j]) for i, j in np.argwhere(close) if i != j)


def crossings(run: Frames) -> int:
    """How often, over all frames, a membrane reaches into another or into a wall."""
    outer, inner = (np.abs(wall).mean() for wall in run.walls)
    count = 0
    for frame in run.position:
        curves = refined(frame)
        count += int(((np.abs(curves) <= inner) | (np.abs(curves) >= outer)).any(axis=1).sum())
        count += overlaps(curves)
    return count
