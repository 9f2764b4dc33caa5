"""Rigid bodies and gravity, against exact and converged answers."""

import numpy as np
import pytest
from conftest import settings

from couette import overlaps
from mlarm.run_file import area, centroid, read_run, refined

TIGHT = 1e-7
# From a method of fundamental solutions, between walls at y = ±1 and at a period of 14.
DISCS = pytest.mark.parametrize(
    ("radius", "drag", "speed", "extra_drop"),
    [
        (0.2, 16.532547, 0.9803226, 0.00755774),
        (0.5, 99.367608, 0.8879986, 0.31873126),
        (0.7, 502.16938, 0.8022432, 1.5056902),
    ],
)


def in_channel(radius, flow_rate, **more):
    return {
        "rigid_bodies": [{"center": [6.9, 0], "radius": radius, "excess_density": 2}],
        "flow": {"type": "periodic_channel", "length": 14, "width": 2, "flow_rate": flow_rate},
        "time": {"end": 0.5, "save_every": 0.25, "tolerance": TIGHT},
        **more,
    }


@pytest.mark.parametrize("ratio", [1, 2, 5])
def test_jefferys_orbit(programs, ratio):
    period = 2 * np.pi * (ratio + 1 / ratio) / 3
    config = {
        "rigid_bodies": [{"center": [0, 0], "semi_axes": [ratio, 1]}],
        "flow": {"type": "shear", "rate": 3},
        "time": {"end": period, "save_every": period / 40, "tolerance": TIGHT},
    }
    programs.simulate(config)
    table = programs.table("rigid_bodies", "run.h5")
    phase = 2 * np.pi * table["time"] / period
    exact = -np.unwrap(np.arctan2(np.sin(phase), ratio * np.cos(phase)))
    assert np.radians(table["angle"]) == pytest.approx(exact, abs=2 * np.pi * 2e-6)


def test_einsteins_viscosity_and_the_flow_round_a_disc(programs):
    config = {
        "rigid_bodies": [{"center": [0, 0], "radius": 1}],
        "flow": {"type": "extensional", "rate": 1},
        "time": {"end": 1, "tolerance": TIGHT},
    }
    programs.simulate(config)
    viscosity = programs.table("viscosity", "run.h5", "--from=1")
    assert viscosity["intrinsic_viscosity"] == pytest.approx(2, rel=1e-8)
    field = programs.table("field", "run.h5", "--grid=20", "--box", -2, -2, 2, 2)
    z = field["x"] + 1j * field["y"]
    assert (np.isnan(field["u"]) == (np.abs(z) < 1)).all()
    exact = z.conj() - 1 / z - z / z.conj() ** 2 + 1 / z.conj() ** 3
    assert np.nanmax(np.abs(field["u"] + 1j * field["v"] - exact)) < 1e-8


@DISCS
def test_a_free_disc_in_a_channel(programs, radius, drag, speed, extra_drop):
    programs.simulate(in_channel(radius, 4 / 3))
    assert programs.table("rigid_bodies", "run.h5")["velocity_x"][-1] == pytest.approx(speed, 2e-6)
    drop = programs.table("flow", "run.h5")["pressure_drop"]
    assert drop - 28 == pytest.approx(extra_drop, rel=1e-5)


@DISCS
def test_a_settling_disc_in_a_channel(programs, radius, drag, speed, extra_drop):
    programs.simulate(in_channel(radius, 0, gravity=[-5, 0], fluid={"viscosity": 3}))
    weight = -5 * 2 * np.pi * radius**2
    settling = programs.table("rigid_bodies", "run.h5")["velocity_x"][-1]
    assert weight / (3 * settling) == pytest.approx(drag, rel=2e-6)
    carried = programs.table("walls", "run.h5")["force_x"][-2:].sum()
    drop = programs.table("flow", "run.h5")["pressure_drop"][-1]
    assert carried == pytest.approx(weight + 2 * drop, rel=1e-6)


def test_a_settling_lattice_has_the_drag_of_a_square_array(programs):
    """Sangani and Acrivos (1982), at an area fraction of 0.2."""
    disc = {"center": [0.4, 0.1], "radius": float(np.sqrt(0.2 / np.pi)), "excess_density": 5}
    config = {
        "rigid_bodies": [disc],
        "gravity": [0, -1],
        "flow": {"type": "periodic_cell", "cell": [1, 1], "mean_velocity": [0, 0]},
        "time": {"end": 40, "save_every": 20, "tolerance": TIGHT},
    }
    programs.simulate(config)
    speed = programs.table("rigid_bodies", "run.h5")["velocity_y"][-1]
    assert -1 / speed == pytest.approx(51.52694896, rel=1e-6)
    assert programs.table("flow", "run.h5")["pressure_drop_y"] == pytest.approx(1, rel=1e-7)


