import numpy as np
import pytest
from conftest import settings
from matplotlib.image import imread

from mlarm.run_file import read_run

EXAMPLES = {  # how long to compare, and the largest perimeter
    "constriction": (0.006, 1),
    "drawn_channel": (0.006, 1),
    "eccentric_couette": (0.006, 1),
    "pillar_array": (0.008, 1),
    "red_blood_cell": (0.2, 19.5),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_fast_model_follows_error_control_in_each_example(programs, name):
    end, perimeter = EXAMPLES[name]
    centres = []
    for scheme in ("tolerance: 1e-4", "order: 2"):
        short = settings(f"time={{end: {end}, save_every: {end}, {scheme}}}")
        programs.run("simulate", programs.configs / f"examples/{name}.yaml", *short, "--overwrite")
        table = programs.table("motion", "run.h5")
        centres.append((table["x"] + 1j * table["y"]).reshape(2, -1) / perimeter)
    assert np.abs(centres[0][1] - centres[0][0]).max() > 0.15
    assert np.abs(centres[1][1] - centres[0][1]).max() < 0.003
    assert read_run(programs.folder / "run.h5").exact_share < 0.01


@pytest.mark.parametrize(
    "solver",
    ["model=fast", "model=paper", "solver=split", "solver=implicit", "time.tolerance=1e-4"],
)
def test_a_recycled_vesicle_moves_as_in_a_long_channel(programs, solver):
    paths = []
    for length, start in ((1.2, 0.3), (3, -1)):
        (programs.folder / "own.yaml").write_text(
            f"vesicles: [{{center: [{start}, 0.1]}}]\n"
            f"time: {{end: 0.016, step: 1e-4, save_every: 2e-3}}\n"
            f"flow: {{type: channel, length: {length}, width: 0.7, flow_rate: 50}}"
        )
        programs.run("simulate", "own.yaml", *settings(solver), "--overwrite")
        table = programs.table("motion", "run.h5")
        paths.append(table["x"] - start + 1j * table["y"])
        assert programs.table("vesicles", "run.h5")["x"].max() <= length / 2
    assert paths[0][-1].real > 1.4
    assert np.abs(paths[0] - paths[1]).max() < 1e-3


def test_without_recycling_a_run_stops_at_the_outlet(programs):
    alone = settings("flow.recycle=No", "vesicles=[{center: [1, 0]}]")
    process = programs.start("simulate", programs.configs / "examples/constriction.yaml", *alone)
    assert "vesicle 1 has reached an outlet" in process.communicate()[1]
    assert process.returncode == 1 and programs.table("vesicles", "run.h5")["x"][-1] > 2


def test_check_draws_and_estimates_but_does_not_run(programs):
    process = programs.start(
        "simulate", programs.configs / "examples/drawn_channel.yaml", "--check"
    )
    out, err = process.communicate()
    assert process.returncode == 0 and "estimated run time" in out
    assert err.count("rounded to a radius") == 1
    assert [path.name for path in programs.folder.iterdir()] == ["run.check.png"]
    assert imread(programs.folder / "run.check.png").std() > 0.05
    config = programs.configs / "examples/constriction.yaml"
    assert "flow.width" in programs.refuse("simulate", config, "--check", *settings("flow.width=0"))
