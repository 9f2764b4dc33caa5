"""Joins the lines of a drawing into closed outlines."""

from collections.abc import Sequence

import numpy as np
import shapely

from mlarm.outlines.request import Request
from mlarm.run_file import Reals

ROUNDING = 1e-6  # of a drawing's size; ends this close are one point


def place(point: Reals) -> str:
    return f"({point[0]:.6g}, {point[1]:.6g})"


def _without_copies(pieces: list[Reals], reach: float, request: Request) -> list[Reals]:
    lines = [shapely.LineString(piece) for piece in pieces]
    pairs = shapely.STRtree(lines).query(lines, "dwithin", reach).T
    copies = {
        j for i, j in pairs if i < j and shapely.hausdorff_distance(lines[i], lines[j]) <= reach
    }
    if copies:
        first = place(pieces[min(copies)][0])
        request.note(
            f"{len(copies)} line(s) are drawn twice, the first from {first}, and count once"
        )
    return [piece for k, piece in enumerate(pieces) if k not in copies]


def _partners(ends: Reals, rounding: float, request: Request) -> list[int]:
    """For each end of a line, the end that it meets. Ends 2k and 2k + 1 are those of line k."""
    points = shapely.points(ends)
    partners = [-1] * len(ends)
    for reach in (rounding, request.join or 0):
        loose = np.flatnonzero(np.array(partners) < 0)
        first, second = shapely.STRtree(points[loose]).query(points[loose], "dwithin", reach)
        pairs = [(loose[a], loose[b]) for a, b in zip(first, second, strict=True) if a < b]
        for a, b in sorted(pairs, key=lambda pair: np.hypot(*(ends[pair[0]] - ends[pair[1]]))):
            if partners[a] < 0 and partners[b] < 0:
                partners[a], partners[b] = b, a
            elif reach == rounding:
                raise request.fault(
                    f"more than two lines meet at {place(ends[a])}. "
                    "Remove the overlap there, or choose a 'layer'"
                )
    loose = np.flatnonzero(np.array(partners) < 0)
    if len(loose) == 0:
        return partners
    gaps = np.hypot(*(ends[loose[1:]] - ends[loose[0]]).T)
    raise request.fault(
        f"has a gap or an overlap of {gaps.min():.3g} between the loose ends at "
        f"{place(ends[loose[0]])} and {place(ends[loose[1 + gaps.argmin()]])}; "
        f"{len(loose)} ends are loose in all. Close each outline, across its inlets too. "
        "'join' closes gaps up to a width, and 'layer' leaves out other lines"
    )


def _check_apart(loops: list[Reals], request: Request) -> None:
    rings = [shapely.LinearRing(loop) for loop in loops]
    for ring in rings:
        if not ring.is_simple:
            where = shapely.is_valid_reason(shapely.Polygon(ring)).partition("[")[2].strip("]")
            raise request.fault(
                f"an outline overlaps itself at {place(np.array(where.split(), float))}"
            )
    for i, j in shapely.STRtree(rings).query(rings, "intersects").T:
        if i < j:
            point = shapely.get_coordinates(rings[i].intersection(rings[j]))[0]
            raise request.fault(
                f"two outlines overlap at {place(point)}; merge them, or choose a 'layer'"
            )


def _with_short_edges(loop: Reals) -> Reals:
    """A smooth wall through only the ends of a straight line would bulge."""
    ring = shapely.LinearRing(loop)
    return np.asarray(shapely.get_coordinates(ring.segmentize(ring.length / 1000)))


def largest_first(loops: list[Reals]) -> list[Reals]:
    """Equal ones go from left to right, and then upward."""

    def rank(loop: Reals) -> list[float]:
        polygon = shapely.Polygon(loop)
        return [float(f"{x:.5g}") for x in (-polygon.area, *polygon.centroid.coords[0])]

    return sorted(loops, key=rank)


def joined(pieces: list[Reals], request: Request) -> list[Reals]:
    """The closed outlines that these open or closed lines make up, the largest first."""
    if not pieces:
        return []
    rounding = ROUNDING * float(np.ptp(np.concatenate(pieces), axis=0).max())
    pieces = _without_copies(
        [p for p in pieces if np.ptp(p, axis=0).max() > rounding], rounding, request
    )
    partners = _partners(np.concatenate([piece[[0, -1]] for piece in pieces]), rounding, request)
    loops, left = [], set(range(len(pieces)))
    while left:
        end, parts = 2 * min(left), []
        while end // 2 in left:
            left.remove(end // 2)
            parts.append(pieces[end // 2][:: -1 if end % 2 else 1][:-1])
            end = partners[end ^ 1]
        loops.append(np.concatenate(parts))
        if len(loops[-1]) < 3:
            raise request.fault(f"the lines at {place(loops[-1][0])} enclose nothing")
    _check_apart(loops, request)
    loops = [_with_short_edges(loop) for loop in largest_first(loops)]
    if (
        request.walls
        and len(loops) > 1
        and shapely.Polygon(loops[0]).contains(shapely.Point(loops[1][0]))
    ):
        request.note(
            f"curve 1 of {len(loops)} surrounds others, which as walls are obstacles. "
            "If it is only the edge of the chip, 'fluid_at' picks the channel"
        )
    return loops


def around(outlines: list[Reals], point: Sequence[float], request: Request) -> list[Reals]:
    """The smallest outline around a point, and the obstacles within that."""
    polygons = [shapely.Polygon(each) for each in outlines]
    holding = [k for k, each in enumerate(polygons) if each.contains(shapely.Point(point))]
    if not holding:
        raise request.fault(f"no outline surrounds 'fluid_at', {place(np.array(point))}")
    outer = min(holding, key=lambda k: polygons[k].area)
    within = [k for k, each in enumerate(polygons) if k != outer and polygons[outer].contains(each)]
    hidden = (
        {
            within[j]
            for i, j in shapely.STRtree([polygons[k] for k in within])
            .query([polygons[k] for k in within], "contains")
            .T
            if i != j
        }
        if within
        else set()
    )
    return [outlines[k] for k in (outer, *within) if k not in hidden]
