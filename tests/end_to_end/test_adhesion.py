"""Adhesion between membranes, and to walls."""

import numpy as np
import pytest
from conftest import settings

from mlarm.run_file import centroid, perimeter, read_run, refined

STRENGTH, RANGE = 300, 0.03


def adhesion_energy(a, b):
    a, b = refined(a, 4), refined(b, 4)
    s = RANGE**2 / np.abs(a[:, None] - b) ** 2
    return STRENGTH * (s * s - 2 * s).mean() * perimeter(a) * perimeter(b)


def at_rest(vesicles, end, **more):
    return {
        "vesicles": vesicles,
        "adhesion": {"strength": STRENGTH, "range": RANGE},
        "flow": {"type": "quiescent"},
        "time": {"end": end, "save_every": end / 40},
        **more,
    }


def test_the_energy_of_a_pair_at_rest_only_falls_and_its_forces_cancel(programs):
    pair = [{"center": [0, 0.1], "angle": 15}, {"center": [0.1, -0.1], "perimeter": 1.3}]
    config = at_rest(pair, 0.05, adhesion={"strength": STRENGTH, "range": RANGE})
    run = read_run(programs.simulate(config))
    bending = programs.table("vesicles", "run.h5")["bending_energy"].reshape(-1, 2).sum(axis=1)
    sticking = np.array([adhesion_energy(*frame) for frame in run.position])
    assert sticking[-1] < 1.2 * sticking[0] < 0
    assert (np.diff(bending + sticking) < 0).all()
    # A net force would drive a flow that grows with the distance.
    near, far = (
        programs.table("field", "run.h5", "--grid=2", "--frame=2", "--box", r, r, 2 * r, 2 * r)[0]
        for r in (100, 1000)
    )
    assert np.hypot(far["u"], far["v"]) / np.hypot(near["u"], near["v"]) == pytest.approx(0.1, 0.02)


def test_two_long_flat_membranes_rest_at_the_gap_of_least_energy(programs):
    """That gap is √3/2 of the range. The pressure inside narrows it by a little."""
    pair = [{"center": [0, side * 0.11], "reduced_area": 0.85} for side in (1, -1)]
    config = at_rest(pair, 0.02, adhesion={"strength": 2e4, "range": 0.015})
    upper, lower = refined(read_run(programs.simulate(config)).position[-1], 16)
    facing = upper[np.abs(upper) < 0.03]
    gaps = np.abs(facing[:, None] - lower).min(axis=1)
    assert gaps / (0.015 * 0.75**0.5) == pytest.approx(0.99, abs=0.01)


@pytest.mark.parametrize(("strength", "period"), [(1.5, 36.34), (3.5, 28.46)])
def test_a_doublet_turns_with_about_the_published_period(programs, strength, period):
    """Quaife, Veerapaneni and Young (2019). Ours are shorter, by 0.3 % and 0.6 %."""
    config = {
        "vesicle": {"perimeter": 2 * np.pi, "reduced_area": 0.9},
        "vesicles": [{"center": [x, 0], "angle": 90} for x in (-1, 1)],
        "adhesion": {"strength": strength, "range": 0.4},
        "flow": {"type": "shear", "rate": 0.5},
        "time": {"end": 60, "save_every": 0.1},
    }
    run = read_run(programs.simulate(config))
    turned = -np.unwrap(np.angle(np.diff(centroid(run.position))[:, 0]))
    assert np.ptp(np.interp([np.pi, 3 * np.pi], turned, run.time)) == pytest.approx(
        period, rel=0.01
    )


def test_a_membrane_sticks_to_a_wall_only_if_it_is_asked_to(programs):
    def gap(walls):
        flow = {"type": "periodic_channel", "length": 1.5, "width": 1, "flow_rate": 0}
        config = at_rest([{"center": [0.7, -0.37]}], 0.3, flow=flow)
        config["adhesion"]["walls"] = walls
        config["adhesion"]["strength"] = 3000
        run = read_run(programs.simulate(config, f"{walls}.h5"))
        shape = refined(run.position[-1, 0], 8)
        return shape.imag[np.abs(shape.real - 0.7) < 0.02].min() + 0.5

    assert gap(True) == pytest.approx(RANGE * 0.75**0.5, rel=0.02)
    assert gap(False) > 2 * RANGE


def test_the_cut_off_of_a_crowd_is_within_the_tolerance(programs):
    def end(tolerance):
        flow = {"type": "periodic_cell", "cell": [2, 2], "shear_rate": 100}
        config = at_rest([{"fill": {"count": 20, "seed": 4}}], 0.01, flow=flow)
        config["time"]["tolerance"] = tolerance
        return centroid(read_run(programs.simulate(config, f"{tolerance}.h5")).position[-1])

    assert np.sqrt(np.mean(np.abs(end(1e-3) - end(2e-5)) ** 2)) < 1e-3


def test_the_cut_off_also_holds_where_adhesion_outweighs_bending_and_flow(programs):
    config = programs.configs / "examples/rouleaux.yaml"
    changes = settings("time.end=0.08")
    assert "verify: holds" in programs.run("simulate", config, *changes, "--verify")


def test_the_stress_of_bulk_shear_does_not_depend_on_where_the_cell_is_cut(programs):
    def stresses(height):
        pair = [{"center": [side * 0.05, height + side * 0.08]} for side in (1, -1)]
        flow = {"type": "periodic_cell", "cell": [1.2, 1], "shear_rate": 100}
        config = at_rest(pair, 0.004, flow=flow)
        if height:
            pair[0]["center"][1] -= 1
        table = programs.table(
            "viscosity", programs.simulate(config, f"{height}.h5"), "--from=4e-3"
        )
        return table["relative_viscosity"][0] - 1, table["normal_stress_difference"][0]

    assert stresses(0.5) == pytest.approx(stresses(0), rel=2e-3)


def test_the_fields_of_forces_obey_stokes_equations(programs):
    """On both sides of the membranes, the vorticity is the curl of the velocity, and the pressure's
    gradient is that of the vorticity, turned."""
    pair = [{"center": [0.45, 0.1], "angle": 20}, {"center": [0.55, -0.1], "excess_density": 50}]
    flow = {"type": "periodic_cell", "cell": [1, 0.9], "mean_velocity": [3, 0]}
    config = at_rest(pair, 1e-3, flow=flow, gravity=[20, -30], vesicle={"viscosity_contrast": 2})
    config["time"]["tolerance"] = 1e-6
    programs.simulate(config)
    h = 2e-4
    for x, y, viscosity in [(0.1, 0.3, 1), (0.45, 0.11, 2), (-0.4, -0.1, 2)]:
        box = (x - h, y - h, x + h, y + h)
        field = programs.table("field", "run.h5", "--grid=3", "--box", *box)
        along_x = {name: (field[name][5] - field[name][3]) / (2 * h) for name in field.dtype.names}
        along_y = {name: (field[name][7] - field[name][1]) / (2 * h) for name in field.dtype.names}
        assert field["vorticity"][4] == pytest.approx(along_x["v"] - along_y["u"], abs=2e-3)
        assert along_x["pressure"] == pytest.approx(-viscosity * along_y["vorticity"], rel=2e-3)
        assert along_y["pressure"] == pytest.approx(viscosity * along_x["vorticity"], rel=2e-3)
