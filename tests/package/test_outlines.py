import json
import zipfile
from pathlib import Path

import ezdxf
import h5py
import numpy as np
import pytest
import roifile
from conftest import command
from PIL import Image
from shapely import Polygon

import mlarm

STADIUM = 4 * 2 + np.pi  # the area of the channel that is drawn below


def areas(path, **options):
    return [Polygon(each).area for each in mlarm.read_outlines(path, **options)]


def loose_channel(gap=0.0):
    """In mm, as lines and arcs that run either way."""
    document = ezdxf.new(units=4)
    space, layer = document.modelspace(), {"layer": "Channel"}
    space.add_line((2, 1), (-2 + gap, 1), layer)
    space.add_arc((2, 0), 1, -90, 90, dxfattribs=layer)
    space.add_line((2, -1), (-2, -1), layer)
    space.add_arc((2, 0), 1, -90, 90, dxfattribs=layer | {"extrusion": (0, 0, -1)})
    return document


def test_dxf_lines_arcs_polylines_splines_blocks_layers_and_units():
    document = loose_channel()
    space = document.modelspace()
    document.blocks.new("post").add_circle((0, 0), 1)
    posts = {"layer": "Posts", "xscale": 0.1, "yscale": 0.2, "rotation": 30}
    space.add_blockref("post", (-1.5, 0), posts).grid((1, 2), (0, 0.5))
    bulged = [(0, 0, -1), (0, 0.4, 0), (0.5, 0.4, -1), (0.5, 0, 0)]
    space.add_lwpolyline(bulged, "xyb", close=True, dxfattribs={"layer": "Posts"})
    ring = [(1.5 + 0.3 * np.cos(a), 0.3 * np.sin(a)) for a in np.linspace(0, 2 * np.pi, 33)]
    space.add_spline(ring, dxfattribs={"layer": "Posts"})
    space.add_line((-9, 0), (9, 0), {"layer": "Axis"})
    space.add_text("inlet")
    document.saveas("chip.dxf")
    exact = [STADIUM, 0.2 + 0.04 * np.pi, 0.09 * np.pi, 0.02 * np.pi, 0.02 * np.pi]
    assert areas("chip.dxf", layer="channel,posts") == pytest.approx(exact, rel=1e-3)
    assert areas("chip.dxf", layer="Channel", units="um") == pytest.approx([STADIUM * 1e6], 1e-4)
    picked = areas("chip.dxf", layer="channel,posts", fluid_at=(1.5, 0))
    assert picked == pytest.approx(exact[2:3], rel=1e-3)
    with pytest.raises(mlarm.InputError, match=r"loose ends at \(-9, 0\)"):
        areas("chip.dxf")
    with pytest.raises(mlarm.InputError, match="only in: Axis, Channel, Posts"):
        areas("chip.dxf", layer="wall")


def test_gaps_and_overlaps_are_named_with_their_place():
    loose_channel(gap=0.01).saveas("gap.dxf")
    with pytest.raises(mlarm.InputError, match=r"0\.01 between .*\(-1\.99, 1\) and \(-2, 1\)"):
        areas("gap.dxf")
    assert areas("gap.dxf", join=0.02) == pytest.approx([STADIUM], rel=1e-3)
    document = loose_channel()
    document.modelspace().add_line((2, 1), (0, 1))
    document.modelspace().add_circle((0, 1), 0.5)
    document.saveas("bump.dxf")
    assert areas("bump.dxf") == pytest.approx([STADIUM + np.pi / 8], rel=1e-4)
    with pytest.raises(mlarm.InputError, match=r"overlap at \(-?0\.(5|4999\d*), 1\)"):
        areas("bump.dxf", walls=False)


def test_a_drawing_runs_directly_and_through_convert():
    loose_channel().saveas("chip.dxf")

    def config(**wall):
        flow = {"type": "walls", "walls": [{"sliding_speed": 1e3, **wall}]}
        vesicle = {"center": [0, 50], "perimeter": 100, "bending_rigidity": 1e4}
        return {"vesicles": [vesicle], "flow": flow, "time": {"end": 0.02}}

    direct = mlarm.simulate(config(file="chip.dxf", scale=100))
    assert Polygon(direct.walls[0]).area == pytest.approx(STADIUM * 1e4, rel=3e-4)
    assert "curve 1: x from -300 to 300" in command("convert", "chip.dxf", "--scale=100")
    assert Path("chip.outlines.png").exists()
    assert mlarm.simulate(config(file="chip.csv")).position == pytest.approx(direct.position)
    Path("case.yaml").write_text(json.dumps(config(file="chip.dxf", scale=100)))
    command("simulate", "case.yaml")
    np.testing.assert_array_equal(mlarm.open("run.h5").position, direct.position)
    assert "exists" in command("convert", "chip.dxf", status=2)


