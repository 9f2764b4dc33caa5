import gc
import json
import logging
import os
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import threadpoolctl
from conftest import CELL, CROWD, command

import mlarm

TURN = np.arange(40) * np.pi / 20


def test_it_gives_the_bits_of_the_executable():
    config = CROWD | {"time": {"end": 0.02}}
    Path("case.yaml").write_text(json.dumps(config))
    subprocess.run([Path(os.environ["MLARM_BIN"], "simulate"), "case.yaml"], check=True)
    expected = mlarm.open("run.h5")
    command("simulate", "case.yaml", "--out=command.h5")
    for run in (mlarm.simulate(config), mlarm.simulate("case.yaml"), mlarm.open("command.h5")):
        for name in ("time", "position", "tension"):
            np.testing.assert_array_equal(getattr(run, name), getattr(expected, name))


def test_advancing_in_pieces_ends_where_one_run_does():
    run, simulation = mlarm.simulate(CELL), mlarm.Simulation(CELL)
    assert simulation.time == 0 and simulation.position.shape[::2] == (1, 2)
    for _ in range(4):
        assert simulation.advance(0.0025)
    assert simulation.time == pytest.approx(0.01) and simulation.steps == run.steps
    assert simulation.position[0, 0] == pytest.approx(run.position[-1, 0, 0], abs=1e-12)
    assert simulation.tension[0, 0] == pytest.approx(run.tension[-1, 0, 0])


def test_shapes_and_walls_may_be_arrays():
    ring = np.column_stack([np.cos(TURN), np.sin(TURN)])
    walls = [{"polygon": 2 * ring, "corner_radius": 0, "angular_velocity": np.float32(10)}]
    config = {
        "vesicles": [ring * [0.2, 0.1] + [1, 0], {"polygon": ring * [0.1, 0.2], "center": (0, 1)}],
        "flow": {"type": "walls", "walls": walls},
        "time": {"end": np.pi / 20},
    }
    last = mlarm.simulate(config).table("vesicles", start=np.pi / 20)
    assert last["area"].to_numpy() == pytest.approx(0.02 * np.pi, rel=1e-6)
    assert last[["x", "y"]].to_numpy() == pytest.approx(np.array([[0, 1], [-1, 0]]), abs=1e-3)


def test_a_flow_may_be_a_function_of_points_and_time():
    def flow(points, time):
        return 800 * np.sin(100 * np.pi * time) * points[:, ::-1] * [1, 0]

    named = {"type": "shear", "rate": {"mean": 0, "amplitude": 800, "period": 0.02}}
    own, expected = (mlarm.simulate(CELL | {"flow": each}) for each in (flow, named))
    assert own.position[:, 0, 0] == pytest.approx(expected.position[:, 0, 0], abs=1e-4)
    assert own.field(5, 6).u == pytest.approx(expected.field(5, 6).u, abs=0.5)
    with pytest.raises(mlarm.InputError, match="shape"):
        mlarm.simulate(CELL | {"flow": lambda points, time: points[:, 0]})
    with pytest.raises(ZeroDivisionError):
        mlarm.simulate(CELL | {"flow": lambda points, time: points * (1 / (time < 0.005))})


def test_a_callback_measures_and_stops_and_the_run_resumes():
    seen = []

    def callback(simulation):
        seen.append(simulation.position[0, 0])
        return simulation.time > 0.0035

    part = mlarm.simulate(CELL, out="run.h5", callback=callback)
    assert part.time[-1] == pytest.approx(0.004)
    assert seen == pytest.approx(part.position[1:, 0, 0])
    with pytest.raises(mlarm.InputError, match="exists"):
        mlarm.simulate(CELL, out="run.h5")
    whole = mlarm.simulate(CELL, out="run.h5", resume=True)
    np.testing.assert_array_equal(whole.position, mlarm.simulate(CELL).position)


def test_ctrl_c_stops_a_run_that_holds_no_gil():
    simulation = mlarm.Simulation(CROWD, threads=1)
    ticks = []

    def tick_and_interrupt():
        while simulation.time < 0.05:
            ticks.append(time.sleep(0.001))
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=tick_and_interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        simulation.advance()
    assert len(ticks) > simulation.steps and simulation.time < 10
    assert simulation.advance(0.001)


def test_simulations_run_side_by_side_and_leave_other_threads_alone():
    config = CROWD | {"time": {"end": 0.02}}
    alone = mlarm.simulate(config, threads=1).position
    with threadpoolctl.threadpool_limits(3):
        before = threadpoolctl.threadpool_info()
        with ThreadPoolExecutor(3) as pool:
            runs = list(pool.map(lambda _: mlarm.simulate(config, threads=2), range(3)))
        mlarm.simulate(CELL, threads=1)
        assert threadpoolctl.threadpool_info() == before
    for run in runs:
        np.testing.assert_array_equal(run.position, alone)


