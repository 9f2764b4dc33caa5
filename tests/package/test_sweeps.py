import functools
import json
import os
import shutil
import signal
import subprocess
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import CELL, COMMAND, CROWD, command
from distributed import Client, LocalCluster

import mlarm
from mlarm.sweep_command import measure_columns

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


def write_ellipse(path, size):
    turn = np.arange(32) * np.pi / 16
    np.savetxt(path, size * np.column_stack([2 * np.cos(turn), np.sin(turn)]))


def test_edits_during_a_sweep_reach_no_result():
    write_ellipse("shape.txt", 0.1)
    config = CELL | {"vesicles": [{"file": "shape.txt"}]}
    Path("case.yaml").write_text(json.dumps(config))

    def editing(run):
        Path("case.yaml").write_text("not a config")
        if run.config["flow"]["rate"] == 200:
            write_ellipse("shape.txt", 0.2)
        return {"area": run.table("vesicles")["area"][0]}

    with ThreadPoolExecutor(1) as pool:
        table = mlarm.sweep(
            "case.yaml", {"flow.rate": [100, 200, 300]}, editing, pool, folder="kept"
        )
    assert table["area"][:2].tolist() == pytest.approx([0.02 * np.pi] * 2)
    assert "shape.txt: this input has changed" in table["error"][2]
    assert len(list(Path("kept").glob("*.h5"))) == 2


SCALE = 1


class Scaled:
    def __init__(self, scale):
        self.scale = scale

    def __call__(self, run):
        return {"x": self.scale}


def test_all_that_a_function_refers_to_counts(monkeypatch):
    def with_array(scale):
        values = np.ones(5000)
        values[2500] = scale  # its repr does not show that
        return lambda run: {"x": values[2500]}

    def with_global(scale):
        monkeypatch.setitem(globals(), "SCALE", scale)
        return lambda run: {"x": SCALE}

    makers = [with_array, with_global, Scaled, lambda scale: Scaled(scale).__call__]
    for make in [*makers, lambda scale: lambda run, *, x=scale: {"x": x}]:
        for scale in (2, 3):
            assert (
                mlarm.sweep(CELL, {"flow.rate": [9]}, make(scale), folder="kept")["x"][0] == scale
            )


def test_a_case_is_run_anew_with_another_model():
    config = CELL | {"model": "own", "time": {"end": 1e-3, "step": 1e-4}}
    found = []
    for name in ("fast", "paper"):
        shutil.rmtree("own", ignore_errors=True)
        shutil.copytree(Path(mlarm.__file__).parent / "models" / name, "own")
        found.append(mlarm.sweep(config, {"flow.rate": [300]}, angle, folder="kept")["angle"][0])
        assert found[-1] == angle(mlarm.simulate(config, {"flow.rate": 300}))["angle"]
    assert found[0] != found[1]


def test_a_key_without_effect_is_named():
    config = CELL | {"vesicles": [{"center": [0, 0], "bending_rigidity": 2}]}
    values = {"vesicle.bending_rigidity": [1, 5], "flow.rate": [100, 200]}
    with pytest.warns(UserWarning, match="vesicle.bending_rigidity has no effect") as caught:
        table = mlarm.sweep(config, values, angle)
    assert len(caught) == 1 and table["warnings"].str.contains("no effect").all()


def test_a_huge_sweep_is_refused_at_once():
    with pytest.raises(mlarm.InputError, match="1,000,000,000,000 cases"):
        mlarm.sweep(CELL, {"flow.rate": range(10**6), "time.end": range(10**6)}, angle)


def test_the_command_reads_numbers_as_a_config_does_and_writes_text_as_text():
    Path("case.yaml").write_text(json.dumps(CELL))
    code = 'lambda run: {"rate": run.config["flow"]["rate"], "=a": "@b", "c": -2.5}'
    Path("own.py").write_text(f"measure = {code}")
    words = ["--vary=flow.rate=020,1D2", "--vary=flow.rate=-077", "--function=own.py:measure"]
    header, *rows = command("sweep", "case.yaml", *words).splitlines()
    assert header.startswith("flow.rate,rate,'=a,c")
    assert rows == [f"{rate},{rate},'@b,-2.5,," for rate in (20.0, 100.0, -77.0)]
    assert mlarm.simulate(CELL, {"flow.rate": "060"}).config["flow"]["rate"] == 60


@pytest.fixture(params=["threads", "processes", "dask"])
def one_worker(request):
    """It works in another folder than the test does."""
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with ExitStack() as stack:
        if request.param == "dask":
            cluster = stack.enter_context(LocalCluster(host="127.0.0.1", **options))
            executor = stack.enter_context(Client(cluster))
        else:
            kind = ThreadPoolExecutor if request.param == "threads" else ProcessPoolExecutor
            executor = stack.enter_context(kind(1))
        executor.submit(int).result()
        write_ellipse("shape.txt", 0.3)
        Path("caller").mkdir()
        os.chdir("caller")
        yield executor


@pytest.mark.filterwarnings("ignore")
def test_ctrl_c_frees_the_worker_which_reads_the_callers_files(one_worker):
    threading.Timer(3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        mlarm.sweep(CELL, {"time.end": [1e6, 2e6], "time.save_every": [1e5]}, vars, one_worker)
    write_ellipse("shape.txt", 0.1)
    config = CELL | {"vesicles": [{"file": "shape.txt"}]}
    measure = functools.partial(measure_columns, ["area"], None)
    table = mlarm.sweep(config, {"flow.rate": [1]}, measure, one_worker)
    assert table["area"][0] == pytest.approx(0.02 * np.pi)


@pytest.mark.filterwarnings("ignore")
def test_the_finished_cases_outlive_the_scheduler():
    own = [
        "--host=127.0.0.1",
        "--no-dashboard",
        "--dashboard-address=127.0.0.1:0",
        "--scheduler-file=scheduler.json",
    ]
    scheduler, worker = (
        subprocess.Popen([COMMAND.with_name("dask"), *words, *own])
        for words in (["scheduler", "--port=0"], ["worker", "--nthreads=2", "--no-nanny"])
    )

    def kill_scheduler():
        while not list(Path("kept").glob("*.json")):
            time.sleep(0.05)
        scheduler.kill()

    threading.Thread(target=kill_scheduler, daemon=True).start()
    try:
        with Client(scheduler_file="scheduler.json") as client:
            values = {"time.end": [0.01, 9e4], "time.save_every": [1e3]}
            table = mlarm.sweep(CELL, values, lambda run: {"x": 1}, client, folder="kept")
    finally:
        for process in (scheduler, worker):
            process.kill()
            process.wait()
    assert table["x"][0] == 1 and "the scheduler was lost" in table["error"][1]


def test_a_measured_viscosity_is_no_mean_of_ratios():
    rate = {"mean": 0, "amplitude": 0.5, "period": 1}
    config = {
        "drops": [{"center": [0, 0], "radius": 0.25, "surface_tension": 1}],
        "flow": {"type": "periodic_cell", "cell": [1, 1], "shear_rate": rate},
        "time": {"end": 4},
    }
    measure = functools.partial(measure_columns, ["relative_viscosity"], 2)
    table = mlarm.sweep(config, {"time.save_every": [0.0833, 0.061]}, measure)
    np.testing.assert_allclose(table["relative_viscosity"], 1.028, atol=4e-3)
