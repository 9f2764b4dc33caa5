"""The contract for stiff particles, at rest and near contact. Units are µm, s and Pa·s."""

import numpy as np
import pytest
from conftest import settings

from mlarm.run_file import centroid, read_run
from trials import Trial, error_between, errors_per_strain, unbroken_outlines

PLASMA = {"fluid": {"viscosity": 1.5e-3}}
CHANNEL = {"type": "periodic_channel", "length": 45, "width": 26, "flow_rate": 20000}
CELL = {"perimeter": 21, "reduced_area": 0.68, "bending_rigidity": 0.25, "viscosity_contrast": 4}


def share_of_bound(programs, config, tolerance, tighter):
    """The greatest error over what the contract allows, and the steps of the run."""
    found, converged = (
        Trial(programs.simulate(config, f"{each}.h5", *settings(f"time.tolerance={each}")), 0, "")
        for each in (tolerance, tighter)
    )
    share = errors_per_strain(found, converged, converged.gradient).max() / tolerance
    return share, read_run(found.path).steps


@pytest.mark.parametrize("tension", [4e3, 4e5])
@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
def test_a_stiff_drop_keeps_its_streamline(programs, tension, tolerance):
    """By reversibility a round drop cannot migrate, and this one is round to 1e-3."""
    drop = {"center": [0, -5], "radius": 4, "surface_tension": tension, "viscosity_contrast": 6}
    time = {"end": 0.03, "tolerance": tolerance}
    run = read_run(programs.simulate(PLASMA | {"drops": [drop], "flow": CHANNEL, "time": time}))
    assert np.abs(centroid(run.particles["drops"]).imag + 5).max() < 2e-3
    assert run.steps < 80


@pytest.mark.parametrize("rigidity", [3e2, 3e4])
def test_a_stiff_vesicle_keeps_the_contract_in_few_steps(programs, rigidity):
    cell = CELL | {
        "center": [0, 4],
        "angle": -30,
        "reduced_area": 0.9,
        "bending_rigidity": rigidity,
    }
    config = PLASMA | {"vesicles": [cell], "flow": CHANNEL, "time": {"end": 0.06}}
    share, steps = share_of_bound(programs, config, 1e-4, 1e-6)
    assert share < 0.3 and steps < 250


def test_the_pressure_in_a_stiff_drop_is_laplaces(programs):
    drop = {"center": [0, 0], "radius": 4, "surface_tension": 4e5}
    flow = CHANNEL | {"flow_rate": 0}
    programs.simulate(PLASMA | {"drops": [drop], "flow": flow, "time": {"end": 1e3}})
    field = programs.table("field", "run.h5", "--grid=10", "--box", -9, -9, 9, 9)
    inside = np.hypot(field["x"], field["y"]) < 4
    pressure = field["pressure"] - field["pressure"][0]
    assert pressure == pytest.approx(1e5 * inside, abs=1e-2)
    assert np.abs(field["u"]).max() < 1e-9 * 4e5 / 1.5e-3


@pytest.mark.parametrize(("count", "end"), [(5, 2000), (13, 30)])
def test_cells_at_rest_stay_in_place(programs, count, end):
    side = float(8.2 * np.sqrt(count))
    config = PLASMA | {
        "vesicles": [CELL | {"fill": {"count": count, "seed": 5}}],
        "flow": {"type": "periodic_cell", "cell": [side, side], "mean_velocity": [0, 0]},
        "time": {"end": end, "save_every": end / 5},
    }
    share, steps = share_of_bound(programs, config, 1e-3, 3e-5)
    assert share < 0.3 and steps < 250


def test_a_crowd_settles_within_the_tolerance(programs):
    config = PLASMA | {
        "vesicles": [CELL | {"fill": {"count": 13, "seed": 5}, "excess_density": 1.2e-10}],
        "gravity": [0, -9.81e6],
        "flow": CHANNEL | {"length": 40, "flow_rate": 0},
        "time": {"end": 10, "save_every": 2},
    }
    assert share_of_bound(programs, config, 1e-3, 3e-5)[0] < 0.3


def test_a_doublet_at_rest_does_not_turn(programs):
    config = PLASMA | {
        "vesicles": [CELL | {"center": [0, 3.6]}, CELL | {"center": [1.5, -3.6]}],
        "adhesion": {"strength": 0.03, "range": 0.55},
        "flow": {"type": "quiescent"},
        "time": {"end": 25, "save_every": 5},
    }
    assert share_of_bound(programs, config, 1e-3, 1e-5)[0] < 0.3
    verified = programs.run("simulate", "case.yaml", "--verify", *settings("time.end=1"))
    assert "verify: holds" in verified and "a strain of 0)" in verified


@pytest.mark.parametrize("tolerance", [1e-2, 1e-3, 1e-4])
def test_beads_come_back_when_the_shear_is_reversed(programs, tolerance):
    rate = {"times": [0, 0.04, 0.04], "values": [45, 45, -45]}
    config = {
        "rigid_bodies": [{"fill": {"count": 14, "seed": 7}, "radius": 1.5}],
        "flow": {"type": "periodic_cell", "cell": [16, 16], "shear_rate": rate},
        "time": {"end": 0.08, "save_every": 0.04, "tolerance": tolerance},
    }
    start, turn, end = unbroken_outlines(programs.simulate(config))
    assert error_between(turn, start) > 0.3
    assert error_between(end, start) < 0.3 * tolerance * 3.6


def test_a_bead_sinks_as_lubrication_says_and_a_looser_tolerance_costs_less(programs):
    """Jeffrey and Onishi (1981) have the drag of a disc beside a wall, at any gap."""
    radius, weight = 2, 50
    config = {
        "rigid_bodies": [{"center": [0, -5.9], "radius": 2, "excess_density": weight / 4 / np.pi}],
        "gravity": [0, -1],
        "flow": {"type": "periodic_channel", "length": 24, "width": 16, "flow_rate": 0},
        "time": {"end": 16, "save_every": 8},
    }
    steps = []
    for tolerance in (1e-2, 1e-3, 1e-4):
        change = settings(f"time.tolerance={tolerance}")
        run = read_run(programs.simulate(config, f"{tolerance}.h5", *change))
        late, last = centroid(run.particles["rigid_bodies"])[1:, 0].imag + 8 - radius
        gaps = np.geomspace(last, late, 2000)
        depth = np.arccosh(1 + gaps / radius)
        assert np.trapz(4 * np.pi / (depth - np.tanh(depth)), gaps) == pytest.approx(
            weight * 8, rel=0.01
        )
        assert last < 4e-3 * radius
        steps.append(run.steps)
    assert steps == sorted(steps)


def test_a_block_model_takes_the_default_tolerance(programs):
    config = PLASMA | {
        "vesicles": [CELL | {"center": [0, 0]}],
        "flow": {"type": "shear", "rate": 20},
        "time": {"end": 0.1},
    }
    default = read_run(programs.simulate(config)).position
    for model in ("block", str(programs.models / "block")):
        named = programs.simulate(config | {"model": model}, "named.h5", "--overwrite")
        np.testing.assert_array_equal(read_run(named).position, default)
