"""Measurements and recycling where a flow turns round, or a particle turns between two frames."""

import numpy as np
import pytest
import yaml
from conftest import settings


def duct(signal, **more):
    opposite = {
        key: (np.negative(each).tolist() if key in ("mean", "amplitude", "values") else each)
        for key, each in signal.items()
    }
    openings = [
        {"from": [x, 0], "to": [x, 0.8], "flow_rate": rate}
        for x, rate in ((0, signal), (4, opposite))
    ]
    wall = {"polygon": [[0, 0], [4, 0], [4, 0.8], [0, 0.8]], "openings": openings}
    return {"type": "walls", "walls": [wall], **more}


def test_flow_and_pressure_drop_change_their_signs(programs):
    flow = duct({"mean": 0, "amplitude": 3, "period": 2})
    run = programs.simulate({"vesicles": [], "flow": flow, "time": {"end": 2, "save_every": 0.25}})
    table = programs.table("flow", run)
    assert table["flow_rate"] == pytest.approx(3 * np.sin(np.pi * table["time"]), abs=1e-6)
    resistance = table["pressure_drop"][2] / 3
    assert resistance == pytest.approx(12 * 4 / 0.8**3, rel=0.04)
    assert table["pressure_drop"] == pytest.approx(resistance * table["flow_rate"], abs=1e-3)


TURNING = {"times": [0, 0.005, 0.005], "values": [40, 40, -40]}


def test_recycling_follows_the_flow(programs):
    config = {"vesicles": [{"center": [2, 0.45]}], "time": {"end": 0.09, "tolerance": 1e-3}}
    run = programs.simulate(config | {"flow": duct(TURNING, recycle=True)})
    assert programs.table("passages", run)["outlet"].tolist() == [2, 2, 2]
    assert programs.table("motion", run, "--from=0.01")["velocity_x"] == pytest.approx(-73, abs=2)
    (programs.folder / "case.yaml").write_text(yaml.safe_dump(config | {"flow": duct(TURNING)}))
    process = programs.start("simulate", "case.yaml", "--overwrite")
    assert "opening from (0, 0) to (0, 0.8)" in process.communicate()[1] and process.returncode == 1


def test_means_in_a_swinging_flow_do_not_depend_on_the_frames(programs):
    rate = {"mean": 0, "amplitude": 4, "period": 0.2}
    flow = {"type": "periodic_channel", "length": 1, "width": 0.7, "flow_rate": rate}
    config = {"vesicles": [{"center": [0, 0.1], "bending_rigidity": 0.05}], "flow": flow}
    found = []
    for every in (0.2 / 12, 0.0049):
        run = programs.simulate(
            config | {"time": {"end": 0.6, "save_every": every, "tolerance": 1e-3}}, f"{every}.h5"
        )
        means = programs.means("viscosity", run, "--from=0.2") | programs.means(
            "haematocrit", run, "--from=0.2"
        )
        found.append([means[name][0] for name in ("intrinsic_viscosity", "discharge_haematocrit")])
    assert found[0] == pytest.approx(found[1], rel=0.01) and min(found[0]) > 0


def test_the_profile_through_a_bubble_carries_the_flow_rate(programs):
    flow = {"type": "periodic_channel", "length": 0.9, "width": 1, "flow_rate": 4}
    profiles = []
    for contrast in (0, 1e-3, 0.0999, 0.1):
        drop = {
            "center": [0, 0.05],
            "radius": 0.33,
            "surface_tension": 60,
            "viscosity_contrast": contrast,
        }
        run = programs.simulate(
            {"drops": [drop], "flow": flow, "time": {"end": 0.02}}, f"{contrast}.h5"
        )
        profiles.append(programs.table("profile", run, "--from=0.02")["velocity"])
    assert np.mean(profiles, axis=1) == pytest.approx(4, rel=1e-3)
    assert profiles[2] == pytest.approx(profiles[3], abs=0.02)  # found in two ways
    assert profiles[0] == pytest.approx(profiles[1], abs=5e-3)


def test_a_tracers_path_is_unbroken_through_recycling_and_resuming(programs):
    flow = {"type": "channel", "length": 1.5, "width": 0.7, "flow_rate": 30}
    config = {"vesicles": [{"center": [0.3, 0]}], "tracers": [[0.3, 0]], "flow": flow}
    config["time"] = {"end": 0.02, "save_every": 0.004, "tolerance": 1e-3}
    programs.simulate(config)
    run = programs.simulate(config, "run.h5", "--resume", *settings("time.end=0.06"))
    assert len(programs.table("passages", run)) == 3
    assert programs.table("tracers", run)["x"] == pytest.approx(
        programs.table("motion", run)["x"], abs=0.03
    )


@pytest.mark.parametrize("scheme", [{}, {"step": 1e-4}])
@pytest.mark.parametrize("contrast", [1, 9])
def test_turns_are_counted_between_any_frames(programs, contrast, scheme):
    cell = {"center": [0, 0], "reduced_area": 0.85, "viscosity_contrast": contrast}
    config = {"vesicles": [cell], "flow": {"type": "shear", "rate": 300}}
    ends = []
    for every in (1e-3, 0.05):
        time = {"end": 0.1, "save_every": every} | scheme
        programs.simulate(config | {"time": time}, f"{every}.h5")
        run = programs.simulate(config | {"time": time | {"end": 0.2}}, f"{every}.h5", "--resume")
        last = programs.table("motion", run)[-1]
        speed = programs.table("vesicles", run)["tank_treading_speed"][1:].mean()
        ends.append([last["angle"], last["tank_treading_phase"], speed * 0.2 * 360])
    assert ends[1] == pytest.approx(ends[0], abs=0.1) and sum(ends[0][:2]) < -720


def test_a_bead_turns_at_half_the_shear_rate(programs):
    config = {
        "rigid_bodies": [{"center": [0, 0], "radius": 1}],
        "flow": {"type": "shear", "rate": -70},
    }
    table = programs.table(
        "rigid_bodies", programs.simulate(config | {"time": {"end": 1, "save_every": 0.3}})
    )
    assert table["angle"] == pytest.approx(np.degrees(35 * table["time"]), rel=1e-4)
