"""Periodic channels and cells, against exact flows, converged answers and their own symmetries."""

import h5py
import numpy as np
import pytest
from conftest import settings

from couette import overlaps
from mlarm.periodic import images_in_view, view_of
from mlarm.run_file import centroid, inclination, read_run, refined

TIGHT = {"end": 1, "save_every": 1, "tolerance": 1e-7}


def points(z):
    return [[float(p.real), float(p.imag)] for p in z]


def empty(programs, flow, viscosity=1):
    config = {"fluid": {"viscosity": viscosity}, "vesicles": [], "flow": flow, "time": TIGHT}
    with h5py.File(programs.simulate(config)) as file:
        flux = "flow_rate" if "flow_rate" in file else "mean_velocity"
        return file["pressure_drop"][-1], file[flux][-1]


# Sangani and Acrivos (1982) give four digits; the rest are from fundamental solutions.
@pytest.mark.parametrize(
    ("fraction", "drag"),
    [(0.05, 15.55782232), (0.2, 51.52694896), (0.5, 532.548118), (0.7, 13519.15013)],
)
def test_the_drag_of_a_square_array(programs, fraction, drag):
    pillars = [{"center": [0.5, 0.1], "radius": float(np.sqrt(fraction / np.pi))}]
    flow = {"type": "periodic_cell", "cell": [1, 1], "pillars": pillars, "mean_velocity": [1, 0]}
    drop, _ = empty(programs, flow)
    assert drop == pytest.approx([drag, 0], abs=1e-8 * drag)


def test_the_flux_past_an_obstacle_that_overhangs_its_cell(programs):
    """Barnett, Marple, Veerapaneni and Zhao (2018)."""
    t = np.arange(256) * 2 * np.pi / 256
    x = 0.7 * np.cos(t)
    worm = [{"polygon": points(x + 1j * (0.15 * np.sin(t) + 0.3 * np.sin(2 * x)))}]
    flow = {"type": "periodic_cell", "cell": [1, 1], "pillars": worm, "pressure_drop": [1, 0]}
    assert empty(programs, flow, 0.7)[1][0] == pytest.approx(0.008234042360, rel=1e-8)


@pytest.mark.parametrize(("amplitude", "rate"), [(0.2, 0.577416626), (0.5, 0.263939018)])
def test_the_flow_rate_of_a_wavy_channel(programs, amplitude, rate):
    x = np.arange(64) * 2 * np.pi / 64
    upper = x + 1j * (1 + amplitude * np.cos(x))
    sides = {"lower": points(upper.conj()), "upper": points(upper)}
    flow = {"type": "periodic_channel", "length": 2 * np.pi, "pressure_drop": 2 * np.pi, **sides}
    assert empty(programs, flow)[1] == pytest.approx(rate, rel=1e-8)


@pytest.mark.parametrize("length", [2, 7, 200])
def test_poiseuilles_and_couettes_flows(programs, length):
    flow = {"type": "periodic_channel", "length": length, "width": 2}
    flow |= {"pressure_drop": 3 * length, "wall_speeds": [-1, 2]}
    assert empty(programs, flow, 1.5)[1] == pytest.approx(4 / 3 + 1, rel=1e-11)
    field = programs.table("field", "run.h5", "--grid=9", "--box", -9, -0.99, 30, 0.99)
    y = field["y"]
    assert field["u"] == pytest.approx(1 - y**2 + 0.5 + 1.5 * y, abs=2e-8)
    assert field["v"] == pytest.approx(0, abs=1e-9)
    assert field["vorticity"] == pytest.approx(2 * y - 1.5, abs=1e-7)
    assert field["pressure"] == pytest.approx(-3 * (field["x"] - field["x"].mean()), abs=1e-6)


CELLS = [(-0.3 + 0.16j, 1), (0.42 - 0.13j, 4)]  # the second one straddles the end


def channel(copies=1, origin=0):
    places = [origin + 1.2 * n for n in range(copies)]
    x = np.arange(32 * copies) * 1.2 / 32
    lower = origin + x + 1j * (-0.4 + 0.05 * np.sin(2 * np.pi * x / 1.2))
    flow = {"type": "periodic_channel", "length": 1.2 * copies, "width": 0.9}
    flow |= {"lower": points(lower), "pressure_drop": 4000 * copies, "wall_speeds": [0, 20]}
    flow["pillars"] = [{"center": [0.6 + at, 0.25], "radius": 0.06} for at in places]
    return with_cells(flow, places)


def cell(copies=1, origin=0):
    places = [origin + (1.2 + 0.2j) * n for n in range(copies)]
    flow = {"type": "periodic_cell", "cell": [1.2 * copies, 1], "shift": 0.2 * copies}
    flow["mean_velocity"] = [40, 5]
    flow["pillars"] = [{"center": points([at + 0.1 + 0.4j])[0], "radius": 0.15} for at in places]
    return with_cells(flow, places)


def bulk(copies=1, origin=0):
    flow = {"type": "periodic_cell", "cell": [1.2 * copies, 0.7], "shear_rate": 400}
    return with_cells(flow, [origin + 1.2 * n for n in range(copies)])


