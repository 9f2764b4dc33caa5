"""DXF drawings."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import ezdxf
import numpy as np
from ezdxf import path as paths
from ezdxf import recover, units

from mlarm.outlines.loops import joined
from mlarm.outlines.request import Request
from mlarm.run_file import Reals

LINES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE")
# The units that ezdxf has no factor for, in metres, by their number in the header.
SMALL_UNITS = {8: 2.54e-8, 9: 2.54e-5, 11: 1e-10, 12: 1e-9, 13: 1e-6}
SAG = 1e-5  # of a chord from its curve, as a share of the curve's size


def _unpacked(entities: Iterable[Any], layer: str) -> Iterator[tuple[str, Any]]:
    """With the contents of blocks in their places. Those on layer 0 take the block's layer."""
    for entity in entities:
        own = layer if entity.dxf.get("layer", "0") == "0" else entity.dxf.layer
        if entity.dxftype() != "INSERT":
            yield own, entity
            continue
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            yield from _unpacked(copy.virtual_entities(), own)


def _points(entity: Any) -> list[Reals]:
    """Arcs are taken exactly, since ezdxf's paths only come near them."""
    kind = entity.dxftype()
    if kind in ("LWPOLYLINE", "POLYLINE"):
        parts = [part for each in entity.virtual_entities() for part in _points(each)]
        for k in range(1, len(parts)):  # an arc always runs counter-clockwise
            for way in ((1, 1), (1, -1), (-1, 1), (-1, -1))[: 4 if k == 1 else 2]:
                before, now = parts[k - 1][:: way[0]], parts[k][:: way[1]]
                if np.allclose(before[-1], now[0], rtol=0, atol=1e-7 * np.ptp(now, axis=0).max()):
                    parts[k - 1], parts[k] = before, now
                    break
        return [np.concatenate([parts[0], *(part[1:] for part in parts[1:])])] if parts else []
    if kind == "LINE":
        vertices = [entity.dxf.start, entity.dxf.end]
    else:
        corners = np.array([v.xyz[:2] for v in paths.make_path(entity).control_vertices()])
        if len(corners) == 0:
            return []
        size = entity.dxf.radius if kind in ("ARC", "CIRCLE") else np.ptp(corners, axis=0).max()
        vertices = list(entity.flattening(SAG * abs(size)))
    return [np.array([vertex.xyz[:2] for vertex in vertices])]


def read(request: Request) -> list[Reals]:
    if request.path.read_bytes().startswith(b"AutoCAD Binary DXF"):
        document = ezdxf.readfile(request.path)
    else:
        document, auditor = recover.readfile(request.path)
        if auditor.has_errors:
            raise request.fault(f"damaged: {auditor.errors[0].message}")
    entities = list(_unpacked(document.modelspace(), "0"))
    present = {layer for layer, entity in entities if entity.dxftype() in LINES}
    hidden = {each.dxf.name for each in document.layers if each.is_off() or each.is_frozen()}
    if request.layer is None and present & hidden:
        request.note(f"the hidden layers {', '.join(sorted(present & hidden))} are left out")
        present -= hidden
    layers = request.chosen_layers(present)
    if others := Counter(each.dxftype() for _, each in entities if each.dxftype() not in LINES):
        listed = ", ".join(f"{count} {kind}" for kind, count in others.items())
        request.note(f"what is not a line is left out: {listed}")
    code = document.units
    metres = SMALL_UNITS.get(code) or (units.conversion_factor(code, units.M) if code else None)
    factor = request.factor(metres)
    lines = (each for layer, each in entities if layer in layers and each.dxftype() in LINES)
    return joined([factor * piece for each in lines for piece in _points(each)], request)
