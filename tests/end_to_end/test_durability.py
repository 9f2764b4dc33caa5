import os
import random
import re
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
import yaml
from conftest import Programs, settings

from mlarm.run_file import read_run, read_times
from references import final

# Recycling, viscosity contrast and error control: all that a checkpoint must carry. No membrane
# ever needs more points than at the start, which would resample the frames that are compared.
RUN = (
    "simulate",
    Programs.configs / "examples/constriction.yaml",
    *settings(
        "time={end: 0.15, save_every: 5e-4, tolerance: 1e-3}", "vesicle.viscosity_contrast=3"
    ),
)


def content(path):
    with h5py.File(path) as file:
        return {
            name: file[name][:] for name in ("time", "position", "tension", "shift", "wall_load")
        }


def assert_start_of(part, whole):
    for name, values in part.items():
        assert len(values) == len(part["time"]) > 0
        assert np.array_equal(values, whole[name][: len(values)]), name


def assert_finishes_as(programs, whole, *options):
    programs.run(*RUN, *options, "--resume")
    assert_start_of(whole, content(programs.folder / "run.h5"))
    assert [path.name for path in programs.folder.iterdir()] == ["run.h5"]


def wait_for(ready, process):
    while not ready():
        assert process.poll() is None, process.stderr.read()


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    programs = Programs(tmp_path_factory.mktemp("whole"))
    programs.run(*RUN)
    found = content(programs.folder / "run.h5")
    assert found["shift"].any()
    return found


def test_a_run_killed_again_and_again_ends_as_an_unbroken_one(programs, whole):
    path, spare = programs.folder / "run.h5", programs.folder / "run.h5.spare"

    def last_write():
        try:
            return spare.stat().st_mtime_ns
        except FileNotFoundError:
            return 0

    delays = random.Random(1)
    for _ in range(12):  # each kill is aimed at a moment within a save
        before = last_write()
        process = programs.start(*RUN, "--resume")
        while process.poll() is None and last_write() == before:
            pass
        time.sleep(delays.uniform(0, 0.004))
        process.kill()
        process.communicate()
        if path.exists():
            assert_start_of(content(path), whole)
    assert_finishes_as(programs, whole)


@pytest.mark.parametrize("name", ["INT", "TERM", "HUP", "USR1", "USR2", "XCPU"])
def test_a_signal_writes_a_checkpoint_between_frames(programs, name):
    rare = settings("time.save_every=1", "time.end=0.15")
    programs.run(*RUN, *rare)
    path = programs.folder / "run.h5"
    unbroken = content(path)
    path.unlink()
    process = programs.start(*RUN, *rare, launcher=["env", "--default-signal"])
    wait_for(path.exists, process)
    time.sleep(0.15)
    process.send_signal(signal.Signals[f"SIG{name}"])
    assert "checkpoint" in process.communicate()[1] and process.returncode == 1
    assert list(read_times(path)) == [0]
    resumed_at = programs.run(*RUN, *rare, "--resume").splitlines()[0]
    assert 0 < float(resumed_at.removeprefix("resuming at t = ")) < 0.15
    assert_finishes_as(programs, unbroken, *rare)


def test_nohup_keeps_a_run_going(programs):
    process = programs.start(*RUN, launcher=["nohup"])
    wait_for((programs.folder / "run.h5").exists, process)
    process.send_signal(signal.SIGHUP)
    assert "wrote run.h5" in process.communicate()[0]


def on_its_own_disk(options):
    """Runs a command in a new file system, and copies out what it leaves."""
    script = (
        f'exec 3<. && mount {options} none . && cd "$(pwd)" || exit 77; "$@"; '
        "status=$?; cp -r . /proc/self/fd/3/; exit $status"
    )
    return ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh"]


def on_a_small_disk(kilobytes):
    return on_its_own_disk(f"-t tmpfs -o size={kilobytes}k")


def require(launcher, programs):
    if subprocess.run([*launcher, "true"], cwd=programs.folder, check=False).returncode != 0:
        pytest.skip("this system lets no user mount a file system")


@pytest.mark.parametrize(
    "launcher", [["prlimit", "--fsize=900000"], on_a_small_disk(700), on_a_small_disk(1500)]
)
def test_a_full_disk_loses_no_saved_frame(programs, whole, launcher):
    require(launcher, programs)
    process = programs.start(*RUN, launcher=launcher)
    message = process.communicate()[1]
    assert process.returncode == 1 and "run.h5: cannot be written" in message
    assert ("File too large" if launcher[0] == "prlimit" else "the disk is full") in message
    assert ("disk" in message) == (launcher[0] != "prlimit")
    saved = content(programs.folder / "run.h5")
    assert f"up to t = {saved['time'][-1]:g}," in message
    assert_start_of(saved, whole)
    assert_finishes_as(programs, whole)


