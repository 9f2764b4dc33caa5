"""SVG drawings. Their y runs downward, so it is turned over to keep the picture as it looks."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from svgelements import Viewbox

from mlarm.outlines.marks import Area, Geometry, Mark, Stroke, filled, mapped
from mlarm.outlines.regions import outlines_of
from mlarm.outlines.request import Request
from mlarm.outlines.svg_shapes import (
    PIXELS_PER_INCH,
    SHAPES,
    Size,
    Style,
    is_clear,
    length,
    matrix_of,
    numbers,
    paint,
    subpaths,
)
from mlarm.outlines.svg_styles import Document, Node
from mlarm.run_file import Reals

LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"
LINK = "{http://www.w3.org/1999/xlink}href"
WHITE = "#ffffff"
WIDEST_PEN = 1 / 8  # small drawings are often outlined with a pen of a tenth of their breadth
EFFECTS = ("mask", "filter", "marker", "marker-start", "marker-mid", "marker-end")


@dataclass(frozen=True)
class _Context:
    """What an element takes over from those around it."""

    style: Style
    matrix: Reals
    size: Size
    clip: Geometry | None = None
    layer: str | None = None
    depth: int = 0

    def clipped(self, region: Geometry) -> "_Context":
        return replace(self, clip=region if self.clip is None else self.clip & region)

    def transformed(self, transform: str) -> "_Context":
        return replace(self, matrix=matrix_of(transform) @ self.matrix)


Shape = tuple[list[Reals], _Context]  # with its subpaths


def _region(shape: Shape, rule: str) -> Geometry:
    rings, where = shape
    region = shapely.make_valid(
        mapped(filled(rings, where.style.get(rule) == "evenodd"), where.matrix)
    )
    return region if where.clip is None else region & where.clip


class _Walk:
    """Finds the shapes that show, in the order in which they are painted."""

    def __init__(self, document: Document, request: Request) -> None:
        self._document, self._request = document, request
        self.unread: Counter[str] = Counter()

    def shapes(self, node: Node, outer: _Context, user: Style | None = None) -> Iterator[Shape]:
        """`user` is the style of a `use` that refers to this node."""
        self._request.count_shape(outer.depth)
        style = node.style(outer.style)
        if style.get("display") == "none" or is_clear(style.get("opacity", "1")):
            return
        where = replace(outer, style=style, depth=outer.depth + 1)
        where = where.transformed(style.get("transform", ""))
        if node.tag == "use":
            x, y = (length(style, key, where.size) for key in "xy")
            where = where.transformed(f"translate({x!r} {y!r})")
        if node.tag == "svg" and outer.depth > 0 or (node.tag == "symbol" and user is not None):
            sizes = {key: user[key] for key in ("width", "height") if user and key in user}
            where = self._viewport(style | sizes, where)
        elif node.tag not in (*SHAPES, "svg", "g", "a", "switch", "use"):
            if node.tag in ("text", "image", "foreignObject", "flowRoot"):
                self.unread[node.tag] += 1
            return
        self.unread.update(
            key for key in (*EFFECTS, "transform-origin") if style.get(key, "none") != "none"
        )
        if (clip := self._document.find(style.get("clip-path", ""))) is not None:
            where = where.clipped(self._clip(clip, node, where))
        elif style.get("clip-path", "none") != "none":
            self.unread["clip-path"] += 1
        yield from self._contents(node, where)

    def _contents(self, node: Node, where: _Context) -> Iterator[Shape]:
        if node.tag in SHAPES:
            if where.style.get("visibility") not in ("hidden", "collapse"):
                yield list(subpaths(node.tag, where.style, where.size)), where
        elif node.tag == "use":
            target = self._document.find(node.own.get("href") or node.own.get(LINK, ""))
            if target is None:
                self.unread["use of another file, or of nothing"] += 1
            else:
                yield from self.shapes(target, where, where.style)
        else:
            if node.tag == "g" and where.layer is None:
                where = replace(where, layer=node.own.get(LABEL) or node.own.get("id"))
            children = node.children
            if node.tag == "switch":
                children = [each for each in children if "requiredExtensions" not in each.own][:1]
            for child in children:
                yield from self.shapes(child, where)

    def _viewport(self, style: Style, where: _Context) -> _Context:
        x, y = (length(style, key, where.size) for key in "xy")
        width, height = (length(style, key, where.size, "100%") for key in ("width", "height"))
        if style.get("overflow") not in ("visible", "auto"):
            where = where.clipped(mapped(shapely.box(x, y, x + width, y + height), where.matrix))
        box = numbers(style.get("viewBox", "")) or [0, 0, width, height]
        fit = Viewbox.viewbox_transform(x, y, width, height, *box, style.get("preserveAspectRatio"))
        return replace(where.transformed(fit), size=(box[2], box[3]))

    def _clip(self, clip: Node, node: Node, where: _Context) -> Geometry:
        inner = replace(where, style=clip.style({}), clip=None)
        if (nested := self._document.find(clip.own.get("clip-path", ""))) is not None:
            self._request.count_shape(where.depth)
            inner = inner.clipped(self._clip(nested, node, replace(where, depth=where.depth + 1)))
        inner = inner.transformed(clip.own.get("transform", ""))
        if clip.own.get("clipPathUnits") == "objectBoundingBox":
            own = self._contents(node, replace(where, matrix=np.eye(3)))
            lines = [mapped(shapely.LineString(p), at.matrix) for paths, at in own for p in paths]
            x0, y0, x1, y1 = map(float, shapely.total_bounds(lines))
            inner = inner.transformed(f"matrix({x1 - x0!r} 0 0 {y1 - y0!r} {x0!r} {y0!r})")
        shapes = (shape for child in clip.children for shape in self.shapes(child, inner))
        return shapely.union_all([_region(shape, "clip-rule") for shape in shapes])


def _marks(shape: Shape, page: str | None, unread: Counter[str]) -> Iterator[Mark]:
    """`page` is the colour that erases."""
    paths, where = shape
    style = where.style
    width = length(style, "stroke-width", where.size, "1")
    fill, stroke = paint(style, "fill"), paint(style, "stroke") if width > 0 else None
    unread.update("gradient or pattern" for each in (fill, stroke) if each and each[0] == "u")
    if stroke and style.get("stroke-dasharray", "none") != "none":
        unread["stroke-dasharray"] += 1
    if style.get("vector-effect") == "non-scaling-stroke":
        width = 0  # it is a hairline on any screen
    cap, join = style.get("stroke-linecap"), style.get("stroke-linejoin")
    ends = {
        "cap_style": cap if cap in ("round", "square") else "flat",
        "join_style": join if join in ("round", "bevel") else "mitre",
        "mitre_limit": float(style.get("stroke-miterlimit", 4)),
    }
    # A width that was never set, or the edge of a fill of another colour, is a pen's.
    area = _region(shape, "fill-rule") if fill else shapely.Polygon()
    is_pen = "stroke-width" not in style or (area.area > 0 and fill not in (stroke, page))
    if area.area > 0 and not (fill == page and stroke not in (None, page)):
        yield Area(area, fill == page)
    if stroke is None or (stroke == page and area.area > 0):
        return
    for points in paths:
        widest = math.inf if is_pen else WIDEST_PEN
        yield Stroke(points, where.matrix, width, widest, ends, where.clip, stroke == page)


def _page(root: Node, request: Request) -> tuple[_Context, Geometry | None]:
    """The start of the walk, and the view box. The file's numbers are those of that box."""
    style = root.own
    box = numbers(style.get("viewBox", ""))
    size = (box[2], box[3]) if box else (1000, 1000)
    width, height = (length(style, key, size, "100%") for key in ("width", "height"))
    pixels = min(width / box[2], height / box[3]) if box and "height" in style else width / size[0]
    has_size = style.get("width", "").endswith(("mm", "cm", "in", "pt", "pc"))
    factor = request.factor((pixels if box else 1) * 0.0254 / PIXELS_PER_INCH if has_size else None)
    turn = 2 * box[1] + box[3] if box else height if "height" in style else 0
    matrix = np.array([[factor, 0, 0], [0, -factor, 0], [0, factor * turn, 1]])
    view = shapely.box(box[0], box[1], box[0] + box[2], box[1] + box[3]) if box else None
    return _Context({}, matrix, size if box else (width, height)), view and mapped(view, matrix)


