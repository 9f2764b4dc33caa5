"""From the marks of a drawing to the outlines of its fluid."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from mlarm.outlines.loops import enclosed, grown
from mlarm.outlines.marks import Area, Geometry, Mark, Stroke, filled, polygons_in
from mlarm.outlines.request import Request, place
from mlarm.outlines.strokes import with_channels_widened
from mlarm.run_file import Reals

ROUNDING = 1e-6  # of a drawing's size; points this close are one
MOST_POINTS = 90_000  # of an outline; a run takes 100,000


def _painted(areas: list[Area]) -> Iterator[tuple[Geometry, Geometry]]:
    """Each area, and what the later ones in the page's colour leave of it."""
    tree = shapely.STRtree([area.geometry for area in areas])
    for k, area in enumerate(areas):
        if not area.erases:
            whole = shapely.MultiPolygon(polygons_in(area.geometry))
            covers = [areas[j].geometry for j in tree.query(whole) if j > k and areas[j].erases]
            yield whole, whole - shapely.union_all(covers) if covers else whole


def _visible_lines(stroke: Stroke) -> list[Reals]:
    """A clip closes the outline that it cuts."""
    line = stroke.line
    if stroke.clip is not None and not stroke.clip.covers(line):
        whole = filled([shapely.get_coordinates(line)]) if line.is_closed else line
        line = whole & stroke.clip
        line = shapely.MultiPolygon(polygons_in(line)).boundary if whole.area > 0 else line
    return [shapely.get_coordinates(part) for part in shapely.get_parts(line) if part.length > 0]


def _traced(lines: Sequence[Geometry], by: Sequence[Geometry]) -> list[bool]:
    """Whether each line runs along the others all the way, as the edge of a hatching does."""
    tree, found = shapely.STRtree(by), []
    for line in lines:
        reach = 2e-4 * line.length  # a Bézier curve that stands for an arc is this close to it
        near = tree.geometries[tree.query(line, "dwithin", reach)]
        found.append(len(near) > 0 and shapely.union_all(shapely.buffer(near, reach)).covers(line))
    return found


def _each_once(areas: list[Area], pieces: list[Reals]) -> tuple[list[Geometry], list[Reals]]:
    """The polygons and the lines, of which those that show the same shape count once."""
    lines = [shapely.LineString(piece) for piece in pieces]
    shown = [(whole, left) for whole, left in _painted(areas) if left.area > 0]
    is_outlined = _traced([left.boundary for _, left in shown], lines)
    kept = [each for each, twice in zip(shown, is_outlined, strict=True) if not twice]
    edges = [
        ring for pair in kept for each in pair for ring in shapely.get_rings(polygons_in(each))
    ]
    pieces = [each for each, twice in zip(pieces, _traced(lines, edges), strict=True) if not twice]
    return [part for _, left in kept for part in polygons_in(left)], pieces


def _union(shapes: list[Geometry], rounding: float) -> Geometry:
    """It also closes the slits that rounding has left. A lone shape keeps its own points."""
    first, _ = shapely.STRtree(shapes).query(shapes, "dwithin", 2 * rounding)
    is_lone = np.bincount(first, minlength=len(shapes)) == 1
    all_shapes = np.array(shapes, object)
    merged = grown(shapely.union_all(grown(all_shapes[~is_lone], rounding)), -rounding)
    merged = shapely.simplify(merged, rounding / 100)
    return shapely.MultiPolygon([*all_shapes[is_lone], *polygons_in(merged)])


def _rings(shapes: list[Geometry], rounding: float, request: Request) -> list[Reals]:
    """Shapes that touch or overlap merge. Those wholly within the result are obstacles, or the
    channels within the edge of a chip, and the same then holds among them."""
    if not shapes:
        return []
    all_shapes = np.array(shapes, object)
    is_outer = np.zeros(len(shapes), bool)
    whole = _union(shapes, rounding)
    while True:  # a shape that others surround, but do not cover, has its turn after them
        edges = shapely.STRtree(shapely.get_rings(polygons_in(whole)))
        touching = edges.query(all_shapes, "dwithin", 3 * rounding)[0]
        if is_outer[touching].all():
            break
        is_outer[touching] = True
        whole = _union(list(all_shapes[is_outer]), rounding)
    outer = all_shapes[is_outer]
    first, second = shapely.STRtree(outer).query(outer, "dwithin", 2 * rounding)
    if len(merged := first[first != second]):
        a, b = outer[merged[0]], outer[second[first != second][0]]
        where = place(shapely.get_coordinates(shapely.shortest_line(a.boundary, b.boundary))[0])
        if not request.walls:
            raise request.fault(f"two outlines overlap at {where}; part them, or choose a 'layer'")
        request.note(
            f"{len(set(merged))} shapes touch or overlap, first at {where}, and are merged"
        )
    rings = [np.array(ring.coords) for ring in shapely.get_rings(polygons_in(whole))]
    return rings + _rings(list(all_shapes[~is_outer]), rounding, request)


