import csv
import dataclasses
import os
import shutil
import subprocess
import sys
import time

import h5py
import numpy as np
import pytest
import yaml
from conftest import settings
from matplotlib.image import imread

from couette import cell_free_layers, crossings, worst_drift
from mlarm.run_file import area, read_run, refined
from references import final


def test_the_run_file_has_the_documented_layout(programs):
    config = programs.configs / "reference/pair_shear.yaml"
    summary = programs.run("simulate", config, *settings("time.save_every=0.00725"), "--verify")
    assert "% exact steps" in summary and "\nverify: holds" in summary
    with h5py.File(programs.folder / "run.h5") as file:
        assert file["time"][:] == pytest.approx([0, 0.00725, 0.0145, 0.02175, 0.029, 0.03])
        assert (file["position"].shape, file["position"].dtype) == ((6, 2, 32, 2), np.float64)
        assert file["tension"].shape == (6, 2, 32)
        assert file.attrs["format_version"] == 1
        assert len(file.attrs["model_checksum"]) == 64
        assert yaml.safe_load(file.attrs["config"])["time"]["order"] == 2
    run = read_run(programs.folder / "run.h5")
    assert area(run.position) == pytest.approx(0.65 / (4 * np.pi), rel=1e-9)
    assert np.abs(refined(run.position[1:], 1, 1)) == pytest.approx(1 / (2 * np.pi), rel=5e-3)


@pytest.mark.parametrize(("model", "count"), [("paper", 47), ("fast", 81)])
def test_a_dense_suspension_stays_whole_and_can_be_drawn(programs, model, count):
    dense = settings(f"model={model}", f"vesicles.0.fill.count={count}", "time.end=0.1")
    programs.run("simulate", programs.configs / "couette.yaml", *dense)
    run = read_run(programs.folder / "run.h5")
    assert run.position.shape[:2] == (26, count)
    assert crossings(run) == 0
    assert crossings(dataclasses.replace(run, position=run.position[:1] + 0.3)) > 0
    assert worst_drift(run) < 1e-6
    assert run.exact_share < 0.01
    assert all(0.03 < width < 0.3 for width in cell_free_layers(run))
    subprocess.run(
        [sys.executable, programs.figures / "snapshot.py", "run.h5"],
        cwd=programs.folder,
        check=True,
    )
    assert imread(programs.folder / "run.png").std() > 0.05


@pytest.mark.parametrize("solver", ["model=fast", "model=paper", "solver=implicit"])
def test_neither_threads_nor_resuming_change_the_result(programs, solver):
    run = ("simulate", programs.configs / "couette.yaml")
    run += (*settings(solver, "vesicles.0.fill.count=20", "time.save_every=1e-3"),)
    programs.run(*run, *settings("time.end=3e-3"), "--out=whole.h5", threads=2)
    programs.run(*run, *settings("time.end=1e-3"))
    programs.run(*run, *settings("time.end=3e-3"), "--resume")
    whole, resumed = (read_run(programs.folder / name) for name in ("whole.h5", "run.h5"))
    assert np.array_equal(whole.position, resumed.position)
    assert "fluid.viscosity" in programs.refuse(*run, *settings("fluid.viscosity=2"), "--resume")


def test_a_vesicle_outside_the_models_range_takes_exact_operators_with_one_notice(programs):
    kinds = "vesicles=[{center: [0, 0], reduced_area: 0.5}, {center: [0, 1], reduced_area: 0.98}]"
    config = programs.configs / "reference/shear.yaml"
    process = programs.start("simulate", config, *settings(kinds, "time.end=2e-3"))
    out, err = process.communicate()
    assert process.returncode == 0 and "100 % exact steps" in out
    assert err.count("note:") == 1 and "2 of the 2 vesicles" in err


def test_without_a_step_one_is_chosen_from_the_flow(programs):
    config = programs.folder / "auto.yaml"
    steps = []
    for rate in (946.672, 4 * 946.672):
        config.write_text(
            f"vesicles: [{{center: [0, 0]}}]\nflow: {{type: shear, rate: {rate}}}\n"
            "time: {end: 0.02, save_every: 0.01}"
        )
        programs.run("simulate", config, f"--out={len(steps)}.h5")
        with h5py.File(programs.folder / f"{len(steps)}.h5") as file:
            steps.append(file.attrs["steps"])
    last = list(csv.DictReader(programs.run("analyze", "vesicles", "0.h5").splitlines()))[-1]
    assert float(last["angle"]) == pytest.approx(final("shear", "angle"), abs=0.15)
    assert steps[1] > 3 * steps[0]


