"""Runs and simulations among threads, processes and signals, and beside changing files."""

import gc
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import CELL, CROWD

import mlarm

ENDLESS = {"time.end": 1e6, "time.save_every": 1e3}


def script(code):
    prelude = f"import mlarm, threading, time\nCELL, ENDLESS = {CELL}, {ENDLESS}\n"
    done = subprocess.run([sys.executable, "-c", prelude + code], capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr


def test_close_frees_the_file():
    with mlarm.Simulation(CELL, out="run.h5") as simulation:
        simulation.advance(0.002)
        with pytest.raises(mlarm.InputError, match="in this very process"):
            mlarm.Simulation(CELL, out="run.h5", overwrite=True)
    with pytest.raises(RuntimeError, match="closed"):
        simulation.advance()
    simulation.close()
    assert mlarm.simulate(CELL, out="run.h5", resume=True).time[-1] == pytest.approx(0.01)


def test_close_stops_a_run_from_another_thread_or_its_callback():
    simulation = mlarm.Simulation(CELL, ENDLESS, out="run.h5")
    threading.Timer(0.3, simulation.close).start()
    assert not simulation.advance()
    assert not mlarm.Simulation(CELL, out="run.h5", overwrite=True).advance(
        callback=lambda now: now.close()
    )
    assert not Path("run.h5.lock").exists()


def test_a_flow_that_refers_to_its_simulation_is_collected():
    class Owner:
        def flow(self, points, time):
            return 0 * points

    owner = Owner()
    owner.simulation = mlarm.Simulation(CELL, {"flow": owner.flow}, out="run.h5")
    gc.collect()
    assert owner.simulation.advance()
    del owner
    gc.collect()
    assert not Path("run.h5.lock").exists()


def test_another_thread_reads_whole_states():
    start = 500.0 * np.arange(30)
    config = CELL | {"vesicles": [{"center": [x, 2]} for x in start]}
    simulation = mlarm.Simulation(config, ENDLESS, threads=1)
    worker = threading.Thread(target=simulation.advance)
    worker.start()
    travelled = []
    while len({each[0] for each in travelled}) < 15:
        travelled.append(simulation.position[..., 0].mean(axis=1) - start)
    simulation.close()
    worker.join()
    assert np.ptp(travelled, axis=1).max() < 0.1 < np.ptp(travelled)


@pytest.mark.parametrize(("call", "verify"), [(30, False), (61, True), (62, True), (150, True)])
def test_ctrl_c_within_a_flow_function(call, verify):
    calls = []

    def flow(points, time):
        calls.append(time)
        if len(calls) == call:
            signal.raise_signal(signal.SIGINT)
        return 300 * points[:, ::-1] * [1, 0]

    with mlarm.Simulation(CELL, {"flow": flow}, out="run.h5", verify=verify) as simulation:
        with pytest.raises(KeyboardInterrupt):
            simulation.advance()
        assert 0 < simulation.time < 0.01
    resumed = mlarm.simulate(CELL, {"flow": flow}, out="run.h5", resume=True)
    np.testing.assert_array_equal(resumed.position, mlarm.simulate(CELL, {"flow": flow}).position)


def test_ctrl_c_during_the_set_up():
    pillars = {"radius": 0.3, "spacing": 1.2}
    flow = {"type": "channel", "length": 30, "width": 30, "flow_rate": 1, "pillars": pillars}
    threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        mlarm.Simulation({"vesicles": [], "flow": flow, "time": {"end": 1}}, out="run.h5")
    assert not list(Path().iterdir())  # a finished set-up would have left its first frame


def test_a_program_ends_while_daemon_threads_work():
    script("""
def tables(run):
    while True: run.table("motion")
def with_flow():
    mlarm.simulate(CELL, ENDLESS | {"flow": lambda points, time: points[:, ::-1] * [9, 0]})
for job in ((mlarm.simulate, (CELL, ENDLESS)), (tables, (mlarm.simulate(CELL),)), (with_flow, ())):
    threading.Thread(target=job[0], args=job[1], daemon=True).start()
time.sleep(1)""")


def test_a_forked_child_runs_after_a_threaded_run():
    script(f"""
import os, signal
def work(): return mlarm.simulate({CROWD}, {{"time.end": 1e-5}}, threads=2).position
before = work()
if os.fork() == 0:
    signal.alarm(60)
    os._exit(int((work() != before).any()))
assert os.wait()[1] == 0""")


def test_a_run_knows_its_own_file_from_another():
    run = mlarm.simulate(CELL, out="run.h5")
    last = run.read("position", -1)
    mlarm.simulate(CELL, {"time.end": 0.03}, out="run.h5", resume=True)
    np.testing.assert_array_equal(run.position[-1], last)
    for changes in ({"flow.rate": -500}, {"fluid.viscosity": 1 + 1e-13}, {"time.end": 0.005}):
        mlarm.simulate(CELL, changes, out="run.h5", overwrite=True)
        for use in (lambda: run.tension, lambda: run.table("motion"), run.field, run.snapshot):
            with pytest.raises(mlarm.InputError, match="has been replaced"):
                use()


def test_a_run_is_pickled_with_its_temporary_file():
    run = mlarm.simulate(CELL)
    expected, pickled = run.position, pickle.dumps(run)
    del run
    np.testing.assert_array_equal(pickle.loads(pickled).position, expected)


def test_a_run_is_read_while_h5py_has_it_open():
    mlarm.simulate(CELL, out="run.h5")
    with h5py.File("run.h5") as file:
        run = mlarm.open("run.h5")
        np.testing.assert_array_equal(run.position, file["position"])
        assert run.snapshot().figure and len(run.table("vesicles")) == 11


def test_arrays_come_whole_and_read_only():
    row = [{"center": [k, 0], "viscosity_contrast": k + 1} for k in range(3)]
    config = CELL | {"vesicles": row, "time": {"end": 1e-5, "save_every": 1e-5}}
    run, simulation = mlarm.simulate(config), mlarm.Simulation(config)
    assert run.read("viscosity_contrast").tolist() == run.read("population").tolist() == [1, 2, 3]
    with pytest.raises(mlarm.InputError, match="not an array over time"):
        run.read("material", 0)
    for each in (run, simulation):
        with pytest.raises(ValueError, match="read-only"):
            each.position[0] = 0
        with pytest.raises(mlarm.InputError, match="vesicles, rigid_bodies, drops"):
            each.particles("cells")