def _fit_for_a_spline(ring: Reals, request: Request) -> Reals:
    """A smooth wall through only the ends of a straight side would bulge, so such sides get more
    points. Chords of a curve get none, since those would lie beside the curve."""
    line = shapely.LinearRing(ring)
    sag = 1e-9 * line.length
    while len(ring) > MOST_POINTS:
        sag *= 2
        ring = shapely.get_coordinates(line.simplify(sag))
    if len(ring) < len(line.coords):
        request.note(f"an outline of {len(line.coords)} points is thinned, to within {sag:.2g}")
    edges = np.diff(ring @ np.array([1, 1j]))
    lengths, turns = np.abs(edges), np.abs(np.angle(edges * np.roll(edges, 1).conj()))
    if turns.max() < np.radians(15.01) and lengths.max() < 3 * lengths.min():
        return ring  # a round shape that was exported as a polygon
    is_side = (lengths > line.length / 128) | (lengths > 4 * np.roll(lengths, 1))
    is_side |= lengths > 4 * np.roll(lengths, -1)
    counts = np.where(is_side, np.ceil(1000 * lengths / line.length), 1).astype(int)
    places = np.concatenate([k + np.arange(n) / n for k, n in enumerate(counts)])
    return np.column_stack([np.interp(places, np.arange(len(ring)), each) for each in ring.T])


def largest_first(loops: list[Reals]) -> list[Reals]:
    """Equal ones go from left to right, and then upward."""

    def rank(loop: Reals) -> list[float]:
        polygon = shapely.Polygon(loop)
        return [float(f"{x:.5g}") for x in (-polygon.area, *polygon.centroid.coords[0])]

    return sorted(loops, key=rank)


def outlines_of(marks: list[Mark], request: Request) -> list[Reals]:
    """The closed outlines of what the marks show, the largest first. Later marks lie on top."""
    everything = [each.line if isinstance(each, Stroke) else each.geometry for each in marks]
    corners = shapely.get_coordinates(everything)
    if not np.isfinite(corners).all():
        raise request.fault("has a point that is not finite")
    size = float(np.ptp(corners, axis=0).max()) if len(corners) else 0
    rounding = ROUNDING * size
    marks = [mark for mark, each in zip(marks, everything, strict=True) if each.length > rounding]
    marks = with_channels_widened(marks, size, rounding, request)
    pens = [each for each in marks if isinstance(each, Stroke) and not each.erases]
    pieces = [piece for each in pens for piece in _visible_lines(each)]
    areas, pieces = _each_once([each for each in marks if isinstance(each, Area)], pieces)
    areas = [each for each in areas if each.area > rounding * each.length]
    reach = max([request.join or 0, *(each.drawn_width for each in pens)])
    shapes = areas + enclosed(pieces, areas, rounding, reach, request)
    shapes = [shapely.remove_repeated_points(each, rounding / 100) for each in shapes]
    rings = largest_first(_rings(shapes, rounding, request))
    return [_fit_for_a_spline(ring, request) for ring in rings]


def around(outlines: list[Reals], point: Sequence[float], request: Request) -> list[Reals]:
    """The smallest outline around a point, and the obstacles within that."""
    polygons = np.array([shapely.Polygon(each) for each in outlines], object)
    holding = np.flatnonzero(shapely.contains_xy(polygons, *point))
    if len(holding) == 0:
        raise request.fault(f"no outline surrounds 'fluid_at', {place(np.array(point))}")
    outer = holding[shapely.area(polygons[holding]).argmin()]
    within = np.setdiff1d(shapely.STRtree(polygons).query(polygons[outer], "contains"), [outer])
    first, second = shapely.STRtree(polygons[within]).query(polygons[within], "contains")
    return [outlines[k] for k in (outer, *np.delete(within, second[first != second]))]


def note_obstacles(outlines: list[Reals], request: Request) -> None:
    if len(outlines) > 1 and shapely.contains_xy(shapely.Polygon(outlines[0]), *outlines[1][0]):
        request.note(
            f"curve 1 of {len(outlines)} surrounds others, which as walls are obstacles. "
            "If it is only the edge of the chip, 'fluid_at' picks the channel"
        )
