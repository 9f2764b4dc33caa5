"""Pressure drops, wall stresses, profiles, haematocrits and viscosities, against exact values."""

import numpy as np
import pytest

CHANNELS = pytest.mark.parametrize("kind", ["periodic_channel", "channel"])


def straight(kind, vesicles, **time):
    flow = {"type": kind, "length": 3, "width": 0.8, "flow_rate": 60}
    time = {"end": 0.02, "save_every": 0.002, **time}
    return {"fluid": {"viscosity": 2}, "vesicles": vesicles, "flow": flow, "time": time}


@CHANNELS
def test_poiseuilles_law(programs, kind):
    programs.simulate(straight(kind, []))
    flow = programs.table("flow", "run.h5")
    assert flow["flow_rate"] == pytest.approx(60, rel=1e-9)
    assert flow["pressure_drop"] == pytest.approx(12 * 2 * 60 * 3 / 0.8**3, rel=1e-4)
    profile = programs.table("profile", "run.h5", "--bins=8")
    assert profile["velocity"] == pytest.approx(
        112.5 * (1 - (profile["position"] / 0.4) ** 2), 1e-4
    )
    wall = programs.table("wall_stress", "run.h5", "--to=0")
    stress = wall["shear_stress"][(np.abs(wall["x"]) < 1.5) & (wall["y"] < 0)]
    assert stress == pytest.approx(6 * 2 * 60 / 0.8**2, rel=1e-3)


def test_the_walls_carry_the_pressure_drop_and_the_profile_carries_the_flow(programs):
    cells = [{"center": [1.4, 0.1], "viscosity_contrast": 5}, {"center": [0, -0.15]}]
    programs.simulate(straight("periodic_channel", cells, tolerance=1e-5))
    drop, error = programs.means("flow", "run.h5")["pressure_drop"]
    assert 0 < error < 0.01 * drop
    wall = programs.table("wall_stress", "run.h5")
    assert 2 * 3 * wall["shear_stress"].mean() == pytest.approx(0.8 * drop, rel=1e-4)
    profile = programs.table("profile", "run.h5", "--bins=100", "--from=0.018")
    assert 0.8 * profile["velocity"].mean() == pytest.approx(60, rel=2e-4)
    drops = programs.table("flow", "run.h5")["pressure_drop"]
    relative = programs.table("viscosity", "run.h5")["relative_viscosity"]
    assert relative == pytest.approx(drops / (12 * 2 * 60 * 3 / 0.8**3), rel=1e-4)


def test_a_cell_adds_the_same_pressure_drop_in_both_channels(programs):
    def added(kind):
        config = straight(kind, [{"center": [0, 0.1], "viscosity_contrast": 5}], end=0.002)
        config["flow"]["length"] = 6
        programs.simulate(config, f"{kind}.h5")
        return programs.table("flow", f"{kind}.h5")["pressure_drop"] - 12 * 2 * 60 * 6 / 0.8**3

    assert added("channel") == pytest.approx(added("periodic_channel"), rel=5e-3)


@CHANNELS
def test_haematocrits_count_what_is_there_and_what_passes(programs, kind):
    config = straight(kind, [{"center": [-1, 0.1], "viscosity_contrast": 3}], save_every=5e-4)
    programs.simulate(config)
    table = programs.table("haematocrit", "run.h5")
    area = 0.65 / (4 * np.pi)
    assert table["tube_haematocrit"] == pytest.approx(area / (3 * 0.8), rel=1e-3)
    travel = np.ptp(programs.table("motion", "run.h5")["x"])
    discharge = table["discharge_haematocrit"]
    assert (discharge[1:] + discharge[:-1]).mean() / 2 == pytest.approx(
        area * travel / 0.02 / 3 / 60, rel=1e-3
    )


def test_dilute_bulk_shear_gives_the_intrinsic_viscosity(programs):
    """1.662 is read from the figure data of quaife/brinkman, at a low capillary number that is
    not known exactly."""

    def measured(flow, out):
        vesicle = {"center": [0, 0], "reduced_area": 0.797}
        programs.simulate({"vesicles": [vesicle], "flow": flow, "time": {"end": 0.4}}, out)
        return programs.table("viscosity", out, "--from=0.4")[0]

    bulk = measured({"type": "periodic_cell", "cell": [12, 12], "shear_rate": 50}, "bulk.h5")
    alone = measured({"type": "shear", "rate": 50}, "alone.h5")
    assert bulk["intrinsic_viscosity"] == pytest.approx(alone["intrinsic_viscosity"], rel=2e-3)
    assert bulk["intrinsic_viscosity"] == pytest.approx(1.662, rel=0.03)
    assert bulk["normal_stress_difference"] > 0


def test_the_normal_stress_difference_is_the_shear_stress_turned_by_45_degrees(programs):
    """A vesicle that relaxes in fluid at rest has a stress that turns with it. Shear so slow that
    it changes nothing reads off the shear stress."""
    rate = 1e-5

    def relaxing(angle):
        vesicle = {"center": [0, 0], "angle": angle}
        flow = {"type": "periodic_cell", "cell": [30, 30], "shear_rate": rate}
        config = {"vesicles": [vesicle], "flow": flow, "time": {"end": 1e-4}}
        return programs.table("viscosity", programs.simulate(config, f"{angle}.h5"))[-1]

    shear_stress = (relaxing(45)["relative_viscosity"] - 1) * rate
    assert relaxing(0)["normal_stress_difference"] == pytest.approx(2 * shear_stress, rel=1e-3)


def test_a_table_that_does_not_apply_says_why(programs):
    programs.run("simulate", programs.configs / "reference/shear.yaml")
    for table, cause in [
        ("flow", "no flow rate"),
        ("haematocrit", "needs a channel"),
        ("passages", "does not recycle"),
        ("profile", "needs walls"),
        ("wall_stress", "no walls"),
    ]:
        assert cause in programs.refuse("analyze", table, "run.h5")
