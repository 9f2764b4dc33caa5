"""Rates, speeds, flow rates and pressure drops that change with time."""

import numpy as np
import pytest
from conftest import settings

from mlarm.run_file import centroid, read_run, refined

WAVE = {"mean": 20, "amplitude": 60, "period": 0.01}
STEPS = {"times": [0, 0.003, 0.003, 0.007, 0.008], "values": [50, 50, -30, -30, 80]}
STEPS_INTEGRAL = 0.15 - 0.12 + 0.025 + 0.16  # to t = 0.01


def flows(value):
    """Each has `value` for all that drives it."""
    box = [[-1.5, -0.5], [1.5, -0.5], [1.5, 0.5], [-1.5, 0.5]]
    post = [{"center": [0, 0.55], "radius": 0.1}]
    plain = {"length": 2.5, "width": 1}
    return {
        "shear": {"rate": value},
        "extensional": {"rate": value},
        "couette": {"inner_radius": 1, "outer_radius": 2, "angular_velocity": value},
        "channel": {**plain, "flow_rate": value},
        "walls": {
            "walls": [
                {"polygon": box},
                {"circle": {"center": [0.6, 0], "radius": 0.15}, "angular_velocity": value},
            ]
        },
        "periodic_channel": {**plain, "flow_rate": value, "wall_speeds": [0, value]},
        "periodic_cell": {"cell": [1, 1], "pillars": post, "mean_velocity": [value, 0]},
    }


@pytest.mark.parametrize("kind", flows(0))
def test_a_stiff_cell_depends_only_on_the_integral_of_the_driving(programs, kind):
    """Stokes flow has no time scale of its own, and that of bending is far too short to matter."""

    def end(value, out):
        center = [1.5, 0] if kind == "couette" else [0.1, 0.1]
        config = {
            "vesicles": [{"center": center, "bending_rigidity": 100, "reduced_area": 0.9}],
            "flow": {"type": kind, **flows(value)[kind]},
            "time": {"end": 0.01, "save_every": 0.01, "tolerance": 1e-5},
        }
        position = read_run(programs.simulate(config, out)).position
        return centroid(position[-1, 0]) - centroid(position[0, 0])

    for signal, integral in ((WAVE, 0.2), (STEPS, STEPS_INTEGRAL)):
        steady = end(integral / 0.01, f"steady{integral}.h5")
        assert abs(steady) > 1e-3
        assert end(signal, f"{integral}.h5") == pytest.approx(steady, abs=2e-5)


def test_the_flow_rate_follows_the_pressure_drop(programs):
    flow = {"type": "periodic_channel", "length": 3, "width": 2, "pressure_drop": WAVE}
    programs.simulate({"vesicles": [], "flow": flow, "time": {"end": 0.02, "save_every": 7e-4}})
    table = programs.table("flow", "run.h5")
    drop = 20 + 60 * np.sin(2 * np.pi * table["time"] / 0.01)
    assert table["pressure_drop"] == pytest.approx(drop, abs=1e-6)
    assert table["flow_rate"] == pytest.approx(drop * 2 / 9, abs=1e-6)


def test_wrinkles_after_the_flow_turns_round(programs):
    rate = {"times": [0.03, 0.03], "values": [200, -200]}
    config = {
        "fluid": {"viscosity": 1.2e-3},
        "vesicle": {"perimeter": 20, "reduced_area": 0.85, "bending_rigidity": 0.1},
        "vesicles": [{"center": [0, 0], "angle": 0}],
        "flow": {"type": "extensional", "rate": rate},
        "time": {"end": 0.04, "save_every": 5e-4},
    }
    whole = read_run(programs.simulate(config, "whole.h5"))
    shape = refined(whole.position[70, 0], 16)
    assert shape.imag[np.abs(shape.real) < 0.03].max() == pytest.approx(3.20, abs=0.02)
    energy = programs.table("vesicles", "whole.h5")["bending_energy"]
    assert energy.max() == pytest.approx(1.58, abs=0.02)
    programs.simulate(config, "parts.h5", *settings("time.end=0.03"))
    parts = read_run(programs.simulate(config, "parts.h5", "--resume"))
    np.testing.assert_array_equal(whole.position, parts.position)


@pytest.mark.parametrize(
    ("rate", "words"),
    [
        ({"times": [0, 2, 1], "values": [1, 2, 3]}, "flow.rate.times"),
        ({"times": [0, 1], "values": [1]}, "flow.rate.values"),
        ({"mean": 1, "amplitude": 1, "period": 0}, "flow.rate.period"),
        ({"mean": 1, "times": [0], "values": [1]}, "flow.rate"),
    ],
)
def test_a_bad_signal_is_refused(programs, rate, words):
    config = {
        "vesicles": [{"center": [0, 0]}],
        "flow": {"type": "shear", "rate": rate},
        "time": {"end": 1},
    }
    assert words in programs.refuse_config(config)
