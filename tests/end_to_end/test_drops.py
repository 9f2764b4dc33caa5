"""Drops, against converged and exact shapes."""

import numpy as np
import pytest
from conftest import settings

from mlarm.run_file import area, read_run

ROUND = {"center": [0, 0], "radius": 1, "surface_tension": 1}


def steady(programs, flow, contrast=1, end=60, **time):
    config = {"drops": [ROUND | {"viscosity_contrast": contrast}], "flow": flow}
    programs.simulate(config | {"time": {"end": end, **time}})
    table = programs.table("drops", "run.h5")
    assert table["area"] == pytest.approx(np.pi, rel=1e-9)
    return table[-1]


def test_the_steady_shape_in_extension(programs):
    last = steady(programs, {"type": "extensional", "rate": 0.1})
    assert last["deformation"] == pytest.approx(0.211867, abs=2e-5)


def test_the_steady_shape_in_shear(programs):
    last = steady(programs, {"type": "shear", "rate": 0.1}, tolerance=1e-6)
    assert last["deformation"] == pytest.approx(0.099271, abs=2e-6)
    assert last["angle"] == pytest.approx(39.335, abs=1e-3)


def test_a_bubble_in_extension_is_richardsons_ellipse(programs):
    """With the semi-axes (1 ± D)/√(1 − D²), the rate is D·√(1 − D²)·K(D)/π (Richardson 1968)."""
    d = 0.4
    k = np.pi / 2 * np.mean(1 / np.sqrt(1 - (d * np.sin(np.arange(64) * np.pi / 64)) ** 2))
    flow = {"type": "extensional", "rate": float(d * np.sqrt(1 - d * d) * k / np.pi)}
    assert steady(programs, flow, 0, tolerance=1e-6)["deformation"] == pytest.approx(d, abs=2e-6)


@pytest.mark.parametrize("contrast", [0, 0.3, 100])
def test_a_wave_relaxes_at_the_rate_of_linear_theory(programs, contrast):
    drop = {"center": [0, 0], "semi_axes": [2.002, 1.998], "surface_tension": 6}
    config = {
        "fluid": {"viscosity": 3},
        "drops": [drop | {"viscosity_contrast": contrast}],
        "flow": {"type": "quiescent"},
        "time": {"end": 1 + contrast, "tolerance": 1e-7},
    }
    programs.simulate(config)
    deformation = programs.table("drops", "run.h5")["deformation"]
    assert deformation[-1] / deformation[0] == pytest.approx(np.exp(-1), rel=2e-4)


def test_a_stiff_drop_has_taylors_viscosity_and_flow(programs):
    config = {"drops": [ROUND | {"viscosity_contrast": 3}], "flow": {"type": "shear", "rate": 1e-3}}
    programs.simulate(config | {"time": {"end": 100, "tolerance": 1e-7}})
    viscosity = programs.table("viscosity", "run.h5", "--from=100")["intrinsic_viscosity"]
    assert viscosity == pytest.approx((1 + 2 * 3) / (1 + 3), rel=1e-3)
    inside = programs.table("field", "run.h5", "--grid=2", "--box", 0, 0, 0.1, 0.1)[0]
    assert inside["vorticity"] == pytest.approx(-1e-3, rel=1e-3)


def test_a_settling_lattice_of_viscous_drops_is_nearly_rigid(programs):
    drop = ROUND | {"surface_tension": 1e3, "viscosity_contrast": 100, "excess_density": 1}
    side = float(np.sqrt(np.pi / 0.2))
    flow = {"type": "periodic_cell", "cell": [side, side], "mean_velocity": [0, 0]}
    programs.simulate({"drops": [drop], "gravity": [0, -1], "flow": flow, "time": {"end": 10}})
    speed = -programs.table("drops", "run.h5")["velocity_y"][-1]
    assert 1 < speed / (np.pi / 51.52694896) < 1.03


def stopped(programs, config):
    with pytest.raises(AssertionError) as failure:
        programs.simulate(config)
    assert "holds the frames up to" in str(failure.value)
    drops = read_run(programs.folder / "run.h5").particles["drops"]
    assert len(drops) > 5 and area(drops) == pytest.approx(np.pi, rel=1e-6)
    return str(failure.value)


def test_a_drop_that_is_about_to_break_stops_the_run(programs):
    config = {"drops": [ROUND], "flow": {"type": "extensional", "rate": 0.5}, "time": {"end": 20}}
    assert "drop 1 is about to break" in stopped(programs, config)


def test_drops_that_are_about_to_merge_stop_the_run(programs):
    pair = [ROUND | {"center": [0, y], "viscosity_contrast": 0.2} for y in (-1.3, 1.3)]
    config = {"drops": pair, "flow": {"type": "extensional", "rate": 0.05}, "time": {"end": 200}}
    assert "drop 1 and drop 2 are about to merge" in stopped(programs, config)


def test_drops_flow_with_vesicles_and_bodies_and_resume(programs):
    config = {
        "vesicles": [{"center": [-0.5, 0.1]}],
        "rigid_bodies": [{"center": [0.5, -0.2], "radius": 0.08}],
        "drops": [{"fill": {"count": 2}, "radius": 0.12, "surface_tension": 300}],
        "flow": {"type": "channel", "length": 2, "width": 0.8, "flow_rate": 50},
        "time": {"end": 0.04, "save_every": 0.004, "tolerance": 1e-3},
    }
    whole = read_run(programs.simulate(config, "run.h5", "--verify"))
    assert len(programs.table("passages", "run.h5")) >= 4
    assert programs.table("drops", "run.h5")["x"].max() > 2  # the path is unbroken
    programs.simulate(config, "parts.h5", *settings("time.end=0.02"))
    parts = read_run(programs.simulate(config, "parts.h5", "--resume", threads=2))
    np.testing.assert_array_equal(parts.particles["drops"], whole.particles["drops"])
    for command in (["movie"], ["paraview", "--grid=8"], ["plot", "drops.deformation"]):
        programs.run("analyze", command[0], "run.h5", *command[1:])
