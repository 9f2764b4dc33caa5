"""The readers of drawings against resvg, a renderer that shares no code with them."""

import io
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import resvg_py
import shapely
from PIL import Image
from scipy import ndimage

import mlarm

HALF, PIXELS = 150, 900


def page(body):
    box = f"{-HALF} {-HALF} {2 * HALF} {2 * HALF}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}">{body}</svg>'


def assert_shows(path, svg):
    """They may differ only along the edges, and in shapes that lie wholly within others."""
    png = resvg_py.svg_to_bytes(svg_string=svg, width=PIXELS, height=PIXELS, background="white")
    ink = np.asarray(Image.open(io.BytesIO(bytes(png))).convert("L"))[::-1] < 128
    x, y = (np.mgrid[:PIXELS, :PIXELS][::-1] + 0.5) * (2 * HALF / PIXELS) - HALF
    fluid = np.zeros_like(ink)
    for outline in mlarm.read_outlines(path, tell=print):
        within = shapely.contains_xy(shapely.Polygon(outline), x, y)
        is_obstacle = fluid[within].all() and ink[within].sum() > 0.9 * within.sum()
        fluid ^= within & (not is_obstacle)
    assert ink.sum() > 1000
    assert not ndimage.binary_erosion(fluid != ink, np.ones((2, 2))).any()
    assert fluid.sum() == pytest.approx(ink.sum(), rel=0.02)


class RandomSvg:
    def __init__(self, seed):
        self.random, self.defined = np.random.default_rng(seed), []

    def numbers(self, count, low=-25, high=25):
        return " ".join(f"{each:.3f}" for each in self.random.uniform(low, high, count))

    def transform(self):
        n = self.numbers
        choices = [f"rotate({n(1, 0, 360)} {n(2, -5, 5)})", f"scale({n(2, 0.7, 1.25)})"]
        choices += [
            f"skewX({n(1)})",
            f"skewY({n(1)})",
            "scale(-1 1)",
            f"matrix(.9 .3 -.2 .8 {n(2)})",
        ]
        return f'transform="translate({n(2, -18, 18)}) {self.random.choice(choices)}"'

    def shape(self):
        n, pick = self.numbers, self.random.choice
        pen = f'fill="none" stroke="black" stroke-width="{n(1, 4, 7)}"'
        ends = f'stroke-linecap="{pick(["butt", "round", "square"])}" stroke-linejoin="round"'
        rule = f'style="fill-rule: {pick(["evenodd", "nonzero"])}"'
        flags = f"{pick(2)} {pick(2)}"
        return pick(
            [
                f'<rect x="-9" width="{n(1, 9, 40)}" height="5%" rx="{n(1, 0, 12)}"',
                f'<circle cx="{n(1)}" r="{n(1, 4, 15)}"',
                f'<ellipse rx="{n(1, 4, 20)}" ry="{n(1, 4, 20)}"',
                f'<polygon points="{n(10)}" {rule}',
                f'<path d="M {n(2)} C {n(6)} q {n(4, -9, 9)} T {n(2, -9, 9)} z" {rule}',
                f'<path d="M -8 0 a {n(2, 9, 16)} {n(1)} {flags} 14 {n(1, -5, 5)} L {n(2)}"',
                f'<polyline points="-25 {n(1, -9, 9)} 0 {n(1, -9, 9)} 25 0" {pen} {ends}',
                f'<circle r="{n(1, 7, 10)}" {pen}',
                f'<rect width="{n(1, 5, 15)}" height="20" fill="white"',
                f'<circle r="20" {pick(["opacity", "fill-opacity"])}="0"',
                '<circle r="20" class="gone"',
            ]
        )

    def element(self, depth):
        kind = self.random.integers(5) if depth else 0
        if kind == 0:
            return f"{self.shape()} {self.transform()}/>"
        inner = "".join(self.element(depth - 1) for _ in range(2))
        name = f"n{len(self.defined)}"
        if kind == 1:
            self.defined.append(f'<symbol id="{name}" viewBox="-40 -30 80 60">{inner}</symbol>')
            return (
                f'<use href="#{name}" x="-30" y="-40" width="65" height="60" {self.transform()}/>'
            )
        if kind == 2:
            window = f'<ellipse rx="35" ry="20" {self.transform()}/>'
            self.defined.append(f'<clipPath id="{name}">{window}</clipPath>')
            return f'<g clip-path="url(#{name})" {self.transform()}>{inner}</g>'
        return f"<g {self.transform()}>{inner}</g>"

    def text(self):
        body = "".join(self.element(3) for _ in range(3))
        style = "<style>g > .gone, .gone { display: none }</style>"
        return page(style + "".join(self.defined) + '<rect x="-140" width="9" height="40"/>' + body)


