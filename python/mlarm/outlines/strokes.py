"""Tells the pen with which outlines were drawn from the width of a channel.

All strokes of one width are of one sort, so that a small post counts as an outline if the large
chamber around it does.
"""

from collections import defaultdict

import numpy as np
import shapely

from mlarm.outlines.loops import faces_between, joined, without_copies
from mlarm.outlines.marks import Geometry, Mark, Stroke, filled
from mlarm.outlines.request import Request

HAIRLINE = 1 / 5000  # of the drawing's size; no wall could resolve so narrow a channel
WIDEST_GAP = 0.1  # of its length; a line whose ends are closer may be an outline with a gap
NOTABLE_PEN = 0.01  # of the breadth of what it outlines


def _breadth(shape: Geometry) -> float:
    """The diameter of a disc, or twice the width of a long strip."""
    return float(4 * shape.area / shape.length) if shape.area > 0 else 0.0


def _outlined_breadth(strokes: list[Stroke], rounding: float, join: float) -> float:
    """That of the broadest shape that these strokes outline, or 0 if they are a network."""
    width = strokes[0].drawn_width
    lines = [shapely.get_coordinates(each.line) for each in strokes]
    work = joined(without_copies(lines, rounding)[0], rounding, max(width, join), [])
    shapes = [filled([loop]) for loop in work.loops]
    if not work.loose.any():
        return max(map(_breadth, shapes + faces_between(work, shapes, rounding)[0]), default=0)
    strays = [chain for chain, ends in zip(work.chains, work.loose, strict=True) if ends.all()]
    gapped = [
        _breadth(filled([chain]))
        for chain in strays
        if np.hypot(*(chain[0] - chain[-1])) < WIDEST_GAP * shapely.LineString(chain).length
    ]
    # A folded channel may end near its start too, but is not so thin beside what it surrounds.
    gapped = [each for each in gapped if width < 3 * NOTABLE_PEN * each]
    return max([*map(_breadth, shapes), *gapped], default=0) if strays else 0


def with_channels_widened(
    marks: list[Mark], size: float, rounding: float, request: Request
) -> list[Mark]:
    """The marks in their order, with an area in the place of each stroke that is a channel."""
    by_width: dict[float, list[Stroke]] = defaultdict(list)
    for mark in marks:
        if isinstance(mark, Stroke) and mark.drawn_width > HAIRLINE * size:
            by_width[mark.drawn_width].append(mark)
    channels, pens = set(), set()
    for width, strokes in by_width.items():
        breadth = _outlined_breadth(strokes, rounding, request.join or 0)
        widest = min(each.widest_pen for each in strokes)
        if request.walls and (breadth == 0 or width > widest * breadth):
            channels.add(width)
        elif width > NOTABLE_PEN * breadth:
            pens.add(width)
    for widths, reading in (
        (channels, "are taken as the centre lines of channels, and widened"),
        (pens, "are taken as outlines, along their middles"),
    ):
        if widths:
            listed = ", ".join(f"{width:g}" for width in sorted(widths)[:6])
            request.note(f"lines with a stroke width of {listed} {reading}")
    return [
        mark.widened() if isinstance(mark, Stroke) and mark.drawn_width in channels else mark
        for mark in marks
    ]
