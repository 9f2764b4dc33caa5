"""Drawings as real chips have them."""

from pathlib import Path

import ezdxf
import numpy as np
import pytest
from shapely import Polygon

import mlarm

BOX = [(0, 0), (60, 0), (60, 30), (0, 30)]


def read(path, **options):
    """The areas of the outlines, and all notices."""
    told = []
    outlines = mlarm.read_outlines(path, tell=told.append, **options)
    return [Polygon(each).area for each in outlines], "\n".join(told)


def read_svg(body, **options):
    text = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-20 -20 120 80">{body}</svg>'
    Path("case.svg").write_text(text)
    return read("case.svg", **options)


def read_dxf(draw, **options):
    document = ezdxf.new()
    draw(document, document.modelspace())
    document.saveas("case.dxf")
    return read("case.dxf", **options)


def near(*areas):
    return pytest.approx(areas, rel=3e-4)


def test_touching_shapes_merge_and_one_within_them_is_an_obstacle():
    halves = '<rect width="30" height="20"/><rect x="30.00000001" width="30" height="20"/>'
    port, post = '<circle cx="60" cy="10" r="10"/>', '<circle cx="30" cy="10" r="3"/>'
    areas, told = read_svg(halves + port + post)
    assert areas == near(1200 + 50 * np.pi, 9 * np.pi) and "3 shapes touch or overlap" in told
    edge = '<rect x="-9" y="-9" width="99" height="60" fill="none" stroke="red"/>'
    assert read_svg(edge + halves + port + post, fluid_at=(5, 30))[0] == near(*areas)
    with pytest.raises(mlarm.InputError, match="two outlines overlap"):
        read_svg(halves, walls=False)


def test_a_tile_amid_others_is_fluid_and_a_gap_amid_them_an_island():
    tiles = [f'<rect x="{k % 3}0" y="{k // 3}0" width="10" height="10"/>' for k in range(9)]
    assert read_svg("".join(tiles))[0] == near(900)
    assert read_svg("".join(tiles[:4] + tiles[5:]))[0] == near(900, 100)


def test_lines_that_end_on_shapes_link_them():
    """Two straight channels, and the walls of two bends between their ends."""
    straight = '<rect width="50" height="4"/><rect y="20" width="50" height="4"/>'
    bends = "".join(
        f'<path d="M {x} {12 - r} A {r} {r} 0 0 {int(x > 0)} {x} {12 + r}"/>'
        for x in (0, 50)
        for r in (8, 12)
    )
    areas, told = read_svg(f'<g fill="none" stroke="blue" stroke-width=".01">{straight}{bends}</g>')
    assert areas == near(50 * 24 + 144 * np.pi, 50 * 16 + 64 * np.pi)
    assert "2 more piece(s) of channel, and 1 island" in told


def test_loose_lines_that_share_a_side_make_one_region():
    def draw(_, space):
        corners = [(0, 0), (20, 0), (50, 0), (50, 10), (20, 10), (0, 10)]
        for a, b in [*zip(corners, corners[1:] + corners[:1], strict=True), ((20, 0), (20, 10))]:
            space.add_line(a, b)

    assert read_dxf(draw)[0] == near(500)


def test_a_wide_stroke_is_a_channel_and_a_thin_one_a_pen():
    def stroked(shapes, width):
        return read_svg(f'<g fill="none" stroke="black" stroke-width="{width}">{shapes}</g>')

    areas, told = stroked('<rect width="40" height="20"/>', 6)
    assert areas == near(46 * 26, 34 * 14) and "width of 6 are taken as the centre lines" in told
    areas, told = stroked('<rect width="40" height="20"/><circle cx="9" cy="9" r="1"/>', 0.5)
    assert areas == near(800, np.pi) and "width of 0.5 are taken as outlines" in told
    ladder = '<path d="M 0 0 H 80 M 20 0 V 30 H 60 V 0"/>'
    assert stroked(ladder, 1)[0] == near(80 + 41 * 30, 39 * 29)
    with pytest.raises(mlarm.InputError, match="has a gap or an overlap of 10"):
        stroked('<path d="M 0 0 H 80 V 10 H 0"/>', 0.1)


def test_a_polyline_with_a_width_is_a_channel():
    def draw(_, space):
        space.add_lwpolyline(
            [(0, 0, 0), (30, 0, 1), (30, 20, 0)], "xyb", dxfattribs={"const_width": 4}
        )
        space.add_polyline2d([(0, 50, 2, 8), (30, 50, 0, 0)], "xyse")

    assert read_dxf(draw)[0] == near(4 * (30 + 10 * np.pi), 150)


@pytest.mark.parametrize("bulge", [1e-14, -1e-9, 1e-5, 4e-3])
def test_a_flat_arc_keeps_its_corners_and_its_rise(bulge):
    def draw(_, space):
        corners = [(0, 0, bulge), (900, 0, 0), (900, 6, 0), (0, 6, 0)]
        space.add_lwpolyline(corners, "xyb", close=True)

    assert read_dxf(draw)[0] == near(5400 + 900**2 * bulge / 3)


def test_closed_splines():
    square = [(0, 0, 0), (12, 0, 0), (12, 12, 0), (0, 12, 0)]
    ring = [(9 * np.cos(a), 9 * np.sin(a), 0) for a in np.arange(16) * np.pi / 8]
    areas, _ = read_dxf(lambda _, space: space.add_spline().set_closed(square))
    assert areas == near(144 * 61 / 90)  # of a uniform cubic B-spline on a square
    assert read_dxf(lambda _, space: space.add_spline(ring, dxfattribs={"flags": 1}))[0] == near(
        81 * np.pi
    )


