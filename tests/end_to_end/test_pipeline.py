import hashlib
import re
import shutil
import signal
import zipfile

import h5py
import numpy as np
import pytest
import torch
import yaml

from references import final


def manifest_of(folder):
    return yaml.safe_load((folder / "manifest.yaml").read_text())


def test_a_killed_datagen_resumes_to_the_same_file_on_other_threads(smoke, programs):
    command = ("datagen", programs.configs / "datagen/smoke.yaml")
    parts = programs.folder / "work/data.h5.parts"
    for stage in ("couette_*_00001.h5", "labels_*.h5"):
        programs.signal_when(lambda glob=stage: any(parts.glob(glob)), signal.SIGKILL, *command)
        assert not (programs.folder / "work/data.h5").exists()
    assert "resuming" in programs.run(*command)
    whole = (smoke.folder / "work/data.h5").read_bytes()
    assert (programs.folder / "work/data.h5").read_bytes() == whole
    assert not parts.exists()


def test_python_runs_a_network_with_the_papers_size_and_the_manifests_error(smoke):
    smoke.run("train", "--net", "vmlp", "--mode", 7, "--overwrite")
    model = smoke.folder / "work/model"
    module = torch.jit.load(str(model / "vmlp_07.pt"))
    assert sum(parameter.numel() for parameter in module.parameters()) == 75632
    with h5py.File(smoke.folder / "work/data.h5") as data, h5py.File(model / "basis.h5") as basis:
        held_out = data["role"][:] == 1
        shapes = data["shapes"][:][held_out].transpose(0, 2, 1).reshape(-1, 192)
        coefficients = (shapes - basis["mean"][:]) @ basis["components"][:].T
        labels = data["labels/advection"][6][held_out]
        assert data["labels/advection"].chunks[0] == 1
    predicted = module(torch.tensor(coefficients, dtype=torch.float32)).detach().numpy()
    error = np.linalg.norm(predicted - labels) / np.linalg.norm(labels)
    record = manifest_of(model)["networks"]["vmlp_07"]
    assert error == pytest.approx(record["held_out_error"]["rms"], rel=0.01)
    assert error < np.linalg.norm(labels - labels.mean(axis=0)) / np.linalg.norm(labels)
    assert record["sha256"] == hashlib.sha256((model / "vmlp_07.pt").read_bytes()).hexdigest()


def test_weights_can_be_read_without_torch(programs):
    path = programs.models / "paper/vmlp_07.pt"
    with zipfile.ZipFile(path) as archive:
        for index, parameter in enumerate(torch.jit.load(str(path)).parameters()):
            raw = np.frombuffer(archive.read(f"archive/data/{index}"), "<f4")
            assert np.array_equal(raw, parameter.detach().numpy().ravel())


def test_jobs_fill_one_folder_together_and_the_model_then_runs(smoke):
    model = ("--model", "shared")
    smoke.run("pca", *model)
    jobs = [
        smoke.start("train", "--net", net, "--epochs", 2, *model)
        for net in ("rmlp", "vmlp", "tmlp")
    ]
    assert [job.communicate() and job.returncode for job in jobs] == [0, 0, 0]
    shear = ("simulate", smoke.configs / "reference/shear.yaml", "--set", "model=shared")
    assert "train --net smlp --model shared" in smoke.refuse(*shear)
    assert "keeping 53" in smoke.run("train", "--net", "all", "--epochs", 2, *model)
    for name, count in (("rmlp_03", 85920), ("smlp", 83584)):
        widths = manifest_of(smoke.folder / "shared")["networks"][name]["widths"]
        assert sum((a + 1) * b for a, b in zip(widths, widths[1:], strict=False)) == count
    assert "in 20 steps" in smoke.run(*shear, "--set", "time.end=2e-3", "--set", "flow.rate=100")


def test_a_fast_model_can_learn_from_a_runs_flagged_shapes(programs):
    strong = ("--set", "flow={type: extensional, rate: 3e4}", "--set", "time.end=3e-4")
    programs.run("simulate", programs.configs / "reference/shear.yaml", *strong)
    with h5py.File(programs.folder / "run.h5") as run:
        assert run.attrs["exact_share"] > 0
    config = programs.folder / "more.yaml"
    config.write_text("{labels: fast, random_flows: {shapes: 400}, flagged: [{run: run.h5}]}")
    programs.run("datagen", config)
    with h5py.File(programs.folder / "work/data.h5") as data:
        assert len(data["shapes"]) > 400
    programs.run("train", "--net", "fast", "--epochs", 60)
    module = torch.jit.load(str(programs.folder / "work/model/relaxation.pt"))
    assert module(torch.zeros(3, 31)).shape == (3, 34)
    shear = (programs.configs / "reference/shear.yaml", "--set", "model=work/model")
    programs.run("simulate", *shear, "--overwrite")
    last = programs.run("analyze", "vesicles", "run.h5").splitlines()[-1]
    assert float(last.split(",")[4]) == pytest.approx(final("shear", "angle"), abs=2)