def test_shapes_and_walls_come_from_files(programs):
    angle = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    ring = np.column_stack([np.cos(angle), np.sin(angle)])
    np.savetxt(programs.folder / "cell.csv", ring * [0.02, 0.04] + [1.6, 0], delimiter=",")
    np.savetxt(programs.folder / "wall.csv", ring * 2.2, delimiter=",")
    (programs.folder / "own.yaml").write_text(
        "solver: implicit\nvesicles: [{file: cell.csv, bending_rigidity: 1e-3}]\n"
        "time: {end: 1e-3, step: 1e-4}\nflow:\n  type: walls\n  wall_points: 128\n"
        "  walls: [{file: wall.csv}, {circle: {radius: 1}, angular_velocity: 100}]"
    )
    programs.run("simulate", "own.yaml")
    last = list(csv.DictReader(programs.run("analyze", "walls", "run.h5").splitlines()))[-1]
    empty_device = -4 * np.pi * 100 * 2.2**2 / (2.2**2 - 1)
    assert float(last["torque"]) == pytest.approx(empty_device, rel=1e-3)
    assert area(read_run(programs.folder / "run.h5").position) == pytest.approx(np.pi * 8e-4)


@pytest.mark.parametrize(
    ("assignments", "words"),
    [
        (["flow.rat=1"], "did you mean 'rate'"),
        (["model=paper", "vesicle.reduced_area=0.8"], "--set solver=split"),
        (["model=paper", "vesicle.viscosity_contrast=2"], "--set model=fast"),
        (["model=paper", "time.step=1.2e-4"], "--set time.step=0.0001"),
        (["model=paper", "time.order=2"], "--set time.order=1"),
        (["flow.rate=1e307"], "not finite at the start"),
        (["model=nowhere"], "neither a shipped model"),
    ],
)
def test_bad_input_exits_2_with_one_line_and_no_file(programs, assignments, words):
    config = programs.configs / "reference/shear.yaml"
    message = programs.refuse("simulate", config, *settings(*assignments))
    assert words in message and "shear.yaml" in message and message.count("\n") == 1
    assert not (programs.folder / "run.h5").exists()


@pytest.mark.parametrize("name", ["traction.pt", "basis.h5", "manifest.yaml"])
def test_a_damaged_model_is_refused(programs, name):
    shutil.copytree(programs.models / "fast", programs.folder / "copy")
    path = programs.folder / "copy" / name
    path.write_bytes(path.read_bytes()[:300])
    config = programs.configs / "reference/shear.yaml"
    assert name in programs.refuse("simulate", config, *settings("model=copy"))


def test_an_existing_file_is_kept(programs):
    run = ("simulate", programs.configs / "reference/shear.yaml")
    (programs.folder / "run.h5").write_text("precious")
    assert "--overwrite" in programs.refuse(*run)
    programs.refuse(*run, "--resume")
    programs.refuse(*run, "--overwrite", *settings("model=nowhere"))
    assert (programs.folder / "run.h5").read_text() == "precious"


def test_the_profile_adds_up(programs):
    out = programs.run("simulate", programs.configs / "reference/couette_three.yaml", "--profile")
    shares = {
        row[:14].strip(): float(row.split()[-2]) for row in out.splitlines() if row[-1] == "%"
    }
    assert shares.pop("total") == 100
    assert sum(shares.values()) == pytest.approx(100, abs=0.6)
    assert min(shares["networks"], shares["sums"], shares["walls"]) > 0


@pytest.mark.parametrize("threads", [1, 2])
def test_no_library_adds_threads_of_its_own(programs, threads):
    process = programs.start("simulate", programs.configs / "couette.yaml", threads=threads)
    while not (programs.folder / "run.h5").exists():
        assert process.poll() is None
        time.sleep(0.01)
    running = len(os.listdir(f"/proc/{process.pid}/task"))
    process.kill()
    process.communicate()
    assert running == threads


@pytest.mark.skipif(shutil.which("nvidia-smi") is not None, reason="there may be a GPU")
def test_cuda_without_a_gpu_is_refused(programs):
    config = programs.configs / "reference/shear.yaml"
    assert "--device cuda" in programs.refuse("simulate", config, "--device", "cuda")
    assert "--device cuda:97: " in programs.refuse("simulate", config, "--device", "CUDA:97")
    for name in ("cuda:", "cuda:-1", "cuda:1x", "cuda:100", "cpu:0", "gpu", "1"):
        assert "cpu, cuda or cuda:N" in programs.refuse("simulate", config, f"--device={name}")
