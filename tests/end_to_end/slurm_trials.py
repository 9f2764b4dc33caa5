"""Trials on a real Slurm. scripts/try_slurm.sh starts the cluster and runs them."""

import os
import re
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import h5py
import numpy as np
import pytest
import yaml
from conftest import BIN, ROOT

CLUSTER = Path(os.environ["MLARM_CLUSTER"])
CROWD = {
    "vesicles": [{"fill": {"count": 40, "seed": 1}}],
    "flow": {"type": "couette", "inner_radius": 1, "outer_radius": 2.2, "angular_velocity": 100},
    "time": {"end": 3, "save_every": 0.02, "tolerance": 1e-3},
}


def call(*command, cwd=None, **variables):
    environment = os.environ | {"MLARM_BIN": str(BIN)} | variables
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wait_until(is_so, seconds=600):
    end = time.monotonic() + seconds
    while not (found := is_so()):
        assert time.monotonic() < end, call("squeue")
        time.sleep(0.2)
    return found


def job_field(job, name):
    return re.search(rf"\b{name}=(\S+)", call("scontrol", "show", "job", job))[1]


def wait_for_the_queue():
    wait_until(lambda: not call("squeue", "--noheader"), 1200)


def processes(*words):
    found = subprocess.run(["pgrep", *words], capture_output=True, text=True)
    return [int(each) for each in found.stdout.split()]


def saved_frames(run):
    with suppress(OSError), h5py.File(run, locking=False) as file:
        return len(file["time"])
    return 0


@pytest.fixture(autouse=True)
def empty_queue():
    yield
    call("scancel", "--partition=all")
    wait_for_the_queue()


def library_and_run(kind):
    if kind == "surface":
        data = {"labels": kind, "runs": 4, "highest_degree": 13, "most_strain": 0.3}
        run = {"dimension": 3, "red_cells": [{}], "flow": {"type": "shear", "rate": 50}}
        return data, run | {"time": {"end": 1e-3}}
    data = yaml.safe_load((ROOT / "configs/datagen/smoke.yaml").read_text()) | {"labels": kind}
    scheme = {"tolerance": 1e-3} if kind == "block" else {"step": 1e-4}
    run = {"vesicles": [{"center": [0, 0]}], "flow": {"type": "shear", "rate": 50}}
    return data, run | {"time": {"end": 1e-3} | scheme}


@pytest.mark.parametrize("kind", ["paper", "fast", "block", "surface"])
def test_the_chain_trains_a_model_that_its_run_uses(tmp_path, kind):
    for name, config in zip(("data.yaml", "run.yaml"), library_and_run(kind), strict=True):
        (tmp_path / name).write_text(yaml.safe_dump(config))
    command = (ROOT / "scripts/slurm/submit.sh", "data.yaml", "run.yaml", "study")
    # Each task takes a whole node, so that the arrays spread over both.
    queued = call(*command, cwd=tmp_path, EPOCHS="3", CPU_OPTIONS="--mem-per-cpu=1G --exclusive")
    jobs = dict(re.findall(r"(\w+): job (\d+)", queued))
    wait_until(lambda: job_field(f"{jobs['shards']}_1", "JobState") == "COMPLETED")
    nodes = {job_field(f"{jobs['shards']}_{task}", "BatchHost") for task in (0, 1)}
    wait_for_the_queue()
    logs = "".join(log.read_text() for log in sorted(tmp_path.glob("study/logs/*")))
    assert job_field(jobs["simulate"], "JobState") == "COMPLETED", logs
    assert nodes == {"one", "two"}

    # A run resumes only with the very model that made it.
    again = ("run.yaml", "--out=study/run.h5", "--resume", "--set=time.end=2e-3")
    other = subprocess.run(
        [BIN / "simulate", *again, f"--set=model={ROOT}/models/{kind}"], cwd=tmp_path
    )
    assert other.returncode == 2
    call(BIN / "simulate", *again, f"--set=model={tmp_path}/study/model", cwd=tmp_path)
    with h5py.File(tmp_path / "study/run.h5") as file:
        assert file.attrs["model_checksum"]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    (folder / "crowd.yaml").write_text(yaml.safe_dump(CROWD))
    call(BIN / "simulate", "crowd.yaml", cwd=folder)
    return folder