@pytest.mark.parametrize("seed", range(25))
def test_a_random_svg_is_read_as_it_is_rendered(seed):
    Path("random.svg").write_text(svg := RandomSvg(seed).text())
    assert_shows("random.svg", svg)


def add_entity(block, random):
    """Adds a random entity, and returns the same shape as SVG."""
    x, y, a, b = *random.uniform(-12, 12, 2), *random.uniform(4, 10, 2)
    kind, side = random.integers(4), random.choice([-1, 1])
    seen = {"extrusion": (0, 0, side)}  # from behind, its own x runs the other way
    if kind == 0:
        block.add_circle((x, y), a, seen)
        shape = f'<circle cx="{x}" cy="{y}" r="{a}"/>'
    elif kind == 1:
        block.add_ellipse((x, y), (a + b, 0), b / (a + b))
        return f'<ellipse cx="{x}" cy="{y}" rx="{a + b}" ry="{b}"/>'
    elif kind == 2:
        bulge = random.uniform(0.1, 1.8)
        corners = [(x + a, y, bulge), (x - a, y, 0), (x, y - b, 0)]
        block.add_lwpolyline(corners, "xyb", close=True, dxfattribs=seen)
        radius = a * (1 + bulge**2) / (2 * bulge)
        arc = f"A {radius} {radius} 0 {int(bulge > 1)} 1 {x - a} {y}"
        shape = f'<path d="M {x + a} {y} {arc} L {x} {y - b} Z"/>'
    else:
        line = [(x - 15, y), (x, y + b), (x + 15, y)]
        block.add_lwpolyline(line, dxfattribs=seen | {"const_width": a / 2})
        points = " ".join(f"{u} {v}" for u, v in line)
        shape = f'<polyline points="{points}" fill="none" stroke="black" stroke-width="{a / 2}"/>'
    return f'<g transform="scale({side} 1)">{shape}</g>'


def add_insert(document, layout, random, depth):
    block = document.blocks.new(f"b{len(document.blocks)}", base := random.uniform(-3, 3, 2))
    inner = add_entity(block, random)
    inner += add_insert(document, block, random, depth - 1) if depth else ""
    x, y, turn = *random.uniform(-15, 15, 2), random.uniform(0, 360)
    sx, sy = random.uniform(0.7, 1.3, 2) * random.choice([-1, 1], 2)
    rows, columns = random.integers(1, 3, 2)
    insert = layout.add_blockref(block.name, (x, y), {"xscale": sx, "yscale": sy, "rotation": turn})
    insert.grid((int(rows), int(columns)), (17, 23))
    return "".join(
        f'<g transform="translate({x} {y}) rotate({turn}) translate({23 * j} {17 * i}) '
        f'scale({sx} {sy}) translate({-base[0]} {-base[1]})">{inner}</g>'
        for i in range(rows)
        for j in range(columns)
    )


@pytest.mark.parametrize("seed", range(15))
def test_a_random_dxf_is_read_as_its_twin_is_rendered(seed):
    document = ezdxf.new()
    twin = add_insert(document, document.modelspace(), np.random.default_rng(seed), 2)
    document.saveas("random.dxf")
    assert_shows("random.dxf", page(f'<g transform="scale(1 -1)">{twin}</g>'))
