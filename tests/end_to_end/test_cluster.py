import os
import signal
import subprocess

import h5py
import pytest
import yaml
from conftest import BIN, ROOT

MPIRUN = ("mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2")


def test_two_ranks_make_the_same_data_set_as_one_process(smoke, programs):
    out = programs.run("datagen", programs.configs / "datagen/smoke.yaml", launcher=MPIRUN)
    assert "shard 0/2" in out and "shard 1/2" in out
    whole = (smoke.folder / "work/data.h5").read_bytes()
    assert (programs.folder / "work/data.h5").read_bytes() == whole
    assert not (programs.folder / "work/data.h5.parts").exists()


def test_a_killed_shard_is_named_and_redone_alone(programs):
    config = programs.folder / "mixed.yaml"
    config.write_text(
        "{labels: fast, min_distance: 2e-3, roughened: 0.4, random_flows: {shapes: 900},"
        " couette: {shapes: 200, share: 0.7, vesicles: 12, points: 32, frames_per_stretch: 6}}"
    )
    programs.run("datagen", config, "--out=whole.h5")
    parts = programs.folder / "work/data.h5.parts"
    for index in (0, 2):
        programs.run("datagen", config, f"--shard={index}/3")
    before = {path: path.stat().st_mtime_ns for path in parts.iterdir()}

    def at_work():
        return any(path not in before for path in parts.glob("labels_*.h5"))

    programs.signal_when(at_work, signal.SIGKILL, "datagen", config, "--shard=1/3")
    assert "shard 1 of 3 is missing" in programs.refuse("datagen", config, "--merge=3")
    assert "resuming" in programs.run("datagen", config, "--shard=1/3")
    assert "done already" in programs.run("datagen", config, "--shard=0/3")
    assert all(path.stat().st_mtime_ns == time for path, time in before.items())
    other = ("--merge=3", "--set=seed=2")
    assert "shards 0, 1, 2 of 3 are missing" in programs.refuse("datagen", config, *other)

    out = programs.run("datagen", config, "--merge=3")
    assert int(out.split("had labelled ")[1].split()[0]) > 0.9 * 1100
    merged = programs.folder / "work/data.h5"
    assert merged.read_bytes() == (programs.folder / "whole.h5").read_bytes()
    with h5py.File(merged) as data:
        assert len(data["shapes"]) == 1100


@pytest.mark.parametrize("shard", ["3/3", "-1/3", "1", "1/2/3", "a/b", "0/0"])
def test_a_bad_shard_is_refused(programs, shard):
    config = programs.configs / "datagen/smoke.yaml"
    assert "--shard" in programs.refuse("datagen", config, f"--shard={shard}")


def submit(folder, with_cuda=False, study="study", **variables):
    """Runs submit.sh against an sbatch that only takes notes. Gives its status and those notes."""
    scripts = {"sbatch": f'echo "$*" >>"{folder}/jobs"; echo 1', "simulate": "echo 0.1 with CUDA"}
    for name, script in scripts.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    (folder / "jobs").write_text("")
    variables["MLARM_GPU_BIN"] = str(folder if with_cuda else BIN)
    environment = {**os.environ, "PATH": f"{folder}:{os.environ['PATH']}", **variables}
    configs = (ROOT / "configs/datagen/smoke.yaml", ROOT / "configs/couette.yaml")
    command = [ROOT / "scripts/slurm/submit.sh", *configs, folder / study]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    return done, [line.split() for line in (folder / "jobs").read_text().splitlines()]


@pytest.mark.skipif(BIN.parent.name != "build", reason="for the build without CUDA")
def test_a_device_that_the_build_lacks_is_refused_at_submission(tmp_path):
    done, jobs = submit(tmp_path, DEVICE="cuda")
    assert done.returncode == 2 and "built without CUDA" in done.stderr and jobs == []
    done, jobs = submit(tmp_path)
    assert done.returncode == 0 and len(jobs) == 5 and jobs[-1][-2:] == ["--device", "cpu"]


@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({}, ["--gpus=1"]),
        ({"GPU_OPTIONS": "--partition=big"}, ["--partition=big", "--gpus=1"]),
        ({"GPU_OPTIONS": "--gres=gpu:2"}, ["--gres=gpu:2"]),
        ({"DEVICE": "cpu"}, []),
        ({"DEVICE": "cpu", "CPU_OPTIONS": "-Amine", "GPU_OPTIONS": "--gpus=2"}, ["-Amine"]),
    ],
)
def test_a_gpu_is_requested_just_when_it_is_used(tmp_path, variables, options):
    _, jobs = submit(tmp_path, with_cuda=True, **variables)
    assert jobs[-1][1 : jobs[-1].index("--dependency=afterok:1")] == options
    assert jobs[-1][-1] == variables.get("DEVICE", "cuda")


@pytest.mark.parametrize("given", ["", "--mem-per-cpu=3G", "--mem 9G"])
def test_each_job_has_just_one_option_for_memory(tmp_path, given):
    _, jobs = submit(tmp_path, CPU_OPTIONS=given)
    assert [sum(word.startswith("--mem") for word in job) for job in jobs] == [1] * 5
    assert all(given in " ".join(job) for job in jobs)
    assert not any("#SBATCH --mem" in each.read_text() for each in ROOT.glob("scripts/slurm/*"))


def test_the_models_path_is_text_whatever_the_folder(tmp_path):
    name = "it's: #[2]"
    last = " ".join(submit(tmp_path, study=name)[1][-1])
    assert (
        yaml.safe_load(last.partition("model=")[2].partition(" --device")[0])
        == f"{tmp_path / name}/model"
    )
