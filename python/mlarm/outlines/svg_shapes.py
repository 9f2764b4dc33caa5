"""The lengths, transforms, shapes and paints of single SVG elements."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import svgelements as svg

from mlarm.outlines.marks import shares_along
from mlarm.run_file import Reals

Style = dict[str, str]
Size = tuple[float, float]  # of the viewport, to which percentages refer

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
PIXELS_PER_INCH = 96


def numbers(text: str) -> list[float]:
    return [float(each) for each in re.findall(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", text)]


def length(style: Style, key: str, size: Size, default: str = "0") -> float:
    is_along_x, is_along_y = key == "width" or "x" in key, key == "height" or "y" in key
    whole = size[0] if is_along_x else size[1] if is_along_y else math.hypot(*size) / math.sqrt(2)
    given = svg.Length(default if style.get(key, "auto") == "auto" else style[key])
    return float(given.value(ppi=PIXELS_PER_INCH, relative_length=whole, font_size=16))


def matrix_of(transform: str) -> Reals:
    m = svg.Matrix("" if transform == "none" else transform)
    m.render(ppi=PIXELS_PER_INCH)
    return np.array([[m.a, m.b, 0], [m.c, m.d, 0], [m.e, m.f, 1]], float)


def _path(tag: str, style: Style, size: Size) -> Any:
    def of(*keys: str) -> list[float]:
        return [length(style, key, size) for key in keys]

    if tag == "path":
        return svg.Path(style.get("d", ""))
    if tag in ("polyline", "polygon", "line"):
        values = of("x1", "y1", "x2", "y2") if tag == "line" else numbers(style.get("points", ""))
        words = " ".join(map(repr, values[: len(values) // 2 * 2]))
        return svg.Path(f"M {words}{' Z' * (tag == 'polygon')}" if len(values) > 3 else "")
    radii = [length(style, key, size) for key in ("r", "rx", "ry") if key in style] or [0]
    if tag == "rect":
        x, y, width, height = of("x", "y", "width", "height")
        rx, ry = min(radii[0], width / 2), min(radii[-1], height / 2)
        shape = svg.Rect(x, y, width, height, rx, ry) if min(width, height) > 0 else ""
    else:
        shape = svg.Ellipse(*of("cx", "cy"), radii[0], radii[-1]) if min(radii) > 0 else ""
    return svg.Path(shape)


def _points(segment: Any) -> Reals:
    if isinstance(segment, svg.Linear) or (isinstance(segment, svg.Arc) and not segment.sweep):
        return np.array([tuple(segment.start), tuple(segment.end)])
    if isinstance(segment, svg.Arc):
        turn = segment.sweep
    else:  # a Bézier curve turns no more than the polygon of its control points
        legs = np.diff([complex(*point) for point in segment])
        legs = legs[legs != 0]
        turn = max(1.02 * math.pi / 2, np.abs(np.angle(legs[1:] / legs[:-1])).sum())
    points = np.array(segment.npoint(shares_along(turn)), float)
    points[[0, -1]] = tuple(segment.start), tuple(segment.end)
    return points


def subpaths(tag: str, style: Style, size: Size) -> Iterator[Reals]:
    """In the element's own coordinates, since a skewed arc is no arc of the same kind."""
    for subpath in _path(tag, style, size).as_subpaths():
        parts = [_points(each) for each in subpath if not isinstance(each, svg.Move)]
        if parts:
            yield np.concatenate([parts[0], *(part[1:] for part in parts[1:])])


def is_clear(opacity: str) -> bool:
    return numbers(opacity)[:1] == [0]


def paint(style: Style, key: str) -> str | None:
    """The colour of the `fill` or `stroke` as #rrggbb, a reference to a gradient or pattern, or
    None if it does not show."""
    name = style.get(key, "black" if key == "fill" else "none")
    name = style.get("color", "black") if name.lower() == "currentcolor" else name
    if name.lower() in ("none", "transparent") or is_clear(style.get(f"{key}-opacity", "1")):
        return None
    if name.startswith("url("):
        return name
    colour = svg.Color(name)
    return None if colour.alpha == 0 else str(colour.hexrgb)
