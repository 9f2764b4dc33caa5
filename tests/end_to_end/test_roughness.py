"""Rough rigid bodies, whose contact pushes and never pulls."""

import numpy as np
import pytest
from conftest import settings

from mlarm.run_file import centroid, read_run, refined
from trials import error_between, unbroken_outlines

PAIR = {
    "roughness": 0.3,
    "rigid_bodies": [{"center": [-3, 0.2], "radius": 1}, {"center": [3, -0.2], "radius": 1}],
    "flow": {"type": "shear", "rate": 1},
    "time": {"end": 30, "save_every": 0.1},
}


def centres(path):
    return centroid(read_run(path).particles["rigid_bodies"])


def on_floor(body, **more):
    return {
        "roughness": 0.05,
        "rigid_bodies": [body | {"excess_density": 20}],
        "gravity": [0, -1],
        "flow": {"type": "periodic_channel", "length": 6, "width": 4, "flow_rate": 0},
        "time": {"end": 40, "save_every": 20, "tolerance": 1e-3},
        **more,
    }


def test_a_pair_touches_at_the_roughness_and_parts_as_a_smooth_one(programs):
    """The push ends where the two are abreast. From there on they move as if they were smooth."""
    apart = np.diff(centres(programs.simulate(PAIR)))[:, 0]
    assert np.abs(apart).min() == pytest.approx(2.3, abs=1e-5)
    touching = np.abs(apart) < 2.3001
    assert touching.sum() > 2 and (apart[touching].real > -0.1).all()
    abreast = [{"center": [0, y], "radius": 1} for y in (1.15, -1.15)]
    smooth = programs.simulate(PAIR | {"roughness": 0, "rigid_bodies": abreast}, "smooth.h5")
    free, late = np.diff(centres(smooth))[:, 0], apart[apart.real < -1]
    assert late.imag == pytest.approx(np.interp(-late.real, -free.real, free.imag), abs=2e-3)
    assert np.interp(6, -late.real, -late.imag) > 2 * 0.4  # a smooth pair would be back at 0.4


def test_contact_keeps_the_tolerance_and_resumes(programs):
    converged = unbroken_outlines(programs.simulate(PAIR, "a.h5", *settings("time.tolerance=1e-6")))
    found = unbroken_outlines(programs.simulate(PAIR, "run.h5", "--verify"))
    assert max(map(error_between, found, converged)) < 0.3 * 1e-4 * 30
    programs.simulate(PAIR, "parts.h5", *settings("time.end=9"))
    parts = programs.simulate(PAIR, "parts.h5", "--resume", threads=2)
    np.testing.assert_array_equal(centres(parts), centres(programs.folder / "run.h5"))


def test_a_bead_rests_on_the_floor_and_leaves_it_freely(programs):
    run = programs.simulate(on_floor({"center": [0, -1], "radius": 0.8}))
    assert centres(run)[1:, 0] == pytest.approx(-1.15j, abs=1e-4)
    field = programs.table("field", "run.h5", "--grid=8")  # the contact bears all of its weight
    assert np.nanmax(np.hypot(field["u"], field["v"])) < 1e-4
    rising = on_floor({"center": [0, -1.15], "radius": 0.8}, gravity=[0, 1])
    rising["time"] = {"end": 3}
    rough, smooth = (
        centres(programs.simulate(rising | {"roughness": each}, f"{each}.h5")) for each in (0.05, 0)
    )
    assert rough == pytest.approx(smooth, abs=1e-4) and rough[-1, 0].imag > -1.1


def test_a_brick_comes_to_lie_flat(programs):
    corners = [[-1, -0.4], [1, -0.4], [1, 0.4], [-1, 0.4]]
    brick = {"polygon": corners, "center": [0, -1.1], "angle": 15, "corner_radius": 0.3}
    shape = refined(read_run(programs.simulate(on_floor(brick))).particles["rigid_bodies"][-1, 0])
    for half in (shape.real < shape.real.mean(), shape.real > shape.real.mean()):
        assert shape.imag[half].min() == pytest.approx(-1.95, abs=1e-3)


def test_a_sheared_crowd_keeps_its_gaps_across_the_periods(programs):
    config = {
        "roughness": 0.4,
        "rigid_bodies": [{"fill": {"count": 6, "seed": 3}, "radius": 1}],
        "flow": {"type": "periodic_cell", "cell": [8, 8], "shear_rate": 1},
        "time": {"end": 3, "save_every": 0.1, "tolerance": 1e-3},
    }
    run = read_run(programs.simulate(config))
    places = centroid(run.particles["rigid_bodies"])
    steps = np.array(np.meshgrid(*2 * [np.arange(-5, 6)])).reshape(2, -1)
    apart = (places[:, :, None] - places[:, None])[..., None] + (run.lattice @ steps)[:, None, None]
    assert np.abs(apart)[np.abs(apart) > 0].min() == pytest.approx(2.4, abs=1e-3)
    assert run.contacts > 20
    assert (programs.table("viscosity", "run.h5", "--from=2.5")["relative_viscosity"] > 1.6).all()


@pytest.mark.parametrize(
    ("radius", "roughness", "is_displaced"),
    [(4.5, 0.5, True), (2.5, 0.5, False), (4.5, 0.1, False)],
)
def test_round_pillars_sort_beads(programs, radius, roughness, is_displaced):
    changes = settings(f"rigid_bodies.0.radius={radius}", f"roughness={roughness}")
    programs.run("simulate", programs.configs / "examples/round_pillars.yaml", *changes)
    path = centres(programs.folder / "run.h5")[:, 0]
    assert (np.floor((path.imag - 0.1 * path.real) / 30) == 0).all() == is_displaced


@pytest.mark.parametrize(
    ("roughness", "words"),
    [
        (-1, "roughness: must not be negative"),
        ("rough", "roughness"),
        (0.5, "roughness: is more than the gap of 0.2 between rigid body 1 and a wall"),
        (2, "roughness: must be at most a quarter"),
    ],
)
def test_a_wrong_roughness_is_refused(programs, roughness, words):
    config = on_floor({"center": [0, -1], "radius": 0.8}, roughness=roughness)
    assert words in programs.refuse_config(config)
