import os
import signal
import subprocess

import h5py
import pytest
import yaml
from conftest import BIN, ROOT, settings

CONFIGS = (ROOT / "configs/datagen/smoke.yaml", ROOT / "configs/couette.yaml")
MPIRUN = ("mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2")


def test_two_ranks_make_the_same_data_set_as_one_process(smoke, programs):
    out = programs.run("datagen", programs.configs / "datagen/smoke.yaml", launcher=MPIRUN)
    assert "shard 0/2" in out and "shard 1/2" in out
    whole = (smoke.folder / "work/data.h5").read_bytes()
    assert (programs.folder / "work/data.h5").read_bytes() == whole
    assert not (programs.folder / "work/data.h5.parts").exists()


def as_task(rank):
    return ("env", f"SLURM_PROCID={rank}", "SLURM_STEP_NUM_TASKS=3")


@pytest.mark.parametrize("present", [3, 1])
def test_tasks_without_mpi_share_the_work_of_all(smoke, programs, present):
    config = programs.configs / "datagen/smoke.yaml"
    tasks = [programs.start("datagen", config, launcher=as_task(k)) for k in range(present)]
    out = "".join(task.communicate(timeout=600)[0] for task in tasks)
    assert [task.returncode for task in tasks] == [0] * present
    assert [out.count(f"shard {k}/3 has") for k in range(3)] == [1, 1, 1] and out.count(
        "wrote"
    ) == 1
    assert [each.name for each in (programs.folder / "work").iterdir()] == ["data.h5"]
    whole = (smoke.folder / "work/data.h5").read_bytes()
    assert (programs.folder / "work/data.h5").read_bytes() == whole
    again = programs.start("datagen", config, launcher=as_task(1))
    assert "exists" in again.communicate()[1] and again.returncode == 2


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


def submit(folder, with_cuda=False, study="study", configs=CONFIGS, options=(), **variables):
    """Runs submit.sh against an sbatch that only takes notes. Gives its status and those notes."""
    scripts = {"sbatch": f'echo "$*" >>"{folder}/jobs"; echo 1', "simulate": "echo 0.1 with CUDA"}
    for name, script in scripts.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    (folder / "jobs").write_text("")
    variables["MLARM_GPU_BIN"] = str(folder if with_cuda else BIN)
    environment = {**os.environ, "PATH": f"{folder}:{os.environ['PATH']}", **variables}
    command = [ROOT / "scripts/slurm/submit.sh", *configs, folder / study, *options]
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
        ({"DEVICE": "cuda:1", "GPU_OPTIONS": "--gpus=2"}, ["--gpus=2"]),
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


@pytest.mark.parametrize(
    ("data", "run", "options", "outcome"),
    [
        ("{labels: block, reduced_area: [0.5, 0.9]}", "examples/blood.yaml", [], 1),
        ("labels: fast", "couette.yaml", [], 3),
        ("labels: fast", "couette.yaml", ["time={end: 1}"], 3),
        ("{labels: paper, reduced_area: 0.8}", "couette.yaml", ["vesicle.reduced_area=0.8"], 54),
        ("labels: fast", "examples/blood.yaml", [], "error control, which uses no model"),
        ("labels: paper", "examples/blood.yaml", [], "cannot serve"),
        ("labels: paper", "couette.yaml", ["time.step=3.3e-4"], "time.step"),
        ("labels: paper", "couette.yaml", ["time.order=2"], "first-order"),
        ("{labels: fast, reduced_area: 0.8}", "couette.yaml", [], "from 0.8 to 0.8"),
        ("labels: block", "couette.yaml", ["solver=implicit"], "solver"),
        ("labels: block", "couette.yaml", ["model=paper"], "the place of the new model"),
        ("labels: block", "couette.yaml", ["time.ned=1"], "ned"),
        ("labels: blokc", "couette.yaml", [], "labels"),
    ],
)
def test_nothing_is_queued_unless_the_run_would_use_the_model(
    tmp_path, data, run, options, outcome
):
    labels = yaml.safe_load(CONFIGS[0].read_text()) | yaml.safe_load(data)
    (tmp_path / "data.yaml").write_text(yaml.safe_dump(labels))
    configs = (tmp_path / "data.yaml", ROOT / "configs" / run)
    done, jobs = submit(tmp_path, configs=configs, options=settings(*options))
    if isinstance(outcome, str):
        assert done.returncode == 2 and outcome in done.stderr and jobs == []
    else:
        assert done.returncode == 0 and f"--array=0-{outcome - 1}" in jobs[3], done.stderr