def read(request: Request) -> list[Reals]:
    document = Document(request.path)
    if document.root.tag != "svg":
        raise request.fault("is XML, but no SVG drawing")
    start, view = _page(document.root, request)
    walk = _Walk(document, request)
    shapes = list(walk.shapes(document.root, start))
    shapes = [
        each for each in shapes if paint(each[1].style, "fill") or paint(each[1].style, "stroke")
    ]
    layers = request.chosen_layers({at.layer or "(none)" for _, at in shapes})
    shapes = [shape for shape in shapes if (shape[1].layer or "(none)") in layers]
    # A drawing that has only white was made for a dark page.
    inks = {paint(at.style, key) for _, at in shapes for key in ("fill", "stroke")} - {None, WHITE}
    marks = [
        mark for shape in shapes for mark in _marks(shape, WHITE if inks else None, walk.unread)
    ]
    if walk.unread:
        listed = ", ".join(f"{count} {kind}" for kind, count in walk.unread.items())
        request.note(f"what is not a plain shape is ignored: {listed}")
    outlines = outlines_of(marks, request)
    if (
        view
        and outlines
        and not view.buffer(1e-4 * view.length).covers(shapely.MultiLineString(outlines))
    ):
        request.note("it reaches beyond its view box, and all of it is read")
    return outlines
