"""Walls and periodic domains in three dimensions, against exact and converged answers."""

import h5py
import numpy as np
import pytest
from pytest import approx
from space_cases import SEMI_AXES, config_of, least_gap, row_at, table_of

MOMENT = 1e-6
STILL_WALL = {"type": "wall_shear", "rate": 0}


def tube(length, **drive):
    return {"type": "periodic_tube", "length": length, "radius": 1, **drive}


def box(side, **drive):
    return {"type": "periodic_box", "box": [float(side)] * 3, **drive}


def sinking(programs, flow, way, tolerance, radius=1, center=(0, 0, 0)):
    """The speed of a rigid sphere along an axis, over Stokes's."""
    body = {"radius": radius, "center": list(center), "excess_density": 4.5 / radius**2}
    gravity = [float(axis == way) for axis in "xyz"]
    table = table_of(programs, flow, MOMENT, tolerance, rigid_bodies=[body], gravity=gravity)
    return table[f"velocity_{way}"][0]


@pytest.mark.parametrize(
    ("height", "drag", "tolerance", "bound"),
    [(1.05, 21.585820, 1e-3, 5e-3), (1.2, 6.340887, 1e-5, 5e-6), (4, 1.380204, 1e-5, 2e-6)],
)
def test_brenners_drag_toward_a_wall(programs, height, drag, tolerance, bound):
    speed = sinking(programs, STILL_WALL, "y", tolerance, center=(0, height, 0))
    assert 1 / speed == approx(drag, rel=bound)


def test_a_sphere_along_a_wall(programs):
    assert sinking(programs, STILL_WALL, "z", 1e-3, center=(0, 2, 0)) == approx(0.7232, abs=2e-4)
    body = {"radius": 1, "center": [0, 1.5431, 0]}
    row = table_of(programs, {"type": "wall_shear", "rate": 1}, MOMENT, rigid_bodies=[body])[0]
    assert (row["velocity_x"] / 1.5431, -2 * row["spin_z"]) == approx((0.9219, 0.9237), abs=2e-4)


def test_a_capsule_lifts_from_a_wall(programs):
    capsule = {"center": [0, 2, 0], "radius": 1, "law": "neo_hookean"}
    capsule |= {"shear_modulus": 10 / 3, "bending_rigidity": 0.03}
    table = table_of(programs, {"type": "wall_shear", "rate": 1}, 5, 1e-3, 0.1, capsules=[capsule])
    found = row_at(table, 5)[["x", "y", *SEMI_AXES]].tolist()
    assert found == approx((9.9846, 2.1172, 1.4310, 0.6094, 1.1479), abs=2e-3)
    lift, error = programs.means("motion", "run.h5", "--from=2")["migration_velocity"]
    assert lift == approx((2.1172 - 2.0235) / 3, rel=0.03)
    assert 0 < error < 0.1 * lift


@pytest.mark.parametrize(
    ("radius", "length", "drag", "speed", "extra"),
    [
        (0.1, 8, 1.263214, 1.986670, 0.000160),
        (0.5, 8, 5.947374, 1.679847, 0.521839),
        (0.7, 8, 24.67598, 1.416279, 3.285772),
        (0.5, 1.5, 5.760192, 1.672008, 0.488575),
    ],
)
def test_a_sphere_in_a_tube(programs, radius, length, drag, speed, extra):
    found = sinking(programs, tube(length, flow_rate=0), "x", 1e-5, radius)
    assert 1 / found == approx(drag, rel=3e-5)
    for drive in ({"flow_rate": np.pi}, {"pressure_drop": 8 * length + extra}):
        bodies = [{"radius": radius}]
        table = table_of(programs, tube(length, **drive), MOMENT, 1e-5, rigid_bodies=bodies)
        assert table["velocity_x"][0] == approx(speed, rel=1e-5)
        flow = programs.table("flow", "run.h5")[0]
        assert flow["flow_rate"] == approx(np.pi, rel=1e-5)
        assert flow["pressure_drop"] - 8 * length == approx(extra, rel=5e-5, abs=1e-6)
    cargo = programs.table("haematocrit", "run.h5")[0]
    assert cargo["tube_haematocrit"] == approx(4 / 3 * radius**3 / length)
    assert cargo["discharge_haematocrit"] == approx(speed * cargo["tube_haematocrit"], rel=2e-5)
    viscosity = programs.table("viscosity", "run.h5")["relative_viscosity"][0]
    assert viscosity == approx(1 + extra / 8 / length, rel=1e-5)