def test_frames_that_cannot_fit_are_refused_at_once(programs, whole):
    message = programs.refuse(*RUN, *settings("time={end: 1, save_every: 1e-11}"))
    assert "time.save_every: gives 1e+11 frames, or 474 TB; the limit is" in message
    require(on_a_small_disk(1500), programs)
    process = programs.start(*RUN, *settings("time.end=15"), launcher=on_a_small_disk(1500))
    true_size = 2 * 30_001 * sum(values[0].nbytes for values in whole.values())  # with the spare
    assert f"needs {true_size / 1e6:.0f} MB, and the limit is the 1.5" in process.communicate()[1]
    assert process.returncode == 2 and not any(programs.folder.iterdir())


@pytest.mark.parametrize("locking", ["TRUE", "1", "BEST_EFFORT", "FALSE"])
def test_hdf5s_own_locks_do_no_harm(programs, whole, locking):
    launcher = ["env", f"HDF5_USE_FILE_LOCKING={locking}"]
    process = programs.start(*RUN, launcher=launcher)
    wait_for((programs.folder / "run.h5").exists, process)
    while process.poll() is None:
        programs.run("analyze", "walls", "run.h5", launcher=launcher)
    assert process.returncode == 0, process.stderr.read()
    assert_start_of(whole, content(programs.folder / "run.h5"))


def test_a_slow_copy_of_a_running_job_is_whole(programs):
    path = programs.folder / "run.h5"
    process = programs.start(*RUN, *settings("time.end=9"))
    wait_for(path.exists, process)
    for _ in range(3):
        with path.open("rb", buffering=0) as source:  # as cp reads it, with no lock
            at_once = os.pread(source.fileno(), 1 << 30, 0)
            saves = set()
            while len(saves) < 4:
                assert process.poll() is None
                saves.add(path.stat().st_mtime_ns)
                time.sleep(0.01)
            assert source.read() == at_once
    process.kill()
    process.communicate()


def test_where_readers_cannot_be_seen_every_frame_is_still_saved(programs):
    """To mlarm, ramfs is as unknown as a network file system."""
    many = settings(
        "vesicles=[{fill: {count: 16, box: [0, 0, 9, 9]}}]",
        "time={end: 0.5, step: 1e-4, save_every: 1e-4}",
    )
    run = ("simulate", programs.configs / "reference/shear.yaml", *many)
    require(on_its_own_disk("-t ramfs"), programs)
    programs.run(*run, launcher=on_its_own_disk("-t ramfs"))
    programs.run(*run, "--out=local.h5")
    there, local = (read_run(programs.folder / name) for name in ("run.h5", "local.h5"))
    assert len(there.time) == 5001 and np.array_equal(there.position, local.position)


@pytest.mark.parametrize("call", ["close", "fsync"])
def test_a_quota_that_shows_late_leaves_the_old_file(programs, call):
    library = programs.folder / "quota.so"
    source = Path(__file__).with_name("late_quota.cpp")
    compiler = os.environ.get("CXX", "c++")
    subprocess.run([compiler, "-shared", "-fPIC", source, "-o", library, "-ldl"], check=True)
    launcher = ["env", f"LD_PRELOAD={library}", f"FAILING_CALL={call}"]
    short = (*RUN, *settings("time.end=1e-3"))
    programs.run(*short)
    for command in (short, ("analyze", "walls", "run.h5"), ("analyze", "ves2d", "run.h5")):
        (programs.folder / "old").write_text("precious")
        process = programs.start(*command, "--out=old", "--overwrite", launcher=launcher)
        assert "old: cannot be written: Disk quota exceeded" in process.communicate()[1]
        assert process.returncode == 1 and (programs.folder / "old").read_text() == "precious"
    assert {path.name for path in programs.folder.iterdir()} == {"old", "quota.so", "run.h5"}


@pytest.mark.parametrize(
    ("scheme", "history"), [("order: 2", "background"), ("tolerance: 1e-3", "history/values")]
)
def test_any_changed_bit_of_a_frame_or_checkpoint_is_found(programs, scheme, history):
    short = (*RUN, *settings(f"time={{end: 1e-3, save_every: 5e-4, {scheme}}}"))
    programs.run(*short)
    path = programs.folder / "run.h5"
    good = path.read_bytes()
    for name, command in (
        ("position", ("analyze", "vesicles", path)),
        ("wall_load", ("analyze", "walls", path)),
        (f"checkpoint/0/{history}", (*short, "--resume")),
    ):
        path.write_bytes(good)
        with h5py.File(path) as file:
            offset = file[name].id.get_chunk_info(0).byte_offset
        path.write_bytes(good[:offset] + bytes([good[offset] ^ 1]) + good[offset + 1 :])
        assert "run.h5: damaged" in programs.refuse(*command)
    path.write_bytes(good)
    with h5py.File(path, "r+") as file:  # a frame that was announced, but never written
        for name in ("time", "position", "tension", "shift", "wall_load"):
            file[name].resize(4, axis=0)
        file["time"][3] = 1
    assert "a part of 'position' is missing" in programs.refuse("analyze", "walls", path)


