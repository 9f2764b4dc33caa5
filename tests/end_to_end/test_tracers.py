"""Tracers follow the fluid, and stay on their side of every membrane and wall."""

import numpy as np
import pytest
from matplotlib.path import Path as Polygon

from mlarm.run_file import centroid, read_run, refined


def inside(curve, points):
    fine = refined(curve, 32)
    return Polygon(np.column_stack([fine.real, fine.imag])).contains_points(
        np.column_stack([points.real, points.imag])
    )


def test_they_keep_to_the_streamlines_of_vortices(programs):
    config = {
        "tracers": {"fill": {"count": 50, "box": [0, 0, 2, 2]}},
        "flow": {"type": "taylor_green", "speed": 1, "cell": 1},
        "time": {"end": 10, "tolerance": 1e-6},
    }
    z = read_run(programs.simulate(config)).tracers
    stream = np.sin(np.pi * z.real) * np.sin(np.pi * z.imag) / np.pi
    assert np.abs(np.diff(z, axis=0)).sum(axis=0).mean() > 5
    assert np.abs(stream - stream[0]).max() < 1e-6


def test_they_go_round_a_couette_device_at_the_exact_rate(programs):
    radii = np.array([1.0001, 1.2, 1.7, 1.9999])
    config = {
        "tracers": [[float(r), 0] for r in radii],
        "flow": {"type": "couette", "inner_radius": 1, "outer_radius": 2, "angular_velocity": 3},
        "time": {"end": 2, "tolerance": 1e-6},
    }
    programs.simulate(config)
    last = programs.table("tracers", "run.h5", "--from=2")
    exact = radii * np.exp(2j * (4 / radii**2 - 1))
    assert np.abs(last["x"] + 1j * last["y"] - exact).max() < 1e-5


def test_they_keep_to_the_streamlines_round_a_disc(programs):
    config = {
        "rigid_bodies": [{"center": [0, 0], "radius": 1}],
        "tracers": [[-4, 0.6], [0, 1.002], [0, 1.1], [0, -1.4]],
        "flow": {"type": "shear", "rate": 1},
        "time": {"end": 30, "tolerance": 1e-6},
    }
    z = read_run(programs.simulate(config)).tracers
    r2 = np.abs(z) ** 2
    stream = (r2 - 1 - (r2 - 2 + 1 / r2) * np.cos(2 * np.angle(z))) / 4
    assert np.abs(stream - stream[0]).max() < 1e-5


@pytest.mark.parametrize("contrast", [0.3, 4])
def test_they_move_as_a_membrane_does_on_both_its_sides(programs, contrast):
    """In bulk shear, under gravity, and beside an image of the vesicle."""
    vesicle = {"center": [0, 0], "viscosity_contrast": contrast, "excess_density": 100}
    config = {
        "vesicles": [vesicle],
        "gravity": [10, -20],
        "flow": {"type": "periodic_cell", "cell": [1, 0.8], "shear_rate": 200},
        "time": {"end": 0.01, "tolerance": 1e-5},
    }
    start = read_run(programs.simulate(config, "alone.h5")).position[0, 0]
    near = np.concatenate([start[::8] * factor for factor in (1 - 2e-4, 1 + 2e-4)])
    config["tracers"] = [
        [z.real.item(), z.imag.item()] for z in np.concatenate([near, near + 0.8j])
    ]
    run = read_run(programs.simulate(config))
    own, of_image = np.split(run.tracers[-1], 2)
    assert (
        np.abs(
            own - np.tile(run.position[-1, 0, :: run.position.shape[2] * 8 // len(start)], 2)
        ).max()
        < 3e-4
    )
    assert np.abs(of_image - own - (0.8j + 0.8 * 200 * 0.01)).max() < 1e-5


def test_they_stay_at_an_outlet(programs):
    flow = {"type": "channel", "length": 3, "width": 1, "flow_rate": 100}
    config = {"tracers": {"fill": {"count": 30}}, "flow": flow, "time": {"end": 0.1}}
    run = read_run(programs.simulate(config))
    assert all(inside(run.walls[0], frame).all() for frame in run.tracers)
    assert np.median(run.tracers[-1].real) > run.walls[0].real.max() - 0.1  # the end is rounded


def test_they_never_cross_in_a_crowd(programs):
    config = {
        "vesicles": [{"fill": {"count": 16, "seed": 1}, "viscosity_contrast": 5}],
        "flow": {
            "type": "couette",
            "inner_radius": 0.4,
            "outer_radius": 1,
            "angular_velocity": 200,
        },
        "time": {"end": 0.1, "save_every": 0.005, "tolerance": 3e-3},
    }
    centres = centroid(read_run(programs.simulate(config, "alone.h5")).position[0])
    grid = np.outer(np.linspace(0.401, 0.999, 20), np.exp(2j * np.pi * np.arange(50) / 50)).ravel()
    config["tracers"] = [[z.real.item(), z.imag.item()] for z in np.concatenate([centres, grid])]
    run = read_run(programs.simulate(config))
    sides = np.array(
        [[inside(c, z) for c in frame] for frame, z in zip(run.position, run.tracers, strict=True)]
    )
    assert 200 < sides[0].sum() < 500
    assert (sides == sides[0]).all()
    assert np.abs(run.tracers).min() > 0.4 and np.abs(run.tracers).max() < 1
