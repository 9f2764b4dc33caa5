"""Masks, labels and selections as microscopes and their programs save them."""

import h5py
import hdf5plugin
import numpy as np
import pytest
import roifile
import tifffile
from PIL import Image
from scipy import ndimage
from shapely import Polygon

import mlarm


def squares(*values):
    """A row of cells of 10 × 14 pixels, of which each touches the next."""
    return np.pad(np.repeat([values], 10, axis=1).repeat(14, axis=0), 5)


def areas(path, **options):
    return [round(Polygon(each).area) for each in mlarm.read_outlines(path, **options)]


@pytest.mark.parametrize("values", [(1, 2, 250), (2, 90), (7, 6, 5, 4, 3, 2, 1)])
def test_every_label_is_a_cell(values):
    labels = squares(*values)
    labels[1, 1] = 255  # a stray pixel
    colours = np.random.default_rng(1).integers(256, size=(256, 3), dtype=np.uint8)
    colours[0] = 0
    indexed = Image.fromarray(labels.astype(np.uint8))
    indexed.save("grey.png")
    indexed.putpalette(colours.tobytes())
    indexed.save("palette.png")
    Image.fromarray(colours[labels]).save("colours.png")
    tifffile.imwrite("wide.tif", labels.astype(np.int64))
    for name in ("grey.png", "palette.png", "colours.png", "wide.tif"):
        assert areas(name, walls=False) == pytest.approx([140] * len(values), abs=1), name


def test_a_soft_edge_is_no_label_and_a_dim_cell_is_named():
    soft = ndimage.gaussian_filter(np.pad(squares(255, 0, 70), 20).astype(float), 0.8)
    Image.fromarray(soft.round().astype(np.uint8)).save("soft.png")
    told = []
    assert areas("soft.png", walls=False, tell=told.append) == [pytest.approx(140, abs=5)]
    assert "grey patches" in told[0]


@pytest.mark.parametrize("hidden", [0, 255])
@pytest.mark.parametrize("invert", [False, True])
def test_the_colour_of_clear_pixels_does_not_count(hidden, invert):
    opacity = squares(255).astype(np.uint8)
    grey = np.where(opacity, 0, hidden).astype(np.uint8)
    Image.fromarray(np.dstack([grey] * 3 + [opacity])).save("ink.png")
    assert areas("ink.png", invert=invert) == [pytest.approx(140, abs=1)]


def test_cytometry_with_a_newer_compression():
    with h5py.File("cells.rtdc", "w") as file:
        file.attrs["imaging:pixel size"] = 2.0
        file.create_dataset("events/mask", data=[squares(255)], **hdf5plugin.Zstd())
    assert areas("cells.rtdc", walls=False) == [558]


def first_frame(path):
    config = {"vesicles": [{"file": path}], "flow": {"type": "shear", "rate": 1e-3}}
    return mlarm.simulate(config | {"time": {"end": 1}}).table("vesicles", end=0)


def test_a_clicked_polygon_keeps_its_area(caplog):
    corners = [(0, 0), (90, 0), (96, 8), (98, 20), (90, 34), (70, 42), (12, 44), (3, 36), (-2, 14)]
    roi = roifile.ImagejRoi.frompoints(np.add(corners, 20))
    roi.roitype = roifile.ROI_TYPE.POLYGON
    roi.tofile("cell.roi")
    assert first_frame("cell.roi")["area"][0] == pytest.approx(Polygon(corners).area, rel=0.01)
    assert "off the polygon's" in caplog.text


def test_a_round_cell_runs_at_the_greatest_reduced_area(caplog):
    Image.fromarray(np.hypot(*np.mgrid[-40:41, -40:41]) < 31).save("round.png")
    start = first_frame("round.png")
    assert 4 * np.pi * start["area"][0] / start["perimeter"][0] ** 2 == pytest.approx(0.999, 1e-5)
    assert (
        start["area"][0] == pytest.approx(np.pi * 31**2, 0.01) and "nearly a circle" in caplog.text
    )
