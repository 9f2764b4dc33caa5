"""SVG drawings. Their y runs downward, so it is turned over to keep the picture as it looks."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import svgelements as svg

from mlarm.outlines.loops import joined
from mlarm.outlines.request import Request
from mlarm.run_file import Reals

PIXEL = 0.0254 / 96  # metres
CURVE_POINTS = 128  # on each arc or Bézier curve
LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"


def _shapes(group: Any, layer: str | None) -> Iterator[tuple[str, Any]]:
    """A layer is a group at the top, and is named by its label or its id."""
    for element in group:
        if isinstance(element, svg.Shape):
            if element.values.get("visibility") not in ("hidden", "collapse"):
                yield layer or "(none)", element
        elif isinstance(element, svg.Group | svg.Use):
            name = (
                element.values.get(LABEL) or element.id if isinstance(element, svg.Group) else None
            )
            yield from _shapes(element, layer or name)


def _pieces(shape: Any) -> Iterator[Reals]:
    is_filled = shape.fill is not None and shape.fill.value is not None
    for subpath in svg.Path(shape).reify().as_subpaths():
        parts = [
            np.array(
                each.npoint(np.linspace(0, 1, 2 if isinstance(each, svg.Linear) else CURVE_POINTS))
            )
            for each in subpath
            if not isinstance(each, svg.Move)
        ]
        if parts:
            points = np.concatenate([parts[0], *(part[1:] for part in parts[1:])])
            # A fill closes what has no stroke.
            is_area = is_filled and (shape.stroke is None or shape.stroke.value is None)
            yield np.concatenate([points, points[:1]]) if is_area else points


def read(request: Request) -> list[Reals]:
    document = svg.SVG.parse(str(request.path), on_error="raise")
    shapes = list(_shapes(document, None))
    layers = request.chosen_layers({layer for layer, _ in shapes})
    # The parser gives pixels of the page. The numbers in the file are those of its view box.
    to_page = svg.Matrix(document.viewbox_transform if document.viewbox else "")
    has_size = (
        str(document.values.get("width", "")).strip().endswith(("mm", "cm", "in", "pt", "pc"))
    )
    factor = request.factor(to_page.a * PIXEL if has_size else None)
    box = document.viewbox
    turn = 2 * box.y + box.height if box else document.height if "height" in document.values else 0
    pieces = []
    for layer, shape in shapes:
        for piece in _pieces(shape) if layer in layers else ():
            x, y = (piece[:, 0] - to_page.e) / to_page.a, (piece[:, 1] - to_page.f) / to_page.d
            pieces.append(factor * np.column_stack([x, turn - y]))
    return joined(pieces, request)
