"""A run that cannot keep its tolerance says so, and `--strict` makes that its exit status."""

import signal

import h5py
import numpy as np
import pytest
import yaml
from conftest import settings

from mlarm.run_file import centroid, read_run

# The bead runs almost into the saddle point, and leaves along x = 1e-4·exp(t).
SADDLE = {
    "rigid_bodies": [{"center": [1e-4, 0.5], "radius": 0.159}],
    "flow": {"type": "extensional", "rate": 1},
    "time": {"end": 16, "save_every": 0.5},
}
CROWD = {
    "vesicles": [{"fill": {"count": 12}}],
    "flow": {"type": "periodic_cell", "cell": [1.8, 1.8], "shear_rate": 300},
    "time": {"end": 0.004},
}
FIXED = {  # steps that are too long to be right, but too short for a warning
    "vesicles": [{"center": [-0.35, 0.06]}, {"center": [0.35, -0.06]}],
    "flow": {"type": "shear", "rate": 500},
    "solver": "split",
    "time": {"end": 0.02, "step": 1e-4, "order": 1},
}


def outcome(programs, config, *options):
    """The exit status, the standard output and the standard error."""
    (programs.folder / "case.yaml").write_text(yaml.safe_dump(config))
    process = programs.start("simulate", "case.yaml", *options)
    printed, err = process.communicate(timeout=600)
    return process.returncode, printed, err


def stored_warnings(programs, name="run.h5"):
    with h5py.File(programs.folder / name) as file:
        return file.attrs.get("warnings", "")


def test_growth_is_warned_of_when_it_breaks_the_tolerance(programs):
    status, printed, err = outcome(programs, SADDLE, "--verify")
    assert status == 0 and err.count("warning: the flow is unstable") == 1
    assert "verify: fails" in printed and "the flow is unstable" in stored_warnings(programs)
    warned_at = float(err.split("from about t = ")[1].split()[0])
    run = read_run(programs.folder / "run.h5")
    times, places = run.time, centroid(run.particles["rigid_bodies"])[:, 0]
    errors = np.abs(places - 1e-4 * np.exp(times) - 0.5j * np.exp(-times))
    shares = errors / 1e-4 / np.maximum(1, times)
    assert shares[times < warned_at].max() < 1 < shares[times < warned_at + 1.5].max()
    early = settings(f"time.end={warned_at - 1}")
    programs.simulate(SADDLE, "early.h5", "--verify", "--strict", *early)


def test_tracers_are_watched_too(programs):
    config = {"tracers": [[1e-4, 0.5]], "flow": SADDLE["flow"], "time": SADDLE["time"]}
    assert "warning: the flow is unstable" in outcome(programs, config)[2]


def test_the_watch_goes_on_in_a_resumed_run(programs):
    outcome(programs, SADDLE, "--out=whole.h5")
    for end in np.arange(2, 17, 2):
        outcome(programs, SADDLE, "--resume", *settings(f"time.end={end}"))
    assert stored_warnings(programs) == stored_warnings(programs, "whole.h5") != ""


@pytest.mark.parametrize("name", ["rough_history", "fine_history"])
def test_a_damaged_watch_is_refused(programs, name):
    for end in range(1, 17):
        outcome(programs, SADDLE, "--overwrite", *settings(f"time.end={end}"))
        with h5py.File(programs.folder / "run.h5", "r+") as file:
            checkpoint = file["checkpoint/0"]
            if checkpoint["watching"][int(name == "fine_history")]:
                checkpoint[f"{name}/counts"][5] = 99
                break
    assert "damaged" in programs.refuse("simulate", "case.yaml", "--resume")


@pytest.mark.parametrize(
    ("config", "options", "words"),
    [
        (SADDLE, [], "the run has warned"),
        (FIXED, ["--verify"], "the verdict has failed"),
    ],
)
def test_strict_ends_with_status_3_and_a_whole_file(programs, config, options, words):
    status, _, err = outcome(programs, config, "--strict", *options)
    assert status == 3 and words in err
    assert read_run(programs.folder / "run.h5").time[-1] == pytest.approx(config["time"]["end"])


def test_a_crowd_says_once_that_only_its_statistics_converge(programs):
    status, _, err = outcome(programs, CROWD, "--strict")
    assert status == 0 and err.count("statistics converge") == 1
    longer = settings("time.end=0.005")
    assert "statistics" not in outcome(programs, CROWD, "--resume", *longer)[2]
    few = settings("vesicles.0.fill.count=10")
    assert "statistics" not in outcome(programs, CROWD, "--overwrite", *few)[2]


def test_smooth_surfaces_that_meet_are_warned_of(programs):
    config = {
        "rigid_bodies": [{"center": [0, -0.97], "radius": 1, "excess_density": 10}],
        "gravity": [0, -1],
        "flow": {"type": "periodic_channel", "length": 5, "width": 4, "flow_rate": 0},
        "time": {"end": 20, "tolerance": 1e-2},
    }
    status, _, err = outcome(programs, config)
    assert status == 0 and "warning: smooth surfaces have met" in err and "roughness" in err


def test_a_plugged_throat_in_a_crowd_is_a_warning(programs):
    stiff = {"center": [0.1, 0], "reduced_area": 0.95, "bending_rigidity": 100}
    small = {"fill": {"count": 10, "box": [-2, -0.35, -0.8, 0.35]}, "perimeter": 0.4}
    throat = {"width": 0.18, "length": 0.3, "position": 0.5}
    config = {
        "vesicles": [stiff, small],
        "flow": {"type": "channel", "length": 4, "width": 0.7, "flow_rate": 20},
        "time": {"end": 0.02, "tolerance": 1e-2},
    }
    config["flow"]["constriction"] = throat
    (programs.folder / "case.yaml").write_text(yaml.safe_dump(config))
    process = programs.start("simulate", "case.yaml")
    line = next(each for each in process.stderr if "plugged" in each)
    process.send_signal(signal.SIGINT)  # from here on the pressure only grows
    process.communicate()
    assert line.startswith("warning: a throat is plugged") and "vesicle 1 at" in line
    assert "a throat is plugged" in stored_warnings(programs)


def test_an_inlet_without_room_stops_the_run(programs):
    """The points of the recycling lie so that the inlet is inside a pillar."""
    box = [[-3, -0.5], [3, -0.5], [3, 0.5], [-3, 0.5]]
    ends = [{"from": [x, -0.5], "to": [x, 0.5], "flow_rate": -x * 10} for x in (-3, 3)]
    block = [[-2.7, -0.3], [-1.2, -0.3], [-1.2, 0.3], [-2.7, 0.3]]
    config = {
        "vesicles": [{"center": [0.5, 0], "reduced_area": 0.9}],
        "flow": {
            "type": "walls",
            "walls": [{"polygon": box, "openings": ends}, {"polygon": block}],
            "recycle": {"inlet": [-2, 0], "outlet": [1, 0]},
        },
        "time": {"end": 0.1, "tolerance": 1e-2},
    }
    status, _, err = outcome(programs, config)
    assert status == 1 and "vesicle 1 finds no room at the inlet" in err
    assert len(read_run(programs.folder / "run.h5").time) > 5
