"""What a reader of outlines is asked for."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from mlarm.errors import InputError
from mlarm.run_file import Reals

UNITS = {
    "nm": 1e-9,
    "um": 1e-6,
    "µm": 1e-6,
    "μm": 1e-6,
    "mm": 1e-3,
    "cm": 1e-2,
    "m": 1.0,
    "in": 0.0254,
}
MOST_SHAPES = 200_000  # with all the copies that blocks and references make
MOST_DEPTH = 100


def place(point: Reals) -> str:
    return f"({point[0]:.6g}, {point[1]:.6g})"


@dataclass(frozen=True)
class Request:
    path: Path
    walls: bool
    layer: str | None
    units: str | None
    scale: float
    join: float | None
    invert: bool
    frame: int | None
    tell: Callable[[str], None]
    _shapes: Iterator[int] = field(default_factory=itertools.count)

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self.path}: {cause}")

    def note(self, text: str) -> None:
        self.tell(f"{self.path}: {text}")

    def count_shape(self, depth: int) -> None:
        """Refuses a drawing whose references multiply without end."""
        if depth > MOST_DEPTH:
            raise self.fault(f"refers to itself, or is nested more than {MOST_DEPTH} deep")
        if next(self._shapes) >= MOST_SHAPES:
            raise self.fault(f"has more than the limit of {MOST_SHAPES:,} shapes")

    def factor(self, metres: float | None) -> float:
        """From the file's numbers, of which one is so many metres if that is known, to ours."""
        if self.units is None:
            if metres is not None and self.scale == 1:
                self.note(f"its unit is {metres * 1e6:g} µm, and is kept; 'units' converts it")
            return self.scale
        if self.units not in UNITS:
            raise self.fault(f"'units' must be one of {', '.join(UNITS)}")
        if metres is None:
            raise self.fault("does not say what its unit is, so give 'scale' instead of 'units'")
        return self.scale * metres / UNITS[self.units]

    def chosen_layers(self, present: set[str]) -> set[str]:
        """Those that `layer` names, in any letter case, or else all."""
        if self.layer is None:
            if len(present) > 1:
                self.note(f"the layers {', '.join(sorted(present))} are read; 'layer' chooses")
            return present
        names = {self.layer} if self.layer in present else set(self.layer.split(","))
        wanted = {name.strip().casefold() for name in names}
        if missing := wanted - {name.casefold() for name in present}:
            listed = ", ".join(sorted(present))
            raise self.fault(f"has no lines in a layer '{missing.pop()}', but only in: {listed}")
        return {name for name in present if name.casefold() in wanted}

    def index_among(self, count: int, what: str) -> int:
        if self.frame is None and count > 1:
            self.note(f"has {count} {what}, of which the first is read; 'frame' chooses another")
        if not -count <= (self.frame or 0) < count:
            raise self.fault(f"has no frame {self.frame}, but {count} {what}, counted from 0")
        return (self.frame or 0) % count
