"""Single particles in three dimensions, drawn at random.

Red cells are in µm, s and Pa·s. The others have a radius of about 1, in a fluid of viscosity 1 and
a flow of gradient 1, so that their stiffness sets the capillary number.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

Config = dict[str, Any]


@dataclass(frozen=True)
class SurfaceCase:
    kind: str
    config: Config
    tolerance: float
    rate: float  # of the strain


class _Draw:
    def __init__(self, *seeds: int) -> None:
        self.random = np.random.default_rng(seeds)

    def log(self, low: float, high: float) -> float:
        return float(f"{np.exp(self.random.uniform(np.log(low), np.log(high))):.3g}")

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def axis(self) -> list[float]:
        """As often as not, one that keeps the symmetries of a shear."""
        if self.chance(0.5):
            return [0, 1, 0]
        return list(self.random.normal(size=3).round(2).tolist())

    def semi_axes(self, most_ratio: float) -> list[float]:
        axes = np.array([self.log(1, most_ratio) for _ in range(3)])
        return list((axes / axes.prod() ** (1 / 3)).round(3).tolist())

    def flow(self, may_extend: bool) -> Config:
        if not may_extend or self.chance(0.6):
            return {"type": "shear", "rate": 1}
        if self.chance(0.5):
            return {"type": "extensional", "rate": 1}
        gradient = self.random.normal(size=(3, 3))
        gradient -= np.trace(gradient) / 3 * np.eye(3)
        return {"type": "linear", "gradient": (gradient / np.linalg.norm(gradient, 2)).tolist()}

    def tolerance(self, *choices: float) -> float:
        return float(self.random.choice(choices))

    def case(self, kind: str, entry: Config, flow: Config, tolerance: float) -> SurfaceCase:
        config = {"dimension": 3, kind: [entry], "flow": flow, "time": {"end": self.log(2, 15)}}
        return SurfaceCase(kind, config, tolerance, 1)


def _capsule(draw: _Draw) -> SurfaceCase:
    capillary = draw.log(1e-3, 2) if draw.chance(0.5) else draw.log(0.1, 2)
    entry: Config = {
        "shear_modulus": 1 / capillary,
        "bending_rigidity": draw.log(5e-3, 0.1) / capillary,
        "viscosity_contrast": draw.log(0.01, 20),
        "membrane_viscosity": draw.log(0.1, 10) if draw.chance(0.3) else 0,
    }
    is_skalak = draw.chance(0.6)
    law: Config = {"dilation_ratio": draw.log(1, 1000)} if is_skalak else {"law": "neo_hookean"}
    shape: Config = {"radius": 1} if draw.chance(0.4) else {"semi_axes": draw.semi_axes(2.5)}
    flow = draw.flow(capillary < (0.7 if is_skalak else 0.1))  # a stronger one tears the membrane
    tolerance = draw.tolerance(1e-2, 1e-3, 1e-3, 1e-4, 1e-5 if capillary < 0.1 else 1e-3)
    return draw.case("capsules", entry | law | shape | {"axis": draw.axis()}, flow, tolerance)


def _red_cell(draw: _Draw) -> SurfaceCase:
    viscosity = draw.log(1.2e-3, 0.1)
    entry: Config = {"axis": draw.axis()}
    flow: Config
    if draw.chance(0.15):
        rate, flow, end = 0.0, {"type": "quiescent"}, draw.log(0.05, 1)
        entry = {"pull": {"force": draw.log(5, 200)}}
    else:
        rate = draw.log(0.01, 10) / viscosity
        flow, end = {"type": "shear", "rate": rate}, draw.log(3, 20) / rate
    config = {"dimension": 3, "fluid": {"viscosity": viscosity}, "red_cells": [entry], "flow": flow}
    return SurfaceCase(
        "red_cells", config | {"time": {"end": end}}, draw.tolerance(1e-2, 3e-3, 1e-3), rate
    )


def _vesicle(draw: _Draw) -> SurfaceCase:
    entry = {
        "radius": 1,
        "reduced_volume": round(draw.random.uniform(0.8, 0.99), 3),
        "shape": "prolate" if draw.chance(0.7) else "oblate",
        "axis": draw.axis(),
        "bending_rigidity": 1 / draw.log(0.01, 10),
        "viscosity_contrast": draw.log(0.1, 20),
    }
    return draw.case("vesicles", entry, draw.flow(False), draw.tolerance(1e-2, 1e-3, 1e-3, 1e-4))


def _drop(draw: _Draw) -> SurfaceCase:
    capillary = draw.log(1e-3, 0.35) if draw.chance(0.5) else draw.log(0.05, 0.35)
    entry = {
        "semi_axes": draw.semi_axes(1.8),
        "axis": draw.axis(),
        "surface_tension": 1 / capillary,
        "viscosity_contrast": draw.log(0.01, 20),
    }
    return draw.case(
        "drops", entry, draw.flow(capillary < 0.09), draw.tolerance(1e-2, 1e-3, 1e-4, 1e-5)
    )


def _rigid_body(draw: _Draw) -> SurfaceCase:
    shape: Config = {"semi_axes": draw.semi_axes(6)} if draw.chance(0.6) else {"shape": "biconcave"}
    entry = {**shape, "axis": draw.axis()}
    return draw.case("rigid_bodies", entry, draw.flow(True), draw.tolerance(1e-2, 1e-4, 1e-6))


# In turn.
_KINDS = (_capsule, _red_cell, _capsule, _vesicle, _red_cell) + (
    (_capsule, _drop, _red_cell, _capsule, _rigid_body)
)


def surface_case(seed: int, number: int) -> SurfaceCase:
    return _KINDS[number % len(_KINDS)](_Draw(seed, number))
