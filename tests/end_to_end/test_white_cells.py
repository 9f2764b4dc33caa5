"""Very viscous cells, populations, and a channel that a pressure drop drives."""

import numpy as np
import pytest
from conftest import settings


def test_a_very_viscous_cell_tumbles_like_a_rigid_one(programs):
    """Jeffery's period is 2π(r + 1/r)/rate. The cell's departs from it as 1/contrast."""
    ratio = 2
    turn = np.arange(64) * np.pi / 32
    outline = (0.1 * np.column_stack([ratio * np.cos(turn), np.sin(turn)])).tolist()
    config = {
        "flow": {"type": "shear", "rate": 2000},
        "time": {"end": np.pi * (ratio + 1 / ratio) / 2000},
    }
    misses = []
    for contrast in (50, 100):
        cell = {"polygon": outline, "viscosity_contrast": contrast, "bending_rigidity": 0.01}
        run = programs.simulate(config | {"vesicles": [cell]}, f"{contrast}.h5", "--verify")
        misses.append(programs.table("motion", run)["angle"][-1] + 180)
    assert 0 < misses[1] < 2.5 and misses[0] / misses[1] == pytest.approx(2, rel=0.2)
    config |= {"vesicles": [cell], "time": {"end": 1, "step": 1e-4}}
    assert "time.tolerance: is needed" in programs.refuse_config(config)
    assert "to 100" in programs.refuse_config(
        config | {"vesicles": [cell | {"viscosity_contrast": 101}]}
    )


def test_populations_are_numbered_and_measured_apart(programs):
    mixed = {"count": 5, "populations": [{"share": 3}, {"share": 2, "perimeter": 0.6}]}
    vesicles = [{"center": [x, 0.6], "viscosity_contrast": 40} for x in (-0.5, 0.5)] + [
        {"fill": mixed}
    ]
    flow = {"type": "periodic_channel", "length": 2, "width": 1.6, "flow_rate": 50}
    run = programs.simulate(
        {"vesicles": vesicles, "flow": flow, "time": {"end": 1e-4, "save_every": 1e-4}}
    )
    for name in ("vesicles", "motion"):
        assert programs.table(name, run)["population"][:7].tolist() == [1, 1, 2, 2, 2, 3, 3]
    options = [f"--population={number}" for number in (1, 2, 3)]
    parts = [programs.table("distribution", run, "--bins=8", each) for each in options]
    whole = programs.table("distribution", run, "--bins=8")
    assert sum(each["area_fraction"] for each in parts) == pytest.approx(
        whole["area_fraction"], abs=1e-8
    )
    assert parts[0]["centre_density"][-2:].sum() * 0.2 == pytest.approx(1)
    tube = [programs.means("haematocrit", run, each)["tube_haematocrit"][0] for each in options]
    assert tube == pytest.approx(np.array([2, 3, 0.72]) * 0.65 / (4 * np.pi) / 3.2)
    assert "its last is 3" in programs.refuse("analyze", "layers", run, "--population=4")


CHANNEL = {"type": "channel", "length": 2.5, "width": 0.6}


def test_a_pressure_drop_drives_poiseuilles_flow(programs):
    drop = {"mean": -100, "amplitude": 700, "period": 1}
    config = {"vesicles": [], "fluid": {"viscosity": 3}, "time": {"end": 1, "save_every": 0.1}}
    table = programs.table(
        "flow", programs.simulate(config | {"flow": CHANNEL | {"pressure_drop": drop}})
    )
    assert table["pressure_drop"] == pytest.approx(700 * np.sin(2 * np.pi * table["time"]) - 100)
    assert table["flow_rate"] == pytest.approx(
        table["pressure_drop"] * 0.6**3 / (12 * 3 * 2.5), rel=1e-6
    )
    both = CHANNEL | {"pressure_drop": 1, "flow_rate": 1}
    assert "give one of" in programs.refuse_config(config | {"flow": both})


def test_a_cell_in_a_throat_slows_the_flow_that_a_pressure_drop_drives(programs):
    """Another run that is given these flow rates must move the cell alike, at that drop."""
    flow = CHANNEL | {
        "constriction": {"width": 0.27},
        "pillars": [{"center": [1, 0.2], "radius": 0.04}],
    }
    cell = {"center": [-0.8, 0.02], "reduced_area": 0.75, "viscosity_contrast": 60}
    config = {"vesicles": [cell], "time": {"end": 0.012, "save_every": 2e-4}}
    driven = config | {"flow": flow | {"pressure_drop": 1.5e4}}
    programs.simulate(driven, "first.h5", *settings("time.end=0.006"))
    first = programs.simulate(driven, "first.h5", "--resume")
    rates = programs.table("flow", first)
    assert rates["flow_rate"].min() < 0.93 * rates["flow_rate"][10:].max()
    signal = {"times": rates["time"].tolist(), "values": rates["flow_rate"].tolist()}
    second = programs.simulate(config | {"flow": flow | {"flow_rate": signal}}, "second.h5")
    assert programs.table("motion", second)["x"] == pytest.approx(
        programs.table("motion", first)["x"], abs=3e-4
    )
    assert programs.table("flow", second, "--from=0.01")["pressure_drop"] == pytest.approx(
        1.5e4, rel=3e-4
    )
