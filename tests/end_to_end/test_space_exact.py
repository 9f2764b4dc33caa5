"""Three dimensions, against exact solutions."""

import numpy as np
import pytest
from space_cases import SHEAR, STILL, row_at, table_of

BALL = {"radius": 1}


@pytest.mark.parametrize(
    ("kind", "material", "expected"),
    [
        ("capsules", {"law": "neo_hookean", "shear_modulus": 1}, (0.476774, 1.620551, 4.166665)),
        (
            "capsules",
            {"shear_modulus": 1, "dilation_ratio": 10, "bending_rigidity": 0.05}
            | {"viscosity_contrast": 5, "membrane_viscosity": 2},
            (0.156309, 0.584332, 2.600462),
        ),
        ("drops", {"surface_tension": 1, "viscosity_contrast": 0.2}, (0.618506, 1.566959, 2.0625)),
    ],
)
def test_a_sphere_deforms_as_linear_theory_says(programs, kind, material, expected):
    flow = {"type": "extensional", "rate": 1e-4}
    table = table_of(programs, flow, 60, 1e-8, 0.5, **{kind: [BALL | material]})
    found = [row_at(table, time)["deformation"] / 1e-4 for time in (0.5, 2, 60)]
    assert found == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    ("kind", "material", "expected"),
    [
        ("capsules", {"law": "neo_hookean", "shear_modulus": 1e4}, 25 / 12),
        ("capsules", {"dilation_ratio": 1, "shear_modulus": 1e4}, 5 / 4 * 5 / 3),
        ("capsules", {"dilation_ratio": 1000, "shear_modulus": 1e4}, 5 / 4 * 3002 / 2001),
        ("drops", {"surface_tension": 1e4, "viscosity_contrast": 0.01}, 16.19 / 16.16),
        ("drops", {"surface_tension": 1e4, "viscosity_contrast": 20}, 396 / 336),
    ],
)
def test_the_steady_deformation_in_a_slow_shear(programs, kind, material, expected):
    last = table_of(programs, SHEAR, 0.1, 1e-6, **{kind: [BALL | material]})[-1]
    assert last["deformation"] * 1e4 == pytest.approx(expected, rel=5e-4)
    assert last["angle"] == pytest.approx(45, abs=0.2)


@pytest.mark.parametrize("contrast", [None, 0.01, 1, 20])
def test_a_sphere_sinks_as_stokes_and_hadamard_found(programs, contrast):
    ball = {"radius": 2, "excess_density": 3}
    drop = ball | {"surface_tension": 100, "viscosity_contrast": contrast}
    kinds = {"drops": [drop]} if contrast else {"rigid_bodies": [ball]}
    fluid = {"viscosity": 0.5}
    last = table_of(programs, STILL, 1, 1e-6, gravity=[0, 0, -1], fluid=fluid, **kinds)[-1]
    speed = 24 * (2 / 3 * (1 + contrast) / (2 + 3 * contrast) if contrast else 2 / 9)
    assert (last["z"], last["velocity_z"]) == pytest.approx((-speed, -speed), rel=1e-6)


def test_an_ellipsoid_has_oberbecks_drag(programs):
    body = {"semi_axes": [1.5, 1, 0.7], "excess_density": 1}
    last = table_of(programs, STILL, 1, 1e-6, gravity=[1, 1, 1], rigid_bodies=[body])[-1]
    drags = [last["volume"] / last[name] for name in "xyz"]
    assert drags == pytest.approx([18.481490, 20.023991, 21.433289], rel=1e-6)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-6])
def test_an_ellipsoid_follows_jefferys_orbit(programs, tolerance):
    period = 2 * np.pi * (3 + 1 / 3)
    body = {"semi_axes": [3, 1, 1.5]}
    table = table_of(programs, SHEAR, period, tolerance, period / 40, rigid_bodies=[body])
    phase = 2 * np.pi * table["time"] / period
    exact = -np.unwrap(np.arctan2(np.sin(phase), 3 * np.cos(phase)))
    moved = 2 * np.abs(np.radians(table["angle"]) - exact)  # the surface, by the tilt
    assert (
        moved < 0.5 * tolerance * 2 * np.pi * 4.5 ** (1 / 3) * np.maximum(1, table["time"])
    ).all()


@pytest.mark.parametrize(
    ("half", "drag"),
    [(1.05, 0.6509001), (1.2, 0.6675598), (1.5, 0.6983046), (2, 0.7422583), (4, 0.8441228)],
)
def test_two_spheres_sink_as_stimson_and_jeffery_found(programs, half, drag):
    balls = [BALL | {"center": [x, 0, 0], "excess_density": 4.5} for x in (-half, half)]
    table = table_of(programs, STILL, 0.01, 1e-6, gravity=[1, 0, 0], rigid_bodies=balls)
    assert 1 / table["velocity_x"] == pytest.approx(drag, abs=1e-6)


@pytest.mark.parametrize("contrast", [None, 0.5, 4])
def test_the_flow_round_a_sphere_has_the_stresslet_of_einstein_and_taylor(programs, contrast):
    """In extension, u on the x axis is x − k/x² + …, where k is the intrinsic viscosity."""
    drop = BALL | {"surface_tension": 1e5, "viscosity_contrast": contrast}
    kinds = {"drops": [drop]} if contrast else {"rigid_bodies": [BALL]}
    table_of(programs, {"type": "extensional", "rate": 1}, 0.01, 1e-6, **kinds)
    field = programs.table("field", "run.h5", "--grid=41", "--box", -3.01, -3, 2.99, 3)
    x, u, pressure = (field[np.abs(field["y"]) < 1e-9][name] for name in ("x", "u", "pressure"))
    viscous = contrast / (1 + contrast) if contrast else 1
    k, outside = 1 + 1.5 * viscous, np.abs(x) > 1
    exact = x * (1 - k / np.abs(x) ** 3 + 1.5 * viscous / np.abs(x) ** 5)
    assert u[outside] == pytest.approx(exact[outside], abs=2e-4)
    assert pressure[outside] == pytest.approx(-2 * k / np.abs(x[outside]) ** 3, abs=2e-3)
    if contrast:
        inside = 2e5 + 10.5 * viscous * x[~outside] ** 2  # Laplace's, and Taylor's
        assert pressure[~outside] == pytest.approx(inside, abs=0.02)
    else:
        assert np.isnan(u[~outside]).all()


def test_a_shear_that_turns_back_brings_two_spheres_home(programs):
    balls = [BALL | {"center": [-2 * way, 0.8 * way, 0.2 * way]} for way in (1, -1)]
    flow = SHEAR | {"rate": {"times": [4, 4], "values": [1, -1]}}
    table = table_of(programs, flow, 8, 1e-3, 4, rigid_bodies=balls)
    assert row_at(table, 4)["x"] > 0.5
    assert [row_at(table, 8)[name] for name in "xyz"] == pytest.approx([-2, 0.8, 0.2], abs=0.02)