def test_a_long_tube_does_not_leak(programs):
    found = sinking(programs, tube(100, flow_rate=0), "x", 1e-3, 0.7)
    assert 1 / found == approx(24.67598, rel=1e-3)


@pytest.mark.parametrize(("width", "conductance"), [(1, 0.0351443), (2, 0.1143408)])
def test_an_empty_duct_follows_its_pressure(programs, width, conductance):
    drop = {"mean": 3, "amplitude": 2, "period": 1}
    duct = {"type": "periodic_duct", "length": 5, "width": width, "height": 1}
    config = config_of(duct | {"pressure_drop": drop}, 1, every=0.25, fluid={"viscosity": 2})
    programs.simulate(config)
    found = programs.table("flow", "run.h5")["flow_rate"]
    assert found == approx(conductance * np.array([3, 5, 3, 1, 3]) / 10, rel=2e-6)
    profile = programs.table("profile", "run.h5", "--to=0", "--bins=100")
    assert width * profile["velocity"].mean() == approx(found[0], rel=3e-4)
    programs.run("analyze", "snapshot", "run.h5")


def test_a_wide_duct_is_two_plates(programs):
    """Faxén's series, for a sphere midway. Its images slow it at no flow rate by about as much as
    they speed it up at no pressure drop."""
    duct = {"type": "periodic_duct", "length": 20, "width": 20, "height": 2}
    x = 0.15
    found = [
        sinking(programs, duct | {key: 0}, "x", 1e-4, x) for key in ("flow_rate", "pressure_drop")
    ]
    assert np.mean(found) == approx(1 - 1.004 * x + 0.418 * x**3, rel=3e-4)


@pytest.mark.parametrize(("fraction", "drag"), [(0.027, 2.00775), (0.125, 4.2916), (0.216, 7.442)])
def test_a_cubic_array(programs, fraction, drag):
    flow = box((4 * np.pi / 3 / fraction) ** (1 / 3), mean_velocity=[0, 0, 0.5])
    assert 1 / (sinking(programs, flow, "z", 1e-5) - 0.5) == approx(drag, rel=3e-5)


def test_the_mean_velocity_counts_the_inside_of_a_drop(programs):
    """Hasimoto's first term, for a drop of contrast 3."""
    drop = {"radius": 1, "surface_tension": 100, "viscosity_contrast": 3, "excess_density": 1}
    flow = box(6)
    speed = table_of(programs, flow, MOMENT, 1e-4, drops=[drop], gravity=[1, 0, 0])["velocity_x"]
    volume = 4 * np.pi / 3
    slowing = volume / (6 * np.pi * 6) * (2.837297 - 3 / 4 * volume * 12 / 11 / 36)
    assert speed[0] == approx(2 / 3 * 4 / 11 - slowing, rel=1e-3)


@pytest.mark.parametrize(
    ("kind", "material", "intrinsic"),
    [
        ("rigid_bodies", {}, 2.5),
        ("drops", {"surface_tension": 1e3, "viscosity_contrast": 3}, 17 / 8),
    ],
)
def test_einsteins_and_taylors_viscosities(programs, kind, material, intrinsic):
    for flow in (box(40, shear_rate=1), {"type": "shear", "rate": 1}):
        table_of(programs, flow, 0.1, 1e-5, **{kind: [{"radius": 1, **material}]})
        found = programs.table("viscosity", "run.h5")[-1]
        assert found["intrinsic_viscosity"] == approx(intrinsic, rel=4e-4)