def with_cells(flow, places):
    vesicles = [
        {"center": points([center + at])[0], "viscosity_contrast": contrast, "angle": 0}
        for at in places
        for center, contrast in CELLS
    ]
    time = {"end": 0.01, "save_every": 0.002, "tolerance": 1e-5}
    return {"vesicles": vesicles, "flow": flow, "time": time}


DOMAINS = pytest.mark.parametrize("domain", [channel, cell, bulk])


@DOMAINS
def test_two_periods_and_another_origin_give_the_same_paths(programs, domain):
    one, two, moved = (
        centroid(read_run(programs.simulate(config, f"{k}.h5")).position)
        for k, config in enumerate([domain(), domain(2), domain(origin=-7.63)])
    )
    assert np.abs(one[-1] - one[0]).min() > 0.1
    assert np.abs(two[:, :2] - one).max() < 2e-5
    assert np.abs(two[:, 2:] - two[0, 2:] + two[0, :2] - one).max() < 2e-5
    assert np.abs(moved + 7.63 - one).max() < 2e-5


@DOMAINS
def test_resuming_and_threads_change_no_bit(programs, domain):
    whole = read_run(programs.simulate(domain(), "whole.h5"))
    programs.simulate(domain(), "parts.h5", *settings("time.end=0.004"), threads=2)
    parts = read_run(programs.simulate(domain(), "parts.h5", "--resume", threads=3))
    np.testing.assert_array_equal(whole.position, parts.position)


@DOMAINS
def test_checks_pictures_and_exports(programs, domain):
    config = domain()
    config["time"]["tolerance"] = 1e-3
    programs.simulate(config, "run.h5", "--verify")
    assert "Vesicles: 2" in programs.run("simulate", "case.yaml", "--check", "--out=other.h5")
    for command in ("snapshot", "movie"):
        programs.run("analyze", command, "run.h5")
    programs.run("analyze", "paraview", "run.h5", "--grid=12")
    assert all((programs.folder / name).exists() for name in ("run.png", "run.gif", "run.paraview"))
    assert "periodic" in programs.refuse("analyze", "ves2d", "run.h5")


def test_far_plates_give_the_angle_of_unbounded_shear(programs):
    def angle(flow, out):
        config = {"vesicles": [{"center": [0, 0]}], "flow": flow, "time": {"end": 0.03}}
        return np.degrees(inclination(read_run(programs.simulate(config, out)).position[-1, 0]))

    plates = {"type": "periodic_channel", "length": 60, "width": 20, "wall_speeds": [-5e3, 5e3]}
    free = angle({"type": "shear", "rate": 500}, "free.h5")
    assert angle(plates, "plates.h5") == pytest.approx(free, abs=0.01)


@pytest.mark.parametrize(
    "flow",
    [
        {"type": "periodic_channel", "length": 2, "width": 1.2, "flow_rate": 150},
        {"type": "periodic_cell", "cell": [1.5, 1.5], "shear_rate": 300},
    ],
    ids=["channel", "bulk"],
)
def test_a_dense_fill_flows_without_crossing_its_images(programs, flow):
    fill = {"fill": {"area_fraction": 0.4, "seed": 3}, "viscosity_contrast": 3}
    config = {"vesicles": [fill], "flow": flow, "time": {"end": 0.05, "save_every": 0.005}}
    run = read_run(programs.simulate(config))
    fraction = programs.table("viscosity", "run.h5", "--from=0.05")["area_fraction"]
    assert fraction == pytest.approx(0.4, abs=0.015)
    assert np.abs(np.diff(centroid(run.position), axis=0)).max() < 0.005 * 400  # paths are unbroken
    for frame, lattice in zip(refined(run.position), run.lattice, strict=True):
        curves, _ = images_in_view(frame, lattice, view_of(run.walls, lattice))
        assert len(curves) > len(frame) and overlaps(curves) == 0
        assert not run.walls or np.abs(curves.imag).max() < 0.6


STRAIGHT = {"type": "periodic_channel", "length": 4, "width": 2, "flow_rate": 1}
SQUARE = {"type": "periodic_cell", "cell": [1, 1], "pressure_drop": [1, 0]}


@pytest.mark.parametrize(
    ("flow", "words"),
    [
        (STRAIGHT | {"lower": [[0, -1], [1, 1.5], [2, -1], [3, -1]]}, "meets or lies beyond"),
        (STRAIGHT | {"lower": [[0, -1], [2, -1], [4, -0.5]]}, "do not meet"),
        (STRAIGHT | {"lower": [[0, -1], [3, -1], [6, -1]]}, "flow.lower"),
        (STRAIGHT | {"pressure_drop": 1}, "flow_rate"),
        (STRAIGHT | {"pillars": [{"center": [2, 0.8], "radius": 0.3}]}, "pillar 1 meets"),
        (SQUARE | {"pillars": [{"radius": 0.51}]}, "own image"),
        (SQUARE | {"pillars": [{"radius": 0.2}], "mean_velocity": [1, 0]}, "mean_velocity"),
        (SQUARE, "pillar"),
    ],
)
def test_bad_geometry_is_refused(programs, flow, words):
    assert words in programs.refuse_config({"vesicles": [], "flow": flow, "time": {"end": 1}})
    assert not (programs.folder / "run.h5").exists()
