"""What a release has stored opens whole, and goes on as it would have in that release."""

import shutil

import h5py
import numpy as np
import pytest
import yaml
from conftest import ROOT, Programs, settings

from mlarm.run_file import read_run

FIXTURES = ROOT / "tests/released/version1"
RUNS = ["fast", "implicit", "paper", "traced"]
POSE = ("time", "vesicle", "x", "y", "angle", "area", "bending_energy")


@pytest.fixture
def released(tmp_path):
    shutil.copytree(FIXTURES, tmp_path, dirs_exist_ok=True)
    return Programs(tmp_path)


def assert_measures_as(released, run, table, tolerance):
    found = released.table("vesicles", run)
    expected = np.atleast_1d(np.genfromtxt(FIXTURES / table, delimiter=",", names=True))
    for column in POSE:
        size = 180 if column == "angle" else np.abs(expected[column]).max()
        assert found[column] == pytest.approx(expected[column], abs=tolerance * size), column


@pytest.mark.parametrize("name", RUNS)
def test_a_run_is_measured_and_drawn(released, name):
    run = f"{name}.h5"
    assert_measures_as(released, run, f"{name}.csv", 1e-10)
    frames, vesicles = read_run(released.folder / run).position.shape[:2]
    assert len(released.table("motion", run)) == frames * vesicles
    assert np.isfinite(released.table("field", run, "--grid=5")["u"]).any()
    released.run("analyze", "snapshot", run)
    assert (released.folder / run).read_bytes() == (FIXTURES / run).read_bytes()


@pytest.mark.parametrize("name", RUNS)
def test_a_run_resumes_to_what_the_release_would_have_given(released, name):
    run = released.folder / f"{name}.h5"
    before = read_run(run).position
    out = released.run("simulate", f"{name}.yaml", "--out", run, "--resume")
    assert float(out.splitlines()[0].removeprefix("resuming at t = ")) > 0
    assert np.array_equal(read_run(run).position[: len(before)], before)
    # The networks' rounding in single precision differs from CPU to CPU.
    assert_measures_as(released, run, f"{name}.whole.csv", 1e-7 if name == "implicit" else 1e-4)


def test_recycling_goes_on(released):
    released.run("simulate", "fast.yaml", "--out=fast.h5", "--resume")
    with h5py.File(released.folder / "fast.h5") as file:
        assert file["shift"][-1, :, 0] == pytest.approx([1.5, 1.5])


def test_a_model_folder_runs(released):
    released.run("simulate", "fast.yaml", *settings("model=model"))
    assert_measures_as(released, "run.h5", "fast.whole.csv", 1e-4)


def test_a_data_set_trains_and_an_unfinished_training_ends_as_it_would_have(released):
    train = ("train", "--net=fast", "--mode=3", "--epochs=300", "--data=data.h5")
    assert "resuming" in released.run(*train, "--model=unfinished", "--resume")
    found, expected = (
        yaml.safe_load(path.read_text())
        for path in (
            released.folder / "unfinished/manifest.yaml",
            FIXTURES / "unfinished.whole.yaml",
        )
    )
    errors = [each["networks"]["traction"]["held_out_error"]["rms"] for each in (found, expected)]
    assert errors[0] == pytest.approx(errors[1], rel=0.2)
    released.run("train", "--net=fast", "--epochs=1", "--data=data.h5", "--model=new")
    new = yaml.safe_load((released.folder / "new/manifest.yaml").read_text())
    assert new["basis"]["input_scale"] == pytest.approx(expected["basis"]["input_scale"], rel=1e-3)
    assert len(new["networks"]) == 3


@pytest.mark.parametrize("filler", [b"\x00", b"\xff", b"\x41"])
@pytest.mark.parametrize("resumed", [False, True])
def test_a_damaged_frame_is_called_damaged(released, filler, resumed):
    path = released.folder / "paper.h5"
    if resumed:
        released.run("simulate", "paper.yaml", "--out", path, "--resume")
    with h5py.File(path) as file:
        offset = file["position"].id.get_chunk_info_by_coord((1, 0, 0, 0)).byte_offset
    content = bytearray(path.read_bytes())
    content[offset + 160 : offset + 320] = filler * 160
    path.write_bytes(content)
    for command in (["vesicles"], ["motion"], ["ves2d"], ["snapshot", "--frame=1"]):
        assert "paper.h5: damaged" in released.refuse("analyze", *command, "paper.h5")
