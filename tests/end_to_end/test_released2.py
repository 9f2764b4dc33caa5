"""What commit 9a0dbb5 has stored opens whole, and goes on to within its tolerance."""

import shutil

import numpy as np
import pytest
import yaml
from conftest import ROOT, Programs, settings

from mlarm.run_file import read_run

FIXTURES = ROOT / "tests/released/version2"
# How far a centroid may be from the release's own: the tolerance times the perimeter.
REACH = {"cell": 1e-4 * 19.5, "mixed": 1e-3, "bulk": 1e-3, "device": 1e-3}


@pytest.fixture
def released(tmp_path):
    shutil.copytree(FIXTURES, tmp_path, dirs_exist_ok=True)
    return Programs(tmp_path)


def stored(table):
    return np.atleast_1d(np.genfromtxt(FIXTURES / f"{table}.csv", delimiter=",", names=True))


def assert_ends_as(released, run, name):
    found, expected = released.table("vesicles", run), stored(f"{name}.whole")
    assert found["time"] == pytest.approx(expected["time"])
    for column in "xy":
        assert found[column] == pytest.approx(expected[column], abs=REACH[name])
    assert found["angle"] == pytest.approx(expected["angle"], abs=0.1 if name == "cell" else 1)


@pytest.mark.parametrize(
    ("name", "table"),
    [(name, "vesicles") for name in REACH]
    + [("mixed", kind) for kind in ("rigid_bodies", "drops", "tracers")]
    + [("device", "passages"), ("bulk", "viscosity")],
)
def test_a_run_measures_as_it_did(released, name, table):
    found = released.table(table, f"{name}.h5")
    expected = stored(name if table == "vesicles" else f"{name}.{table}")
    share = 1e-4 if table == "viscosity" else 1e-9  # that table solves for the flow anew
    for column in expected.dtype.names:
        size = np.nan_to_num(np.abs(expected[column])).max()
        assert found[column] == pytest.approx(expected[column], abs=share * size, nan_ok=True)


@pytest.mark.parametrize("name", REACH)
def test_a_run_is_drawn_and_resumes(released, name):
    run = released.folder / f"{name}.h5"
    assert np.isfinite(released.table("field", run, "--grid=5")["u"]).any()
    released.run("analyze", "snapshot", run)
    assert run.read_bytes() == (FIXTURES / run.name).read_bytes()
    before = read_run(run).position
    out = released.run("simulate", f"{name}.yaml", "--out", run, "--resume")
    assert float(out.splitlines()[0].removeprefix("resuming at t = ")) > 0
    after = read_run(run)
    assert after.position[: len(before), :, 0] == pytest.approx(before[:, :, 0], abs=1e-12)
    assert_ends_as(released, run, name)


def test_a_block_model_runs(released):
    out = released.run("simulate", "cell.yaml", *settings("model=model", "time.tolerance=1e-4"))
    assert "100 % learned blocks" in out
    assert_ends_as(released, "run.h5", "cell")


def test_a_block_data_set_trains_as_it_did(released):
    released.run("train", "--net=block", "--epochs=20", "--data=data.h5", "--model=new")
    found, expected = (
        yaml.safe_load(path.read_text())
        for path in (released.folder / "new/manifest.yaml", FIXTURES / "trained.yaml")
    )
    assert found["data"] == expected["data"]
    errors = [each["networks"]["inverse"]["held_out_error"]["rms"] for each in (found, expected)]
    assert errors[0] == pytest.approx(errors[1], rel=0.2)