def test_a_longer_end_continues_the_same_steps(programs, whole):
    programs.run(*RUN, *settings("time.end=0.0355"))
    programs.run(*RUN, "--resume")
    assert np.array_equal(content(programs.folder / "run.h5")["position"], whole["position"])


def test_a_running_job_can_be_read_but_not_written(programs, whole):
    path = programs.folder / "run.h5"
    process = programs.start(*RUN)
    wait_for(path.exists, process)
    process.send_signal(signal.SIGSTOP)
    for flag in ("--resume", "--overwrite"):
        assert "run.h5: another job is writing it" in programs.refuse(*RUN, flag)
    assert 0 < len(programs.table("motion", path)) < 6 * len(whole["time"])
    process.send_signal(signal.SIGCONT)
    while process.poll() is None:
        assert len(programs.table("motion", path)) % 6 == 0
        position = read_run(path).position
        assert np.array_equal(position.real, whole["position"][: len(position), ..., 0])
    assert process.returncode == 0
    assert_start_of(whole, content(path))


def test_memory_does_not_grow_with_the_run(programs):
    def peak_megabytes(end):
        every_step = settings(f"time={{end: {end}, step: 1e-4, save_every: 1e-4}}")
        many = settings("vesicles=[{fill: {count: 16, box: [0, 0, 9, 9]}}]")
        config = programs.configs / "reference/shear.yaml"
        process = programs.start("simulate", config, *every_step, *many, "--overwrite")
        peak = 0
        while process.poll() is None:  # getrusage would start from the size of this process
            status = Path(f"/proc/{process.pid}/status").read_text()
            peak = max([peak, *map(int, re.findall(r"VmHWM:\s*(\d+)", status))])
            time.sleep(0.01)
        assert process.returncode == 0
        return peak / 1024

    short, long = peak_megabytes(0.2), peak_megabytes(0.8)
    assert (programs.folder / "run.h5").stat().st_size > 95e6
    assert short > 0 and long < short + 25  # the frames that wait to be saved may vary by that


def test_a_changed_wall_file_is_refused(programs):
    for name in ("drawn_channel.yaml", "drawn_channel.csv"):
        (programs.folder / name).write_text((programs.configs / "examples" / name).read_text())
    run = ("simulate", "drawn_channel.yaml", *settings("vesicles=[{center: [1.5, 0.4]}]"))
    programs.run(*run, *settings("time.end=1e-3"))
    wall = programs.folder / "drawn_channel.csv"
    wall.write_text(wall.read_text().replace("1.5", "1.6"))
    assert "flow.walls" in programs.refuse(*run, "--resume")


def test_a_wall_with_corners_that_was_once_smoothed_can_be_resumed(programs):
    corners = "[[-2, -1], [0, -1], [2, -1], [2, 0], [2, 1], [0, 1], [-2, 1], [-2, 0]]"
    run = ("simulate", programs.configs / "reference/shear.yaml")
    run += (*settings(f"flow={{type: walls, walls: [{{polygon: {corners}}}]}}", "time.end=1e-3"),)
    smooth = settings("flow.walls.0.corner_radius=0")
    programs.run(*run, *smooth)
    with h5py.File(programs.folder / "run.h5", "r+") as file:
        config = yaml.safe_load(file.attrs["config"])
        del config["flow"]["walls"][0]["corner_radius"]
        file.attrs["config"] = yaml.safe_dump(config)
    assert "flow.walls" in programs.refuse(*run, "--resume")
    assert "resuming" in programs.run(*run, *smooth, "--resume")


def test_a_file_of_the_first_release_is_measured_and_resumed(programs):
    run = ("simulate", programs.configs / "reference/couette_three.yaml")
    programs.run(*run, *settings("time.end=0.005"))
    viscosity = programs.table("viscosity", "run.h5")["relative_viscosity"]
    earlier_model = (programs.models / "fast/replaces.txt").read_text().split()[-1]
    with h5py.File(programs.folder / "run.h5", "r+") as file:
        del file["viscosity_contrast"], file["wall_velocity"]
        file.attrs["model_checksum"] = earlier_model
    assert programs.table("viscosity", "run.h5")["relative_viscosity"] == pytest.approx(viscosity)
    programs.run(*run, "--resume")
    assert programs.table("vesicles", "run.h5")["x"][-1] == pytest.approx(
        final("couette_three", "x"), abs=1e-3
    )
    with h5py.File(programs.folder / "run.h5", "r+") as file:
        file.attrs["model_checksum"] = 64 * "0"
    assert "the model has changed" in programs.refuse(*run, "--resume")
