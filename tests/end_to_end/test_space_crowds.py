"""Fills and crowds in three dimensions."""

import h5py
import numpy as np
import pytest
from pytest import approx
from space_cases import SHEAR, STILL, config_of, least_gap, table_of

PLATELET = {"semi_axes": [1.3, 1.3, 0.5]}


def box(side, **drive):
    return {"type": "periodic_box", "box": [side] * 3, **drive}


def gap_of(programs, name="run.h5"):
    with h5py.File(programs.folder / name) as file:
        return least_gap(file)


def test_the_check_of_gaps_sees_a_crossing(programs):
    bodies = [{"radius": 1, "center": [x, 0, 0]} for x in (-1.4, 1.4)]
    table_of(programs, box(5), 1, rigid_bodies=bodies)
    assert gap_of(programs) == approx(0.2, abs=5e-3)
    with h5py.File(programs.folder / "run.h5", "r+") as file:
        file["rigid_bodies/position"][1, 1, ..., 0] += 0.25
    assert gap_of(programs) == approx(-0.05, abs=5e-3)


@pytest.mark.parametrize(
    "flow",
    [box(14.3), {"type": "periodic_tube", "radius": 4, "length": 20.8, "flow_rate": 0}],
)
def test_a_fill_reaches_45_percent(programs, flow):
    table = table_of(programs, flow, 1e-9, 1e-2, red_cells=[{"fill": {"volume_fraction": 0.45}}])
    assert programs.table("haematocrit", "run.h5")["tube_haematocrit"] == approx(0.45, abs=2e-3)
    assert table["area"] == approx(134.09, rel=5e-4)
    assert gap_of(programs) > 0.08


def test_mixed_blood_keeps_its_gaps_and_volumes(programs):
    populations = [{"share": 0.75}, {"share": 0.25, "shear_modulus": 50, "viscosity_contrast": 8}]
    cells = {"fill": {"count": 8, "populations": populations}, "bending_rigidity": 0.3}
    keys = {"red_cells": [cells], "rigid_bodies": [{"fill": {"count": 3}, **PLATELET}]}
    table = table_of(programs, box(13.5, shear_rate=500), 0.003, 1e-2, 2.5e-4, **keys)
    assert table["volume"] == approx(table["volume"][0], rel=1e-6)
    assert 0 < gap_of(programs) < 0.1
    last = table[-8:]
    assert last["population"].tolist() == [1] * 6 + [2] * 2
    assert last["greatest_strain"][6:].mean() < last["greatest_strain"][:6].mean()
    with h5py.File(programs.folder / "run.h5") as file:
        assert file["red_cells/material"][:, 1].tolist() == [5] * 6 + [50] * 2
        assert file["red_cells/material"][:, 3] == approx(0.3)
    viscosity, error = programs.means("viscosity", "run.h5")["relative_viscosity"]
    assert 2.5 < viscosity < 4
    assert 0 < error < 0.2
    stiff = programs.table("distribution", "run.h5", "--population=2", "--bins=9")
    assert stiff["volume_fraction"].mean() == approx(2 * 94.09 / 13.5**3, rel=1e-4)
    assert stiff["centre_density"].sum() * 1.5 == approx(1)
    # The rows have slid by half a box, and a new run must take that over.
    again = {kind: [{"file": "run.h5"}] for kind in keys}
    programs.simulate(config_of(box(13.5), 1e-9, 1e-2, **again), "again.h5")
    assert gap_of(programs, "again.h5") > 0


def test_a_crowd_resumes_bit_for_bit_on_any_threads(programs):
    flow = {"type": "periodic_duct", "length": 8, "width": 7, "height": 6, "flow_rate": 30}
    drops = [{"fill": {"count": 12}, "radius": 1, "surface_tension": 3}]
    programs.simulate(config_of(flow, 0.4, 1e-2, 0.2, drops=drops), "whole.h5", threads=2)
    programs.simulate(config_of(flow, 0.2, 1e-2, 0.2, drops=drops))
    programs.simulate(config_of(flow, 0.4, 1e-2, 0.2, drops=drops), "run.h5", "--resume")
    with h5py.File(programs.folder / "whole.h5") as a, h5py.File(programs.folder / "run.h5") as b:
        for name in ("drops/position", "pressure_drop"):
            assert np.array_equal(a[name], b[name])
    programs.run("analyze", "snapshot", "run.h5")


@pytest.mark.parametrize("flow", [SHEAR, {"type": "wall_shear", "rate": 1}])
def test_an_open_crowd_keeps_its_tolerance(programs, flow):
    fill = {"count": 14, "box": [0, -1, 0, 30, 4.5, 4], "seed": 5}
    capsules = [{"fill": fill, "radius": 1, "shear_modulus": 4, "bending_rigidity": 0.05}]
    programs.simulate(config_of(flow, 1, 1e-2, capsules=capsules), "run.h5", "--verify")
    with h5py.File(programs.folder / "run.h5") as file:
        points = file["capsules/position"][0].reshape(-1, 3)
    assert (points.min(axis=0) > [0, -1 if flow is SHEAR else 0, 0]).all()
    assert (points.max(axis=0) < [30, 4.5, 4]).all()


def test_the_profiles_of_a_sphere_in_a_tube(programs):
    flow = {"type": "periodic_tube", "radius": 1, "length": 2, "flow_rate": 1}
    table_of(programs, flow, 0.08, 1e-3, 0.01, rigid_bodies=[{"radius": 0.6}])
    table = programs.table("distribution", "run.h5", "--bins=10")
    below = 4 * np.pi / 3 * (0.6**3 - np.maximum(0.36 - np.linspace(0, 1, 11) ** 2, 0) ** 1.5)
    rooms = 2 * np.pi * table["position"] * 0.1 * 2
    assert table["volume_fraction"] == approx(np.diff(below) / rooms, abs=0.01)
    layer = programs.table("layers", "run.h5")[0]
    assert layer[["wall_position", "width"]].tolist() == approx((1, 1 - 0.5957), abs=0.01)
    assert layer["standard_error"] < 1e-3
    sides = programs.table("layers", "run.h5", "--across=z")
    assert sides["wall_position"].tolist() == [-1, 1]
    assert sides["width"][0] == approx(sides["width"][1], abs=1e-3)


@pytest.mark.parametrize(
    ("flow", "fill", "words"),
    [
        (STILL, {"count": 3}, "fill.box: is required"),
        (STILL, {"count": 3, "box": [0, 0, 9, 9]}, "fill.box: expected a list of 6"),
        (box(6), {}, "needs either a count or a volume_fraction"),
        (box(6), {"area_fraction": 0.1}, "use volume_fraction"),
        (box(6), {"volume_fraction": 1e-3}, "gives 0 particles"),
        (box(6), {"count": 3, "populations": [{"share": 0.5}]}, "must add up to 1"),
        (box(6), {"count": 3, "box": [7, 7, 7, 9, 9, 9]}, "holds no fluid"),
        (box(4.5), {"volume_fraction": 0.78}, "jam at a volume fraction of 0.5"),
        (box(300), {"count": 1_000_000}, "1000000 particles would take"),
    ],
)
def test_a_fill_that_cannot_be_made_is_refused(programs, flow, fill, words):
    config = config_of(flow, 1, rigid_bodies=[{"radius": 1, "fill": fill}])
    assert words in programs.refuse_config(config)