def start_the_crowd(unbroken, folder):
    """Gives the job, and its `simulate`, halted after it has saved some frames."""
    (folder / "logs").mkdir()
    script = ROOT / "scripts/slurm/simulate.sbatch"
    job = call("sbatch", "--parsable", script, unbroken / "crowd.yaml", cwd=folder).strip()
    wait_until(lambda: saved_frames(folder / "run.h5") > 3)
    (simulate,) = processes("-x", "simulate")
    os.kill(simulate, signal.SIGSTOP)
    assert saved_frames(folder / "run.h5") < saved_frames(unbroken / "run.h5")
    return job, simulate


def expect_it_to_resume_and_finish(job, unbroken, folder):
    wait_for_the_queue()
    log = (folder / "logs/simulate.log").read_text()
    assert (job_field(job, "JobState"), job_field(job, "Restarts")) == ("COMPLETED", "1"), log
    assert "resuming" in log
    with h5py.File(folder / "run.h5") as found, h5py.File(unbroken / "run.h5") as expected:
        np.testing.assert_array_equal(found["position"], expected["position"])


def test_a_run_goes_back_into_the_queue_at_its_time_limit(unbroken, tmp_path):
    job, simulate = start_the_crowd(unbroken, tmp_path)

    def is_told_to_stop():
        pending = re.search(r"ShdPnd:\s*(\w+)", Path(f"/proc/{simulate}/status").read_text())[1]
        return int(pending, 16) >> (signal.SIGTERM - 1) & 1

    call("scontrol", "update", f"JobId={job}", "TimeLimit=2")
    wait_until(is_told_to_stop)
    os.kill(simulate, signal.SIGCONT)
    wait_until(lambda: job_field(job, "JobState") == "PENDING")
    call("scontrol", "update", f"JobId={job}", "TimeLimit=60")
    expect_it_to_resume_and_finish(job, unbroken, tmp_path)
    assert "back into the queue" in (tmp_path / "logs/simulate.log").read_text()


def test_a_run_moves_to_the_other_node_when_its_own_dies(unbroken, tmp_path):
    job, simulate = start_the_crowd(unbroken, tmp_path)
    node = job_field(job, "BatchHost")
    daemon = int((CLUSTER / f"{node}.pid").read_text())
    for process in (daemon, *processes("slurmstepd|slurm_script"), simulate):
        os.kill(process, signal.SIGKILL)
    try:
        expect_it_to_resume_and_finish(job, unbroken, tmp_path)
        assert job_field(job, "BatchHost") != node
    finally:
        call("slurmd", "-N", node)
        call("timeout", "120", "srun", "--nodes=2", "true")


@pytest.mark.parametrize("mpi", ["none", "pmi2"])
def test_the_tasks_of_srun_share_datagen(smoke, programs, mpi):
    srun = ("srun", "--nodes=2", "--ntasks=2", "--label", f"--mpi={mpi}")
    out = programs.run("datagen", programs.configs / "datagen/smoke.yaml", launcher=srun)
    assert sorted(re.findall(r"(\d): shard (\d)/2 has", out)) == [("0", "0"), ("1", "1")]
    assert [each.name for each in (programs.folder / "work").iterdir()] == ["data.h5"]
    whole = (smoke.folder / "work/data.h5").read_bytes()
    assert (programs.folder / "work/data.h5").read_bytes() == whole


SWEEP = """
import os
import signal

import mlarm

config = {"vesicles": [{"center": [0, 0]}], "flow": {"type": "shear"}, "time": {"end": 0.05}}
values = {"flow.rate": list(range(100, 500, 10))}
mark = os.path.abspath("killed")

def measure(run):
    node = os.getenv("SLURMD_NODENAME", "")
    if node and run.config["flow"]["rate"] == 200 and not os.path.exists(mark):
        open(mark, "w").close()
        os.kill(os.getpid(), signal.SIGKILL)
    return {"angle": run.table("vesicles")["angle"].iloc[-1], "node": node}

{manual}
assert os.path.exists(mark) and table["error"].isna().all(), table["error"].dropna().tolist()
assert table["node"].isin(["one", "two"]).all()
assert table["angle"].equals(mlarm.sweep(config, values, measure)["angle"])
"""


def test_the_manuals_lines_for_dask_outlive_a_worker(tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    (manual,) = (block for block in blocks if "SLURMCluster" in block)
    (tmp_path / "study.py").write_text(SWEEP.replace("{manual}", manual))
    # 64 workers are slow to start on one machine.
    call(
        CLUSTER / "venv/bin/python",
        "study.py",
        cwd=tmp_path,
        DASK_JOBQUEUE__SLURM__DEATH_TIMEOUT="600",
    )