def test_what_a_viewer_hides_is_left_out():
    def draw(document, space):
        space.add_lwpolyline(BOX, close=True)
        document.layers.add("Old").freeze()
        document.layers.add("Marks").off()
        document.blocks.new("post").add_circle((0, 0), 2, {"layer": "Posts"})
        space.add_blockref("post", (10, 10), {"layer": "OLD"})
        space.add_blockref("post", (20, 10), {"invisible": 1})
        space.add_blockref("post", (30, 10), {"layer": "marks"})  # its own layer is on
        space.add_circle((40, 10), 3, {"layer": "MARKS"})

    areas, told = read_dxf(draw)
    assert areas == near(1800, 4 * np.pi) and "hidden layers Marks, Old" in told
    assert read_dxf(draw, layer="marks")[0] == near(9 * np.pi)
    unseen = [f'<{tag} id="a"><circle cx="9" cy="9" r="2"/></{tag}>' for tag in ("symbol", "mask")]
    unseen += ['<rect x="-9" y="-9" width="90" height="60" fill="none"/>']
    white_page = '<rect x="-20" y="-20" width="100%" height="100%" fill="#fff"/>'
    assert read_svg(white_page + '<rect width="60" height="30"/>' + "".join(unseen))[0] == near(
        1800
    )


def test_white_cuts_into_a_shape_that_has_a_pen_too():
    channel = '<rect width="60" height="30" fill="teal" stroke="black" stroke-width=".2"/>'
    posts = '<g fill="white"><circle cx="20" r="4"/><circle cx="30" cy="15" r="4"/></g>'
    assert read_svg(channel + posts)[0] == near(1800 - 8 * np.pi, 16 * np.pi)


def test_a_dxf_file_may_have_any_line_ends():
    read_dxf(lambda _, space: space.add_lwpolyline(BOX, close=True))
    Path("old.dxf").write_bytes(Path("case.dxf").read_bytes().replace(b"\n", b"  \r"))
    assert read("old.dxf")[0] == near(1800)


def test_a_hatching_does_not_double_its_outlines():
    def draw(_, space):
        space.add_lwpolyline(BOX, close=True)
        space.add_circle((20, 10), 4)
        paths = space.add_hatch().paths
        paths.add_polyline_path(BOX)
        paths.add_edge_path().add_arc((20, 10), 4)

    assert read_dxf(draw)[0] == near(1800, 16 * np.pi)


def test_what_shows_but_cannot_be_read_is_named():
    def draw(document, space):
        space.add_lwpolyline(BOX, close=True)
        document.add_xref_def("parts\\pillars.dwg", "pillars")
        space.add_blockref("pillars", (0, 0))

    assert "external reference pillars.dwg is left out" in read_dxf(draw)[1]
    told = read_svg('<rect width="200" height="9" mask="url(#m)"/><image href="a.png"/>')[1]
    assert "1 mask, 1 image" in told and "beyond its view box" in told
    Path("large.dxf").write_text("version https://git-lfs.github.com/spec/v1\nsize 9\n")
    with pytest.raises(mlarm.InputError, match="Git LFS pointer"):
        read("large.dxf")
    with pytest.raises(mlarm.InputError, match="refers to itself"):
        read_svg('<g id="a"><use href="#a"/></g>')


def walled(**wall):
    flow = {"type": "walls", "walls": [wall]}
    return mlarm.simulate({"vesicles": [], "flow": flow, "time": {"end": 1}}, progress=False)


def test_a_slanted_channel_runs_at_any_angle():
    for angle in np.random.default_rng(3).uniform(0, 180, 40):
        read_svg(f'<rect width="47" height="9" transform="rotate({angle})"/>')
        assert Polygon(walled(file="case.svg").walls[0]).area == pytest.approx(423, 0.02)


def test_a_wall_of_many_arcs_is_thinned_and_keeps_its_area():
    bumps = [(3 * k + j, 0, j - 1) for k in range(800) for j in (0, 1)]
    corners = [(-2, 0, 0), *bumps, (2400, 0, 0), (2400, 5, 0), (-2, 5, 0)]
    areas, told = read_dxf(lambda _, space: space.add_lwpolyline(corners, "xyb", close=True))
    assert areas == near(2402 * 5 - 100 * np.pi) and "is thinned" in told
    assert len(mlarm.read_outlines("case.dxf")[0]) < 100_000


def test_drawn_posts_become_the_same_walls_as_typed_ones():
    posts = [(12 * k, 15) for k in range(1, 5)]

    def draw(_, space):
        space.add_lwpolyline(BOX, close=True)
        for center in posts:
            space.add_circle(center, 3)

    read_dxf(draw)
    drawn = walled(file="case.dxf").walls
    typed = [{"polygon": BOX}, *({"circle": {"center": each, "radius": 3}} for each in posts)]
    flow = {"type": "walls", "walls": typed}
    expected = mlarm.simulate({"vesicles": [], "flow": flow, "time": {"end": 1}}).walls
    for found, wall, center in zip(drawn[1:], expected[1:], posts, strict=True):
        assert len(found) == len(wall)
        assert np.hypot(*(found - center).T) == pytest.approx(3, rel=1e-8)
