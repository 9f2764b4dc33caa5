"""Problems drawn at random, of every kind that the contract covers.

Vesicles have the perimeter 1, the fluid the viscosity 1, and flows a gradient of about 1. The
stiffness of the particles then sets the capillary number.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mlarm.run_file import Points
from trials import Config

RADIUS = 1 / (2 * np.pi)


@dataclass(frozen=True)
class Case:
    config: Config
    # The exact outlines at the end, from those at the start.
    exact: Callable[[Points], Points] | None = None


class Draw:
    """The parts of a case."""

    def __init__(self, *seeds: int) -> None:
        self.random = np.random.default_rng(seeds)

    def between(self, low: float, high: float) -> float:
        return float(self.random.uniform(low, high))

    def spread(self, low: float, high: float) -> float:
        return float(np.exp(self.between(np.log(low), np.log(high))))

    def count(self, low: int, high: int) -> int:
        return int(self.random.integers(low, high + 1))

    def one_of(self, *choices: str) -> str:
        return choices[self.count(0, len(choices) - 1)]

    def fill(self, count: int) -> Config:
        return {"fill": {"count": count, "seed": self.count(1, 10**6)}}

    def vesicle(self, least_area: float = 0.4, most_capillary: float = 1000) -> Config:
        area = self.between(least_area, 0.99)
        return {
            "reduced_area": area,
            "viscosity_contrast": self.spread(0.1, 20),
            "bending_rigidity": (np.sqrt(area) * RADIUS) ** 3 / self.spread(1e-4, most_capillary),
        }

    def drop(self) -> Config:
        """Beyond these capillary numbers it would break."""
        return {
            "radius": RADIUS,
            "viscosity_contrast": self.spread(0.01, 100),
            "surface_tension": RADIUS / self.spread(1e-4, 0.1),
        }

    def bead(self) -> Config:
        ratio = 1 if self.count(0, 1) else self.between(0.4, 1)
        return {"semi_axes": [RADIUS, ratio * RADIUS]}

    def particles(self, *places: Config, kinds: str = "vesicles drops rigid_bodies") -> Config:
        """One entry of a random kind for each place."""
        config: Config = {}
        for place in places:
            kind = self.one_of(*kinds.split())
            own = {"vesicles": self.vesicle(0.55, 10), "drops": self.drop()}.get(kind, self.bead())
            config.setdefault(kind, []).append(own | place)
        return config

    def at(self, x: float, y: float) -> Config:
        return {"center": [x, y], "angle": self.between(-90, 90)}

    def box(self, count: int, fraction: float) -> float:
        """The side of a square that so many discs cover by this share."""
        return float(np.sqrt(count * np.pi / fraction) * RADIUS)


def case(particles: Config, flow: Config, end: float, **more: object) -> Case:
    return Case({**particles, "flow": flow, "time": {"end": end}, **more})


def channel(length: float, width: float, gradient: object = 1) -> Config:
    """`gradient` is the mean across it, or a table of that."""
    rate: object = gradient * width**2 / 3 if isinstance(gradient, int) else gradient
    return {"type": "periodic_channel", "length": length, "width": width, "flow_rate": rate}


def shear(draw: Draw) -> Case:
    return case({"vesicles": [draw.vesicle() | draw.at(0, 0)]}, {"type": "shear", "rate": 1}, 10)


def extension(draw: Draw) -> Case:
    flow = {"type": "extensional", "rate": 1}
    return case({"vesicles": [draw.vesicle() | draw.at(0, 0)]}, flow, 3)


def capillary(draw: Draw, **more: object) -> Case:
    width = draw.between(0.45, 0.8)
    place = {"center": [-0.7, draw.between(-0.04, 0.04)], "angle": draw.between(-20, 20)}
    flow = {"type": "channel", "length": 3.5, "width": width, "flow_rate": width**2 / 3, **more}
    return case({"vesicles": [draw.vesicle() | place]}, flow, 3.6 / width)  # for 1.2 perimeters


def slit(draw: Draw) -> Case:
    return capillary(draw, constriction={"width": draw.between(0.2, 0.35), "length": 0.25})


def drop(draw: Draw) -> Case:
    flows: dict[str, Config] = {
        "shear": {"rate": 1},
        "extensional": {"rate": 1},
        "parabolic": {"speed": 0.5, "half_width": 1},
        "taylor_green": {"speed": 0.5, "cell": 1.5},
    }
    kind = draw.one_of(*flows)
    place = draw.at(0, 0) if kind == "extensional" else draw.at(0.5, draw.between(0.2, 0.9))
    return case({"drops": [draw.drop() | place]}, {"type": kind, **flows[kind]}, 6)


def between_plates(draw: Draw) -> Case:
    width = draw.between(0.6, 1.2)
    particle = draw.particles(draw.at(0, draw.between(0, width / 2 - 0.26)))
    return case(particle, channel(draw.between(1, 3), width), draw.between(5, 20))


def pillars(draw: Draw) -> Case:
    flow = {
        "type": "periodic_cell",
        "cell": [1.2, 1.2],
        "shift": draw.between(0, 0.3),
        "pillars": [{"radius": draw.between(0.15, 0.3)}],
        "mean_velocity": [0.2, 0],
    }
    return case(draw.particles(draw.at(0, draw.between(0.56, 0.62))), flow, 12)


def couette(draw: Draw) -> Case:
    flow = {"type": "couette", "inner_radius": 0.6, "outer_radius": 1.5, "angular_velocity": 1}
    return case(draw.particles(draw.fill(draw.count(1, 5))), flow, 6)


def pair(draw: Draw) -> Case:
    offset = draw.between(0.05, 0.2)
    particles = draw.particles(draw.at(-0.45, offset), draw.at(0.45, -offset))
    return case(particles, {"type": "shear", "rate": 1}, 1.2 / offset)


def crowd(draw: Draw) -> Case:
    counts = draw.count(6, 10), draw.count(5, 10)
    side = draw.box(sum(counts), draw.between(0.15, 0.35))
    bulk = {"type": "periodic_cell", "cell": [side, side], "shear_rate": 1}
    flow = bulk if draw.count(0, 1) else channel(1.3 * side, side / 1.3)
    particles = draw.particles(*map(draw.fill, counts), kinds="vesicles rigid_bodies")
    return case(particles, flow, draw.between(1, 4))


def rest(draw: Draw) -> Case:
    count = draw.count(1, 16)
    side = draw.box(count + 1, draw.between(0.15, 0.35))
    oval = {"semi_axes": [1.2 * RADIUS, 0.7 * RADIUS], "surface_tension": RADIUS}
    vesicle = draw.vesicle(0.5) | {"bending_rigidity": RADIUS**3}
    kind, own = ("drops", oval) if draw.count(0, 3) == 0 else ("vesicles", vesicle)
    cell = {"type": "periodic_cell", "cell": [side, side], "mean_velocity": [0, 0]}
    flow = cell if draw.count(0, 1) else channel(side, side, 0)
    return case({kind: [own | draw.fill(count)]}, flow, draw.spread(10, 1e4))


def settling(draw: Draw) -> Case:
    count = draw.count(1, 14)
    side = draw.box(count + 2, 0.2)
    heavy = draw.fill(count) | {"excess_density": 4 / RADIUS**2}
    particles = draw.particles(heavy, kinds="vesicles rigid_bodies")
    return case(particles, channel(side, side, 0), draw.between(0.5, 2), gravity=[0, -1])


def adhesion(draw: Draw) -> Case:
    vesicle = draw.vesicle(0.6) | {"bending_rigidity": RADIUS**3}
    places = ({"center": [draw.between(-0.1, 0.1), y]} for y in (0.2, -draw.between(0.18, 0.25)))
    sticky = {"strength": draw.spread(0.3, 5), "range": draw.between(0.025, 0.06)}
    flow = {"type": "shear", "rate": 0 if draw.count(0, 1) else draw.spread(0.01, 0.3)}
    return case({"vesicles": [vesicle | each for each in places]}, flow, 60, adhesion=sticky)


def echo(draw: Draw) -> Case:
    """Stokes flow is reversible, so rigid bodies come back to their start."""
    count, strain = draw.count(2, 16), draw.between(0.5, 2)
    side = draw.box(count + 1, draw.between(0.15, 0.4))
    rate = 1 if (is_bulk := draw.count(0, 1)) else side**2 / 3
    table = {"times": [0, strain, strain], "values": [rate, rate, -rate]}
    bulk = {"type": "periodic_cell", "cell": [side, side], "shear_rate": table}
    beads = {"rigid_bodies": [draw.bead() | draw.fill(count)]}
    config = case(beads, bulk if is_bulk else channel(side, side, table), 2 * strain).config
    return Case(config, lambda start: start)


def orbit(draw: Draw) -> Case:
    """Jeffery's ellipse is turned by half a turn in the time π(r + 1/r)."""
    ratio = draw.between(1, 5)
    body = {"semi_axes": [RADIUS, RADIUS / ratio]} | draw.at(0, draw.between(-1, 1))
    end = draw.count(1, 3) * np.pi * (ratio + 1 / ratio)
    config = case({"rigid_bodies": [body]}, {"type": "shear", "rate": 1}, end).config
    return Case(config, lambda start: start + end * body["center"][1])


KINDS = (
    *(shear, extension, capillary, slit, drop, between_plates, pillars, couette),
    *(pair, crowd, rest, settling, adhesion, echo, orbit),
)