def test_the_normal_stresses_of_drops(programs):
    """Schowalter, Chaffey and Brenner 1968, for a contrast of 1."""
    drop = {"radius": 1, "surface_tension": 50}
    table_of(programs, box(40, shear_rate=1), 0.5, 1e-4, drops=[drop])
    row = programs.table("viscosity", "run.h5")[-1]
    scale = row["volume_fraction"] / 50
    assert row["normal_stress_difference"] / scale == approx(35**2 / 160, rel=5e-3)
    assert row["second_normal_stress_difference"] / scale == approx(
        -(551 + 1623 + 1926 + 800) / 2240, rel=5e-3
    )


@pytest.mark.parametrize("name", ["tube", "duct", "box"])
def test_one_period_is_like_two(programs, name):
    def flow_of(periods):
        if name == "box":
            return {"type": "periodic_box", "box": [1.8, 1.7 * periods, 2], "shear_rate": 1}
        if name == "tube":
            return tube(2 * periods, flow_rate=2)
        sizes = {"length": 2 * periods, "width": 2, "height": 1.6}
        return {"type": "periodic_duct", **sizes, "pressure_drop": 12 * periods}

    step = np.array([0, 1.7, 0] if name == "box" else [2, 0, 0])
    capsule = {"radius": 0.5, "shear_modulus": 3, "bending_rigidity": 0.02, "viscosity_contrast": 3}
    found = []
    for periods in (1, 2):
        centers = [(np.array([0.9, 0.2, 0.1]) + k * step).tolist() for k in range(periods)]
        capsules = [capsule | {"center": center} for center in centers]
        row = table_of(programs, flow_of(periods), 1, capsules=capsules)[periods]
        viscosity = programs.table("viscosity", "run.h5")["relative_viscosity"][-1]
        found.append((*row[["x", "y", "z", *SEMI_AXES]].tolist(), viscosity))
    assert found[0] == approx(found[1], abs=3e-4)
    assert abs(found[0][3] - 0.5) > 0.03


@pytest.mark.parametrize("name", ["tube", "box"])
def test_rigid_spheres_return_when_the_flow_is_reversed(programs, name):
    there_and_back = {"times": [0, 2, 2], "values": [2, 2, -2]}
    flow = (
        tube(2, flow_rate=there_and_back) if name == "tube" else box(2, shear_rate=there_and_back)
    )
    centers = ([-0.7, 0.35, 0], [0.2, -0.2, 0.3], [0.3, 0.1, -0.55])
    bodies = [{"radius": 0.3, "center": center} for center in centers]
    table = table_of(programs, flow, 4, 1e-3, 2, rigid_bodies=bodies)
    start, middle, end = np.c_[table["x"], table["y"], table["z"]].reshape(3, 3, 3)
    assert np.abs(middle - start)[:, 1:].max() > 0.01
    assert end == approx(start, abs=2e-3)


@pytest.mark.parametrize(
    "flow", [STILL_WALL | {"rate": 1}, tube(3, flow_rate=2), box(2, shear_rate=1)]
)
def test_the_field_solves_stokess_equations(programs, flow):
    drop = {"radius": 0.4, "center": [7, 0.5, 0], "surface_tension": 5, "viscosity_contrast": 2}
    keys = {"drops": [drop | {"excess_density": 3}], "gravity": [1, -1, 0.5]}
    x, y = table_of(programs, flow, 0.2, 1e-4, **keys)[-1][["x", "y"]].tolist()
    h = 0.01
    for center in (np.array([x + 0.6, 0.3, 0.1]), np.array([x, y, 0.05])):
        planes = []
        for z in center[2] + np.array([-h, 0, h]):
            corners = ["--box", *(center[:2] - h), *(center[:2] + h)]
            planes.append(programs.table("field", "run.h5", "--grid=3", f"--plane=z={z}", *corners))
        field = np.array(planes).reshape(3, 3, 3).T
        slopes = {
            key: np.array(np.gradient(field[key], h))[:, 1, 1, 1] for key in field.dtype.names
        }

        def curl(names, slopes=slopes):
            a, b, c = (slopes[name] for name in names)
            return np.array([c[1] - b[2], a[2] - c[0], b[0] - a[1]])

        names = [f"vorticity_{axis}" for axis in "xyz"]
        assert curl("uvw") == approx(field[1, 1, 1][names].tolist(), abs=3e-3)
        contrast = 2 if center[0] == x else 1
        # Each plane's pressure has a constant of its own.
        assert slopes["pressure"][:2] == approx(-contrast * curl(names)[:2], abs=0.04)