def test_a_block_model_of_ones_own_serves_error_control(programs):
    config = programs.folder / "block.yaml"
    config.write_text("{labels: block, reduced_area: [0.6, 0.7], random_flows: {shapes: 600}}")
    programs.run("datagen", config)
    assert "configs/datagen/fast.yaml" in programs.refuse("train", "--net", "fast")
    programs.run("train", "--net", "block", "--epochs", 30)
    shear = ("simulate", programs.configs / "reference/shear.yaml", "--set", "model=work/model")
    summary = programs.run(*shear)
    assert "tolerance 0.0001" in summary
    assert int(re.search(r"(\d+) % learned blocks", summary)[1]) > 50
    last = programs.run("analyze", "vesicles", "run.h5").splitlines()[-1]
    assert float(last.split(",")[4]) == pytest.approx(final("shear", "angle"), abs=0.015)


@pytest.mark.parametrize(
    ("labels", "name", "choice"),
    [("paper", "smlp", ["--net=smlp"]), ("fast", "traction", ["--net=fast", "--mode=3"])],
)
def test_a_killed_training_resumes_to_the_same_weights(programs, labels, name, choice):
    config = programs.folder / "few.yaml"
    config.write_text(f"{{labels: {labels}, random_flows: {{shapes: 300}}}}")
    programs.run("datagen", config)
    train = ("train", *choice, "--epochs=150")
    for model in ("whole", "killed"):
        programs.run("pca", "--model", model)
    programs.run(*train, "--model=whole")
    checkpoint = programs.folder / f"killed/{name}.checkpoint"
    programs.signal_when(checkpoint.exists, signal.SIGKILL, *train, "--model=killed")
    assert "resuming" in programs.run(*train, "--model=killed", "--resume")
    whole, killed = (
        torch.jit.load(programs.folder / m / f"{name}.pt") for m in ("whole", "killed")
    )
    assert all(map(torch.equal, whole.parameters(), killed.parameters()))
    assert not checkpoint.exists()
    assert "keeping 1" in programs.run(*train, "--model=killed", "--resume")


def test_outputs_are_not_replaced_unasked(smoke):
    smoke.run("train", "--net", "smlp", "--epochs", 1, "--overwrite")
    assert "--overwrite" in smoke.refuse("datagen", smoke.configs / "datagen/smoke.yaml")
    assert "--overwrite" in smoke.refuse("pca")
    assert "--overwrite" in smoke.refuse("train", "--net", "smlp")


def test_bad_requests_are_refused(smoke):
    assert "--mode" in smoke.refuse("train", "--net", "vmlp", "--mode", 25)
    assert "datagen configs/datagen/fast.yaml" in smoke.refuse("train", "--net", "fast")
    assert "pca --model absent" in smoke.refuse("train", "--net", "vmlp", "--model", "absent")
    assert "no such file" in smoke.refuse("pca", "--data", "absent.h5")
    other_data = ("--model", smoke.models / "paper")
    assert "other data" in smoke.refuse("train", "--net", "vmlp", *other_data)


def test_a_damaged_data_file_is_refused(smoke, programs):
    shutil.copytree(smoke.folder / "work", programs.folder / "work")
    path = programs.folder / "work/data.h5"
    with h5py.File(path) as data:
        offset = data["labels/advection"].id.get_chunk_info_by_coord((2, 0, 0)).byte_offset
    content = bytearray(path.read_bytes())
    content[offset + 100] ^= 1
    path.write_bytes(content)
    assert "data.h5: damaged" in programs.refuse("train", "--net", "vmlp", "--mode", 3)
    programs.run("train", "--net", "vmlp", "--mode", 4, "--epochs", 1)  # reads only its own mode
    path.write_bytes(content[: len(content) // 2])
    assert "data.h5: damaged" in programs.refuse("pca", "--model", "other")