def test_svg_keeps_its_own_numbers_and_its_look():
    Path("chip.svg").write_text(
        """<svg xmlns="http://www.w3.org/2000/svg" width="20mm" height="10mm" viewBox="0 0 200 100">
        <g id="walls" transform="translate(10 0)" fill="none" stroke="black">
          <path d="M 10 10 H 150 A 20 20 0 0 1 150 50"/><polyline points="10,10 10,50 150,50"/>
          <circle cx="50" cy="20" r="5"/></g>
        <g id="notes"><rect x="0" y="90" width="5" height="5"/></g></svg>"""
    )
    wall, post = mlarm.read_outlines("chip.svg", layer="walls")
    assert Polygon(wall).area == pytest.approx(140 * 40 + 200 * np.pi, rel=1e-4)
    assert Polygon(post).centroid.coords[0] == pytest.approx((60, 80), abs=1e-3)
    assert areas("chip.svg", layer="notes", units="mm") == pytest.approx([0.25], rel=1e-4)


def ellipse_mask(x=50, y=30):
    rows, columns = np.mgrid[:60, :200] + 0.5
    return ((columns - x) / 24) ** 2 + ((rows - y) / 12) ** 2 < 1


def reduced_areas(**entry):
    config = {"vesicles": [entry], "flow": {"type": "quiescent"}, "time": {"end": 1e-9}}
    start = mlarm.simulate(config).table("vesicles", end=0)
    return (4 * np.pi * start["area"] / start["perimeter"] ** 2).tolist()


def test_cells_from_masks_selections_and_cytometry():
    exact = pytest.approx(0.8412, abs=0.015)
    Image.fromarray(ellipse_mask() | ellipse_mask(120) | ellipse_mask(195)).save("mask.png")
    assert reduced_areas(file="mask.png") == [exact, exact]
    labels = ellipse_mask() + 2 * ellipse_mask(97) * ~ellipse_mask()
    Image.fromarray(labels.astype(np.uint16)).save("labels.tif")
    assert len(areas("labels.tif", walls=False)) == 2
    turn = np.arange(200) * np.pi / 100
    traced = np.round(np.column_stack([50 + 24 * np.cos(turn), 30 + 12 * np.sin(turn)])).astype(int)
    rois = [roifile.ImagejRoi.frompoints(traced + [shift, 0], name=str(shift)) for shift in (0, 60)]
    rois[0].tofile("cell.roi")
    roifile.roiwrite("cells.zip", rois)
    assert reduced_areas(file="cell.roi") + reduced_areas(file="cells.zip") == [exact] * 3
    with h5py.File("cells.rtdc", "w") as file:
        file.attrs["imaging:pixel size"] = 0.34
        for number in range(11):
            file[f"events/contour/{number}"] = traced * (2 if number == 10 else 1)
    assert reduced_areas(file="cells.rtdc", frame=2, center=[0, 0]) == [exact]
    assert areas("cells.rtdc", frame=-1) == pytest.approx([4 * 288 * np.pi * 0.34**2], rel=0.02)


def test_a_mask_of_a_channel_says_where_its_openings_are():
    fluid = ~ellipse_mask(100, 25)
    fluid[:5] = fluid[50:] = False
    Image.fromarray(~fluid).convert("RGB").save("channel.png")
    told = []
    wall, post = mlarm.read_outlines("channel.png", invert=True, scale=0.5, tell=told.append)
    assert Polygon(wall).bounds == (0, 5, 100, 27.5)
    assert Polygon(post).centroid.coords[0] == pytest.approx((50, 17.5))
    assert "from (0, 5) to (0, 27.5)" in told[0] and "from (100, 5) to (100, 27.5)" in told[1]


@pytest.mark.parametrize("suffix", ["dxf", "svg", "png", "roi", "zip", "rtdc"])
def test_damaged_files_are_named(suffix):
    random = np.random.default_rng(1)
    for content in (b"", random.bytes(500), b"x,y\n1,2\n"):
        Path(f"bad.{suffix}").write_bytes(content)
        with pytest.raises(mlarm.InputError, match=f"bad.{suffix}"):
            reduced_areas(file=f"bad.{suffix}")
    with zipfile.ZipFile("other.zip", "w") as archive:
        archive.writestr("notes.txt", "no selection")
    with pytest.raises(mlarm.InputError, match="other.zip"):
        areas("other.zip")
