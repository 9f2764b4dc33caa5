"""What a drawing shows, as lines and painted areas. The readers of DXF and SVG give these."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from mlarm.run_file import Reals

Geometry = Any  # of Shapely

CIRCLE_POINTS = 256  # the polygon through them lacks 1e-4 of the area
LEAST_CURVE_POINTS = 32  # a shallow arc turns little, but may rise by a channel's width


def shares_along(turn: float) -> Reals:
    """Where to sample a curve that turns by this angle, from 0 to 1."""
    count = math.ceil(abs(turn) / math.tau * CIRCLE_POINTS - 1e-6)
    return np.linspace(0, 1, max(LEAST_CURVE_POINTS, count) + 1)


def polygons_in(geometry: Geometry) -> list[Geometry]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]


def mapped(geometry: Geometry, matrix: Reals) -> Geometry:
    """`matrix` is 3 × 3, and acts on the row (x, y, 1) from the right."""
    return shapely.transform(geometry, lambda points: points @ matrix[:2, :2] + matrix[2, :2])


def _winding(ring: Reals, point: Reals) -> int:
    z = (ring - point) @ np.array([1, 1j])
    return round(float(np.angle(np.roll(z, -1) * z.conj()).sum()) / math.tau)


def filled(rings: list[Reals], even_odd: bool = False) -> Geometry:
    """What these rings enclose. They may cross themselves and each other."""
    rings = [ring for ring in rings if len(ring) > 2]
    lines = [shapely.LinearRing(ring) for ring in rings]
    if len(lines) == 1 and (only := shapely.Polygon(lines[0])).is_valid:
        return only
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
    inner = shapely.point_on_surface(faces)
    windings = np.zeros(len(faces), int)
    for face, ring in shapely.STRtree(lines).query(inner).T:
        windings[face] += _winding(rings[ring], np.array(inner[face].coords[0]))
    return shapely.union_all(faces[(windings % 2 if even_odd else windings) != 0])


@dataclass(frozen=True)
class Area:
    geometry: Geometry
    erases: bool = False  # it has the colour of the page


@dataclass(frozen=True)
class Stroke:
    """A line, which is either an outline or the middle of a channel; see `strokes`."""

    points: Reals  # before `matrix`; a closed line ends where it began
    matrix: Reals
    width: float = 0  # before `matrix`
    # The greatest width of a pen, as a share of the breadth of what it outlines.
    widest_pen: float = math.inf
    style: dict[str, Any] = field(default_factory=dict)  # for Shapely's `buffer`
    clip: Geometry | None = None
    erases: bool = False

    @property
    def line(self) -> Geometry:
        return mapped(shapely.LineString(self.points), self.matrix)

    @property
    def drawn_width(self) -> float:
        return float(f"{self.width * math.sqrt(abs(np.linalg.det(self.matrix[:2, :2]))):.3g}")

    def widened(self) -> Area:
        band = shapely.LineString(self.points).buffer(
            self.width / 2, quad_segs=CIRCLE_POINTS // 4, **self.style
        )
        band = shapely.make_valid(mapped(band, self.matrix))
        return Area(band if self.clip is None else band & self.clip, self.erases)


Mark = Area | Stroke
