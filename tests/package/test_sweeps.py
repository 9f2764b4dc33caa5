import json
import os
import signal
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from conftest import CELL, COMMAND, CROWD, command
from distributed import Client, LocalCluster

import mlarm

VALUES = {"flow.rate": [100, 400], "vesicle.reduced_area": [0.6, 0.8, 7]}


def angle(run):
    return {"angle": run.table("vesicles")["angle"].iloc[-1]}


def test_each_combination_is_a_row_and_a_failure_too():
    table = mlarm.sweep(CELL, VALUES, angle)
    assert table["flow.rate"].tolist() == [100] * 3 + [400] * 3
    failed = table["vesicle.reduced_area"] == 7
    assert table["error"][failed].str.contains("reduced_area").all()
    assert table["error"][~failed].isna().all() and table["angle"][failed].isna().all()
    one = mlarm.simulate(CELL, {"flow.rate": 400, "vesicle.reduced_area": 0.8})
    assert table["angle"][4] == angle(one)["angle"]
    with ProcessPoolExecutor(2) as pool:
        pd.testing.assert_frame_equal(mlarm.sweep(CELL, VALUES, angle, pool), table)


def test_warnings_are_kept():
    table = mlarm.sweep(CELL, {"flow.rate": [2e4], "vesicle.points": [16, 256]}, angle)
    assert "do not resolve" in table["warnings"][0] and pd.isna(table["warnings"][1])


def test_a_folder_keeps_cases_but_no_stale_ones():
    calls = []

    def counted(run):
        calls.append(run.path)
        return angle(run)

    first = mlarm.sweep(CELL, {"flow.rate": [100, 200, 100]}, counted, folder="kept")
    more = mlarm.sweep(CELL, {"flow.rate": [100, 200, 300]}, counted, folder="kept")
    assert len(calls) == 3 and first["angle"].tolist() == more["angle"][[0, 1, 0]].tolist()
    other = mlarm.sweep(CELL, {"flow.rate": [100]}, lambda run: {"angle": 5}, folder="kept")
    assert other["angle"][0] == 5
    mlarm.sweep(CELL | {"fluid": {"viscosity": 2}}, {"flow.rate": [100]}, counted, folder="kept")
    assert len(calls) == 4


def test_the_command_goes_on_after_a_kill():
    Path("case.yaml").write_text(json.dumps(CROWD | {"time": {"end": 0.03}}))
    words = ["sweep", "case.yaml", "--vary=vesicles.0.fill.seed=1,2,3,4,5,6", "--measure", "torque"]
    process = subprocess.Popen([COMMAND, *words, "--folder=kept"])
    while not list(Path("kept").glob("*.json")):
        assert process.poll() is None
        time.sleep(0.01)
    process.kill()
    process.wait()
    finished = {path: path.stat().st_mtime_ns for path in Path("kept").glob("*.json")}
    assert len(finished) < 6
    command(*words, "--folder=kept", "--out=resumed.csv")
    command(*words, "--out=whole.csv")
    assert Path("resumed.csv").read_text() == Path("whole.csv").read_text()
    assert all(path.stat().st_mtime_ns == stamp for path, stamp in finished.items())
    assert "exists" in command(*words, "--out=whole.csv", status=2)


@pytest.mark.filterwarnings("ignore")
def test_dask_outlives_a_worker(tmp_path):
    def measure(run):
        if run.config["flow"]["rate"] == 400 and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return {"x": run.position[-1, 0, 0, 0]}

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        table = mlarm.sweep(CELL, VALUES, measure, client, folder="kept")
        Path("case.yaml").write_text(json.dumps(CELL))
        address = f"--scheduler={cluster.scheduler_address}"
        text = command("sweep", "case.yaml", "--vary=flow.rate=1e2", "--measure=angle", address)
    assert (tmp_path / "killed").exists() and "\n100.0," in text
    pd.testing.assert_frame_equal(table, mlarm.sweep(CELL, VALUES, measure))
