"""Joins the thin lines of a drawing, and finds what they enclose."""

from dataclasses import dataclass

import numpy as np
import shapely

from mlarm.outlines.marks import Geometry, filled, polygons_in
from mlarm.outlines.request import Request, place
from mlarm.run_file import Reals


def grown(geometry: Geometry, distance: float) -> Geometry:
    """With its corners kept."""
    return shapely.buffer(geometry, distance, join_style="mitre", cap_style="square")


def without_copies(pieces: list[Reals], reach: float) -> tuple[list[Reals], list[Reals]]:
    """The lines that count, and those that only repeat one of them."""
    lines = np.array([shapely.LineString(piece) for piece in pieces], object)
    boxes = shapely.bounds(lines).reshape(-1, 4)
    copies = {
        j
        for i, j in shapely.STRtree(lines).query(lines, "dwithin", reach).T
        if i < j
        and np.abs(boxes[i] - boxes[j]).max() <= reach
        and shapely.hausdorff_distance(lines[i], lines[j]) <= reach
    }
    return [p for k, p in enumerate(pieces) if k not in copies], [pieces[k] for k in sorted(copies)]


def _partners(ends: Reals, reaches: list[float]) -> list[int]:
    """For each end of a line, the end that it meets, or −1 if there is none or more than one.
    Ends 2k and 2k + 1 are those of line k."""
    points = shapely.points(ends)
    partners = [-1] * len(ends)
    first, second = shapely.STRtree(points).query(points, "dwithin", reaches[0])
    is_free = np.bincount(first, minlength=len(ends)) <= 2
    for reach in reaches:
        free = np.flatnonzero(is_free)
        first, second = shapely.STRtree(points[free]).query(points[free], "dwithin", reach)
        pairs = [(free[a], free[b]) for a, b in zip(first, second, strict=True) if a < b]
        for a, b in sorted(pairs, key=lambda pair: np.hypot(*(ends[pair[0]] - ends[pair[1]]))):
            if is_free[a] and is_free[b]:
                partners[a], partners[b] = b, a
                is_free[[a, b]] = False
    return partners


@dataclass(frozen=True)
class Linework:
    """Lines that have been joined end to end."""

    loops: list[Reals]
    chains: list[Reals]  # they do not close
    bridges: list[Geometry]  # from the ends of chains to the lines that those nearly meet
    loose: Reals  # [chains, 2]: whether each end meets nothing