def test_faults_warnings_and_notices(caplog):
    with pytest.raises(mlarm.InputError, match="flow.rat.*rate"):
        mlarm.simulate(CELL, {"flow.rat": 1})
    with pytest.raises(mlarm.InputError, match="time.end: a object"):
        mlarm.simulate(CELL | {"time": {"end": object()}})
    with pytest.raises(mlarm.InputError, match="absent.h5"):
        mlarm.open("absent.h5")
    drop = {"center": [0, 0], "radius": 1, "surface_tension": 1}
    with pytest.raises(mlarm.RunFailure, match="break"):
        mlarm.simulate({"drops": [drop], "flow": CELL["flow"], "time": {"end": 1}})
    with pytest.warns(mlarm.AccuracyWarning, match="do not resolve"):
        assert mlarm.simulate(CELL, {"vesicle.points": 16, "flow.rate": 2e4}).warnings
    box = {"type": "walls", "walls": [[[-1, -1], [1, -1], [1, 1], [-1, 1]]]}
    with caplog.at_level(logging.INFO, "mlarm"):
        assert mlarm.simulate(CELL | {"flow": box}, verify=True).verdict.startswith("verify: holds")
    assert "rounded" in caplog.text


@pytest.mark.filterwarnings("ignore::mlarm.AccuracyWarning")
def test_a_strict_run_raises_once_its_file_is_safe():
    coarse = {"vesicle.points": 16, "flow.rate": 2e4}
    assert not mlarm.simulate(CELL, strict=True, verify=True).warnings
    with pytest.raises(mlarm.AccuracyError, match="do not resolve") as raised:
        mlarm.simulate(CELL, coarse, strict=True)
    assert raised.value.run.time[-1] == 0.01
    rough = {"solver": "split", "time.order": 1, "time.step": 1e-4, "time.end": 0.02}
    pair = CELL | {"vesicles": [{"center": [-0.35, 0.06]}, {"center": [0.35, -0.06]}]}
    simulation = mlarm.Simulation(pair, rough, out="pair.h5", strict=True, verify=True)
    with pytest.raises(mlarm.AccuracyError, match="verify: fails"):
        simulation.advance()
    assert mlarm.open("pair.h5").time[-1] == 0.02
    Path("case.yaml").write_text(json.dumps(CELL | {"vesicle": {"points": 16}}))
    command("sweep", "case.yaml", "--vary=flow.rate=2e4", "--measure=angle", "--strict", status=3)


def test_tables_fields_and_pictures():
    flow = {"type": "periodic_channel", "length": 2, "width": 1, "flow_rate": 40}
    run = mlarm.simulate(CELL | {"flow": flow, "rigid_bodies": [{"center": [1, 0], "radius": 0.1}]})
    run.save("run.h5")
    text = command("analyze", "flow", "run.h5").splitlines()
    assert run.table("flow")["pressure_drop"].tolist() == pytest.approx(
        [float(r.split(",")[1]) for r in text[1:]], rel=1e-14
    )
    assert run.table("viscosity", mean=True).loc["relative_viscosity", "mean"] > 1
    field = run.field(0, grid=41, box=(-1, -0.5, 1, 0.5))
    assert np.nansum(field.u[:, 10]) / 40 == pytest.approx(40, rel=0.01)
    assert np.isnan(field.u[0]).all() and run.config["time"]["tolerance"] == 1e-4
    np.testing.assert_array_equal(run.read("position", slice(None, None, -3)), run.position[::-3])
    assert run.particles("rigid_bodies").shape[:2] == (11, 1)
    assert "1 rigid body at t = 0.003" in run.snapshot(3).get_title()
    assert len(run.plot("rigid_bodies.x").lines[0].get_xdata()) == 11
    run.movie().save("run.gif", writer="pillow")
    command("analyze", "plot", "run.h5", "pressure_drop")
    assert Path("run.plot.png").exists() and Path("run.gif").exists()
    path = run.path
    del run
    gc.collect()
    assert not path.exists()


def test_the_command_checks_and_refuses():
    Path("case.yaml").write_text(json.dumps(CELL))
    assert "is valid" in command("simulate", "case.yaml", "--check")
    assert Path("run.check.png").exists()
    assert "time.end" in command("simulate", "case.yaml", "--set=time.end=-1", status=2)
    assert "convert" in command("nonsense", status=2)
    assert command("--version").split() == ["mlarm", mlarm.__version__]
