import os
import signal
import stat
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import BIN, Programs, settings

SHEAR = Programs.configs / "reference/shear.yaml"


@pytest.fixture
def ran(programs):
    programs.run("simulate", SHEAR, *settings("time={end: 1.2e-3, save_every: 1e-4}"))
    return programs


def test_whole_numbers_are_decimal(ran):
    def field(frame):
        return ran.run("analyze", "field", "run.h5", "--grid=03", "--frame", frame)

    assert field("010") == field("10") != field("8") == field("08") == field("-005")
    assert "0 ≤ I < N" in ran.refuse("datagen", ran.configs / "datagen/smoke.yaml", "--shard=09/08")
    assert "no such file" in ran.refuse("train", "--net=vmlp", "--mode=09")
    assert "--mode" in ran.refuse("train", "--net=vmlp", "--mode=025")


def test_a_number_may_begin_with_a_minus_and_a_point(ran):
    field = ran.table("field", "run.h5", "--grid=2", "--box", "-.5", "-.25", ".5", ".25")
    assert list(field["x"][:2]) == [-0.5, 0.5] and field["y"][0] == -0.25
    assert len(ran.table("motion", "run.h5", "--from", "-.5")) == 13


def test_the_default_threads_follow_omp_num_threads(programs):
    command = [BIN / "simulate", SHEAR, "--check"]
    for given, expected in (
        ("1", "on 1 thread,"),
        ("3", "on 3 threads"),
        ("999", "on 128 threads"),
    ):
        environment = {**os.environ, "OMP_NUM_THREADS": given, "MLARM_PYTHON": "true"}
        assert expected in subprocess.check_output(
            command, cwd=programs.folder, env=environment, text=True
        )


@pytest.mark.parametrize(
    "command",
    [
        ("simulate", SHEAR),
        ("datagen", Programs.configs / "datagen/smoke.yaml"),
        *(("analyze", name, "run.h5") for name in ("walls", "ves2d", "snapshot", "movie")),
    ],
)
def test_a_pipe_is_not_replaced(ran, command):
    os.mkfifo(ran.folder / "pipe")
    (ran.folder / "link.gif").symlink_to("pipe")
    for name in ("pipe", "link.gif"):
        assert "not a regular file" in ran.refuse(*command, "--out", name, "--overwrite")
    assert stat.S_ISFIFO((ran.folder / "link.gif").stat().st_mode)


def test_a_link_leads_to_the_output(ran):
    (ran.folder / "link.csv").symlink_to("table.csv")
    ran.run("analyze", "vesicles", "run.h5", "--out=link.csv")
    assert (ran.folder / "link.csv").is_symlink()
    assert (ran.folder / "table.csv").read_text() == ran.run("analyze", "vesicles", "run.h5")


def test_a_pictures_whole_name_is_checked(ran):
    picture = ran.folder / "fig.png"
    picture.write_text("precious")
    assert "fig.png exists" in ran.refuse("analyze", "snapshot", "run.h5", "--out=fig")
    assert picture.read_text() == "precious"
    assert "wrote fig.png" in ran.run("analyze", "plot", "run.h5", "--out=fig", "--overwrite")
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert ".png" in ran.refuse("analyze", "snapshot", "run.h5", "--out=fig.doc")
    for name in ("film", "film.png"):
        assert "must end in .gif or .mp4" in ran.refuse("analyze", "movie", "run.h5", "--out", name)


def test_ctrl_c_stops_process_1(programs):
    launcher = ["unshare", "--map-root-user", "--pid", "--fork", "--kill-child"]
    if subprocess.run([*launcher, "true"], check=False).returncode != 0:
        pytest.skip("this system lets no user make a namespace")
    process = programs.start("datagen", programs.configs / "datagen/paper.yaml", launcher=launcher)
    try:
        while not (programs.folder / "work").exists():
            assert process.poll() is None
            time.sleep(0.01)
        child = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()
        os.kill(int(child), signal.SIGINT)
        assert process.wait(timeout=60) == 128 + signal.SIGINT
    finally:
        process.kill()
        process.communicate()


def test_a_slow_fill_shows_progress(programs):
    crowd = "vesicles=[{fill: {area_fraction: 0.57, box: [0, 0, 60, 60]}}]"
    process = programs.start("simulate", SHEAR, *settings(crowd))
    line = process.stderr.readline()
    process.kill()
    process.communicate()
    assert line.startswith("placing 39671 vesicles: ")


def test_a_blocked_inlet_is_reported_as_that(programs):
    (programs.folder / "own.yaml").write_text(
        """
vesicles: [{center: [1.2, 0]}]
flow:
  type: walls
  walls:
    - polygon: [[-0.6, -0.4], [3, -0.4], [3, 0.4], [-0.6, 0.4]]
      openings:
        - {from: [-0.6, -0.4], to: [-0.6, 0.4], flow_rate: 20}
        - {from: [3, -0.4], to: [3, 0.4], flow_rate: -20}
    - circle: {center: [-0.05, 0], radius: 0.3}
  recycle: {inlet: [-0.45, 0], outlet: [1.3, 0]}
time: {end: 0.1}
"""
    )
    process = programs.start("simulate", "own.yaml")
    message = process.communicate()[1]
    assert process.returncode == 1 and "no room at the inlet (leave more room" in message
    assert "more points" not in message
    assert np.isfinite(programs.table("vesicles", "run.h5")["x"]).all()
