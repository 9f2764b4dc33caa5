"""DXF drawings: their blocks, layers and external references."""

import io
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import PureWindowsPath
from typing import Any

import ezdxf
import numpy as np
from ezdxf import recover, units

from mlarm.outlines.dxf_entities import is_readable, marks_of
from mlarm.outlines.regions import outlines_of
from mlarm.outlines.request import Request
from mlarm.run_file import Reals

# The units that ezdxf has no factor for, in metres, by their number in the header.
SMALL_UNITS = {8: 2.54e-8, 9: 2.54e-5, 11: 1e-10, 12: 1e-9, 13: 1e-6}

Placed = tuple[str, Any, Reals]  # a layer, an entity, and the 4 × 4 matrix that puts it in place


def _document(request: Request) -> Any:
    content = request.path.read_bytes()
    if content.startswith(b"AutoCAD Binary DXF"):
        return ezdxf.readfile(request.path)
    lines = (line.rstrip() + b"\n" for line in content.splitlines())  # as editors may leave them
    document, auditor = recover.read(io.BytesIO(b"".join(lines)))
    if auditor.has_errors:
        raise request.fault(f"damaged: {auditor.errors[0].message}")
    return document


class _Unpacker:
    """Puts the contents of blocks in their places, and leaves out what a viewer hides.

    Entities stay as they are, and get a matrix. Transformed copies would lose the spacing of
    arrays, and the widths of polylines.
    """

    def __init__(self, document: Any, request: Request) -> None:
        self._request = request
        self._layers = {each.dxf.name.casefold(): each for each in document.layers}
        self._named = {name.strip().casefold() for name in (request.layer or "").split(",")}
        self._named.add((request.layer or "").casefold())
        self.hidden: set[str] = set()
        self.left_out: Counter[str] = Counter()

    def _shows(self, name: str, is_block: bool) -> bool:
        """A block on a layer that is only off still shows its entities of other layers."""
        layer = self._layers.get(name.casefold())
        if layer is None or name.casefold() in self._named:
            return True
        is_hidden = layer.is_frozen() or (layer.is_off() and not is_block)
        self.hidden |= {name} if is_hidden else set()
        return not is_hidden

    def placed(
        self, entities: Iterable[Any], layer: str, matrix: Reals, depth: int = 0
    ) -> Iterator[Placed]:
        """Entities on layer 0 take the `layer` of their block."""
        for entity in entities:
            self._request.count_shape(depth)
            own = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
            own = layer if own == "0" else own
            own = self._layers[own.casefold()].dxf.name if own.casefold() in self._layers else own
            is_block = entity.dxftype() == "INSERT"
            is_invisible = entity.dxf.is_supported("invisible") and entity.dxf.invisible
            if is_invisible or not self._shows(own, is_block):
                continue
            if is_block:
                contents = self._contents(entity)
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    self._request.count_shape(depth)
                    inner = np.array(list(copy.matrix44().rows())) @ matrix
                    yield from self.placed(contents, own, inner, depth + 1)
            elif is_readable(entity):
                yield own, entity, matrix
            else:
                self.left_out[entity.dxftype()] += 1

    def _contents(self, insert: Any) -> list[Any]:
        block = insert.block()
        if insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict():
            self._request.note(f"the block {insert.dxf.name} has a clip, which is ignored")
        if block is None or not block.block.is_xref:
            return list(block or [])
        name = PureWindowsPath(block.block.dxf.xref_path).name
        self._request.note(
            f"the external reference {name} is left out. Bind it into the drawing, "
            "or give it as a wall of its own"
        )
        return []


def read(request: Request) -> list[Reals]:
    document = _document(request)
    unpacker = _Unpacker(document, request)
    entities = list(unpacker.placed(document.modelspace(), "0", np.eye(4)))
    if unpacker.hidden and request.layer is None:
        request.note(f"the hidden layers {', '.join(sorted(unpacker.hidden))} are left out")
    layers = request.chosen_layers({layer for layer, _, _ in entities})
    if unpacker.left_out:
        listed = ", ".join(f"{count} {kind}" for kind, count in unpacker.left_out.items())
        request.note(f"what is not a line is left out: {listed}")
    code = document.units
    metres = SMALL_UNITS.get(code) or (units.conversion_factor(code, units.M) if code else None)
    factor = request.factor(metres)
    scaling = np.diag([factor, factor, factor, 1])
    marks = [
        mark
        for layer, entity, matrix in entities
        if layer in layers
        for mark in marks_of(entity, matrix @ scaling)
    ]
    return outlines_of(marks, request)