def test_a_disc_at_the_centre_of_a_drum_settles_as_stokes_says(programs):
    config = {
        "rigid_bodies": [{"center": [3, 1], "radius": 0.25, "excess_density": 1}],
        "gravity": [0, -16],
        "flow": {"type": "walls", "walls": [{"circle": {"center": [3, 1], "radius": 1}}]},
        "time": {"end": 1e-3, "save_every": 1e-3, "tolerance": TIGHT},
    }
    programs.simulate(config)
    speed = (np.log(4) - (1 - 1 / 16) / (1 + 1 / 16)) / 4
    assert programs.table("rigid_bodies", "run.h5")["velocity_y"][1] == pytest.approx(-speed, 1e-6)
    drum = programs.table("walls", "run.h5")[0]
    assert (drum["force_y"], drum["torque"]) == pytest.approx((-np.pi, 0), abs=1e-7)


MIXED = {
    "vesicle": {"excess_density": 300, "viscosity_contrast": 3},
    "vesicles": [{"fill": {"count": 9, "seed": 1}}],
    "rigid_bodies": [
        {"fill": {"count": 6, "seed": 2}, "semi_axes": [0.07, 0.035]},
        {"center": [0, 0], "polygon": [[0, 0], [0.3, 0], [0.1, 0.25]], "excess_density": -200},
    ],
    "tracers": {"fill": {"count": 40}},
    "gravity": [0, -10],
    "time": {"end": 0.03, "save_every": 0.003},
}
FLOWS = {
    "channel": {"length": 2.5, "width": 1.2, "flow_rate": 80},
    "periodic_channel": {"length": 2.5, "width": 1.2, "flow_rate": 80},
    "periodic_cell": {"cell": [1.7, 1.7], "shear_rate": 150},
}


@pytest.mark.parametrize("kind", FLOWS)
def test_a_mixture_flows_resumes_and_can_be_looked_at(programs, kind):
    config = MIXED | {"flow": {"type": kind, **FLOWS[kind]}}
    run = read_run(programs.simulate(config, "run.h5", "--verify"))
    assert run.steps < 1000
    bodies = run.particles["rigid_bodies"]
    assert np.abs(area(bodies) / area(bodies[0]) - 1).max() < 1e-6
    radii = np.abs(bodies - centroid(bodies)[..., None])
    assert np.abs(radii - radii[0]).max() < 1e-3
    points = max(bodies.shape[2], run.position.shape[2])
    for parts in zip(run.position, bodies, strict=True):
        fine = [refined(part, 2 * points)[:, :: part.shape[1]] for part in parts]
        assert overlaps(np.concatenate(fine)) == 0
    programs.simulate(config, "parts.h5", *settings("time.end=0.012"), threads=2)
    parts = read_run(programs.simulate(config, "parts.h5", "--resume", threads=2))
    np.testing.assert_array_equal(parts.particles["rigid_bodies"], bodies)
    np.testing.assert_array_equal(parts.tracers, run.tracers)
    assert (programs.table("viscosity", "run.h5", "--from=0.03")["relative_viscosity"] > 1).all()
    shares = programs.table("distribution", "run.h5", "--kind=rigid_bodies")
    assert 0 < shares["area_fraction"].mean() < 0.05
    for command in (["snapshot"], ["plot", "y", "rigid_bodies.angle"], ["paraview", "--grid=8"]):
        programs.run("analyze", command[0], "run.h5", *command[1:])
    assert (programs.folder / "run.paraview/rigid_bodies_000010.vtp").exists()


DISC = {"center": [0, 0], "radius": 0.3}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"gravity": [0, -1]}, "no settling speed"),
        ({"solver": "split"}, "'split' cannot serve rigid_bodies"),
        ({"model": "paper"}, "'paper' cannot serve rigid_bodies"),
        ({"rigid_bodies": [DISC, DISC | {"center": [0.5, 0]}]}, "body 2 overlaps rigid body 1"),
        ({"vesicles": [{"center": [0, 0]}]}, "rigid body 1 overlaps vesicle 1"),
        ({"rigid_bodies": [DISC | {"semi_axes": [1, 2]}]}, "give one of"),
        ({"rigid_bodies": [DISC | {"viscosity_contrast": 2}]}, "viscosity_contrast"),
        ({"tracers": [[0.1, 0]]}, "inside rigid body 1"),
    ],
)
def test_what_cannot_be_done_is_refused(programs, change, words):
    config = {"rigid_bodies": [DISC], "flow": {"type": "shear", "rate": 1}, "time": {"end": 1}}
    assert words in programs.refuse_config(config | change)