def test_the_fluid_stands_still_at_a_wall(programs):
    drop = {"radius": 0.5, "center": [0, 0.3, 0], "surface_tension": 5, "viscosity_contrast": 4}
    table_of(programs, tube(3, flow_rate=3), 0.1, drops=[drop])
    field = programs.table("field", "run.h5", "--grid=21")
    on_wall = field[np.abs(field["y"]) == 1]
    assert len(on_wall) == 42
    assert np.abs(np.c_[on_wall["u"], on_wall["v"]]).max() < 1e-3
    profile = programs.table("profile", "run.h5", "--from=0.1", "--bins=40")
    flux = (2 * np.pi * profile["position"] * profile["velocity"]).mean()
    assert flux == approx(3, rel=2e-3)


@pytest.mark.parametrize(("width", "axis"), [(4.7, [0, 0, 1]), (4.7, [1, 0, 0]), (6.6, [1, 2, 3])])
def test_a_red_cell_starts_squeezed(programs, width, axis):
    flow = tube(20, flow_rate=1e4) | {"radius": width / 2}
    cell = {"axis": axis, "center": [3, 0, 0]}
    table = table_of(programs, flow, 1e-4, 1e-2, red_cells=[cell])
    assert table[0][["x", "area", "volume"]].tolist() == approx((3, 134.09, 94.09), rel=5e-4)
    with h5py.File(programs.folder / "run.h5") as file:
        rest = file["red_cells/rest"][0]
        assert np.hypot(rest[..., 0], rest[..., 1]).max() == approx(3.91, rel=0.01)
        assert least_gap(file) > 0.08


@pytest.mark.parametrize(
    ("flow", "particles", "words"),
    [
        (tube(4), {}, "flow: needs a flow_rate or a pressure_drop"),
        (tube(4, flow_rate=1, pressure_drop=1), {}, "pressure_drop: cannot be given beside"),
        (box(4, pressure_drop=1), {}, "pressure_drop: needs a wall"),
        (box(4, mean_velocity=[1, 0]), {}, "mean_velocity: expected a list of 3"),
        (box(1.9), {"rigid_bodies": [{"radius": 1}]}, "its own image"),
        (box(1e6), {"rigid_bodies": [{"radius": 1}]}, "flow: its sizes must be"),
        (STILL_WALL, {"red_cells": [{}]}, "red_cells[0]: crosses or touches the wall"),
        (STILL_WALL, {"red_cells": [{"center": [0, -50, 0]}]}, "crosses or touches the wall"),
        (tube(4, flow_rate=1), {"rigid_bodies": [{"radius": 1.1}]}, "crosses or touches the wall"),
        (tube(50, flow_rate=1), {"red_cells": [{}]}, "too large to be squeezed"),
        (
            box(5),
            {"rigid_bodies": [{"radius": 1, "center": [x, 0, 0]} for x in (-2, 2)]},
            "rigid_bodies[1]: overlaps or touches rigid_bodies[0]",
        ),
        (
            tube(50, flow_rate=1) | {"radius": 2000},
            {"rigid_bodies": [{"radius": 1, "center": [0, 1998.9, 0]}]},
            "of memory",
        ),
    ],
)
def test_what_cannot_be_run_is_refused(programs, flow, particles, words):
    assert words in programs.refuse_config(config_of(flow, 1, **particles))