def joined(pieces: list[Reals], rounding: float, reach: float, others: list[Geometry]) -> Linework:
    """Ends within `rounding` are one point, and gaps up to `reach` are closed. A chain may also
    end on one of the `others`."""
    reach = max(reach, rounding)
    loops = [each[:-1] for each in pieces if np.hypot(*(each[0] - each[-1])) <= rounding]
    pieces = [each for each in pieces if np.hypot(*(each[0] - each[-1])) > rounding]
    ends = np.array([piece[[0, -1]] for piece in pieces]).reshape(-1, 2)
    partners = _partners(ends, [rounding, reach])
    chains, left = [], set(range(len(pieces)))
    for end in sorted(range(len(ends)), key=lambda end: partners[end] >= 0):
        parts = []
        while end // 2 in left:
            left.remove(end // 2)
            parts.append(pieces[end // 2][:: -1 if end % 2 else 1])
            end = partners[end ^ 1]
        if parts and end < 0:
            chains.append(np.concatenate([*(part[:-1] for part in parts), parts[-1][-1:]]))
        elif parts:
            loops.append(np.concatenate([part[:-1] for part in parts]))
    loops = [loop for loop in loops if len(loop) > 2]
    lines = [*map(shapely.LineString, chains), *map(shapely.LinearRing, loops), *others]
    tree, bridges, loose = shapely.STRtree(lines), [], np.zeros((len(chains), 2))
    for k, chain in enumerate(chains):
        for side, way in enumerate((chain, chain[::-1])):
            tip = shapely.Point(way[0])
            near = [lines[j] for j in tree.query(tip, "dwithin", reach) if j != k]
            beyond = way[np.hypot(*np.diff(way, axis=0, prepend=way[:1]).T).cumsum() > 3 * reach]
            near += [shapely.LineString(beyond)] if len(beyond) > 1 else []  # as in a letter P
            bridge = min(shapely.shortest_line(tip, near), key=shapely.length, default=None)
            if bridge is None or bridge.length > reach:
                loose[k, side] = 1
            elif bridge.length > 0:
                bridges.append(bridge)
    return Linework(loops, chains, bridges, loose)


def refuse_loose_ends(work: Linework, request: Request) -> None:
    ends = np.array([chain[[0, -1]] for chain in work.chains]).reshape(-1, 2, 2)[work.loose > 0]
    if len(ends) == 0:
        return
    advice = (
        "Close each outline, across its inlets too. "
        "'join' closes gaps up to a width, and 'layer' leaves out other lines"
    )
    if len(ends) == 1:
        raise request.fault(f"has a loose end at {place(ends[0])}. {advice}")
    gaps = np.hypot(*(ends[1:] - ends[0]).T)
    raise request.fault(
        f"has a gap or an overlap of {gaps.min():.3g} between the loose ends at {place(ends[0])} "
        f"and {place(ends[1 + gaps.argmin()])}; {len(ends)} ends are loose in all. {advice}"
    )


def faces_between(
    work: Linework, shapes: list[Geometry], rounding: float
) -> tuple[list[Geometry], list[Geometry]]:
    """The areas that chains enclose with each other and with the closed `shapes`: those that are
    channels, and those that are islands between channels.

    A channel has chains for walls. So it either borders on the outside across a chain, or it links
    shapes and has more of its edge on chains than on them.
    """
    if not work.chains:
        return [], []
    chains = grown(shapely.MultiLineString(work.chains), rounding)
    edges = shapely.union_all(grown(np.array(shapely.boundary(shapes), object), rounding))
    tree = shapely.STRtree(shapes)
    on_chains, on_shapes = grown(chains, rounding), grown(edges, rounding)
    channels: list[Geometry] = []
    islands: list[Geometry] = []
    for web in polygons_in(shapely.union_all([chains, edges, *grown(work.bridges, rounding)])):
        if not web.intersects(chains):
            continue
        outer_chains = web.exterior & on_chains
        own = [shapes[k] for k in tree.query(web, "intersects")]
        for ring in web.interiors:
            face = shapely.Polygon(ring)
            if shapely.contains(own, face.point_on_surface()).any():
                continue
            is_outer = (grown(ring, 3 * rounding) & outer_chains).length > 20 * rounding
            is_link = 0 < (ring & on_shapes).length < (ring & on_chains).length
            (channels if is_outer or is_link else islands).append(grown(face, rounding))
    return channels, islands


def _shapes_of(loops: list[Reals], rounding: float, request: Request) -> list[Geometry]:
    shapes, flat, crossings = [], [], []
    for loop in loops:
        parts = [each for each in polygons_in(filled([loop])) if each.area > rounding * each.length]
        shapes += parts
        if not parts:
            flat.append(place(loop[0]))
        elif not (whole := shapely.Polygon(loop)).is_valid:
            where = shapely.is_valid_reason(whole).partition("[")[2].strip("]").split()
            crossings.append(place(np.array(where, float)))
    if crossings and not request.walls:
        raise request.fault(f"an outline overlaps itself at {crossings[0]}")
    if crossings:
        request.note(
            f"{len(crossings)} outline(s) overlap themselves, the first at {crossings[0]}. "
            "All that they wind around counts as within them"
        )
    if flat:
        request.note(f"{len(flat)} outline(s) enclose nothing, the first at {flat[0]}")
    return shapes


def enclosed(
    pieces: list[Reals], areas: list[Geometry], rounding: float, reach: float, request: Request
) -> list[Geometry]:
    """The shapes that these lines outline. Lines may end on each other, and on painted `areas`."""
    pieces, copies = without_copies(pieces, rounding)
    if copies:
        request.note(
            f"{len(copies)} line(s) are drawn twice, the first from {place(copies[0][0])}, "
            "and count once"
        )
    work = joined(pieces, rounding, reach, list(shapely.boundary(areas)))
    refuse_loose_ends(work, request)
    shapes = _shapes_of(work.loops, rounding, request)
    channels, islands = faces_between(work, shapes + areas, rounding)
    if work.chains:
        inner = place(np.array(islands[0].point_on_surface().coords[0])) if islands else ""
        request.note(
            f"{len(work.chains)} line(s) end on others, the first at {place(work.chains[0][0])}. "
            f"They enclose {len(channels)} more piece(s) of channel"
            + (f", and {len(islands)} island(s), such as the one at {inner}" if islands else "")
        )
    return shapes + channels
