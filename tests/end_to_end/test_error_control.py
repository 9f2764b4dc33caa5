import re
import shutil
import signal

import h5py
import numpy as np
import pytest
import yaml
from conftest import settings

from couette import crossings
from mlarm.run_file import area, read_run

# A cell that gains points in a throat and is recycled, and a crowd.
THROAT = """
vesicles: [{center: [-0.5, 0.03], viscosity_contrast: 2}]
flow: {type: channel, length: 1.6, width: 0.7, flow_rate: 40, constriction: {width: 0.3}}
time: {end: 0.024, save_every: 0.001, tolerance: 1e-3}
"""
CROWD = """
vesicles: [{fill: {count: 60, seed: 2}}]
flow: {type: couette, inner_radius: 1, outer_radius: 2.2, angular_velocity: 100}
time: {end: 0.024, save_every: 0.001}
"""
BOTH = pytest.mark.parametrize("config", [THROAT, CROWD], ids=["throat", "crowd"])


def simulate(programs, config, out, *options, threads=1):
    (programs.folder / "case.yaml").write_text(config)
    return programs.run("simulate", "case.yaml", f"--out={out}", *options, threads=threads)


def arrays(programs, name):
    with h5py.File(programs.folder / name) as file:
        return {key: file[key][:] for key in ("time", "position", "tension", "wall_load")}


def assert_same_bits(programs, first, second):
    for a, b in zip(*(arrays(programs, name).values() for name in (first, second)), strict=True):
        np.testing.assert_array_equal(a, b)


@BOTH
def test_resuming_and_threads_change_no_bit(programs, config):
    simulate(programs, config, "whole.h5")
    simulate(programs, config, "parts.h5", *settings("time.end=0.002"), threads=2)
    for end in (0.003, 0.015, 0.024):
        simulate(programs, config, "parts.h5", "--resume", *settings(f"time.end={end}"), threads=3)
    assert_same_bits(programs, "whole.h5", "parts.h5")


def test_a_run_that_a_signal_stops_between_frames_resumes_bit_for_bit(programs):
    longer = settings("time.end=0.1", "time.save_every=0.05")
    simulate(programs, CROWD, "whole.h5", *longer)
    begun = (programs.folder / "run.h5").exists
    programs.signal_when(begun, signal.SIGTERM, "simulate", "case.yaml", *longer)
    simulate(programs, CROWD, "run.h5", "--resume", *longer)
    assert_same_bits(programs, "whole.h5", "run.h5")


@BOTH
def test_frames_do_not_change_the_steps(programs, config):
    simulate(programs, config, "few.h5", *settings("time.save_every=0.024"))
    simulate(programs, config, "many.h5", *settings("time.save_every=1e-4"))
    few, many = (read_run(programs.folder / name) for name in ("few.h5", "many.h5"))
    assert few.steps == many.steps < len(many.time)
    assert few.position[-1].mean(axis=1) == pytest.approx(many.position[-1].mean(axis=1), abs=1e-12)
    assert config == THROAT or crossings(many) == 0


def test_the_file_has_points_for_its_finest_frame(programs):
    rounder = settings("vesicle.reduced_area=0.8")  # an ellipse with blunt tips needs few points
    summary = simulate(programs, THROAT, "run.h5", *rounder, *settings("time.end=0.001"))
    assert "steps" in summary and "tolerance 0.001" in summary and "points" in summary
    early = read_run(programs.folder / "run.h5").position
    simulate(programs, THROAT, "run.h5", *rounder, "--resume")
    run = read_run(programs.folder / "run.h5")
    assert 32 <= early.shape[2] < run.position.shape[2]
    assert run.position[:2, :, 0] == pytest.approx(early[:, :, 0], abs=1e-12)
    assert area(run.position) == pytest.approx(0.8 / (4 * np.pi), rel=1e-7)
    with h5py.File(programs.folder / "run.h5") as file:
        assert file.attrs["format_version"] == 2 and "warnings" not in file.attrs
        assert np.any(file["shift"][-1])
    assert np.isfinite(programs.table("vesicles", "run.h5")["angle"]).all()


@pytest.mark.parametrize(("count", "tolerance"), [(10, 1e-4), (11, 1e-3)])
def test_the_default_tolerance_follows_the_number_of_vesicles(programs, count, tolerance):
    simulate(
        programs, CROWD, "run.h5", *settings(f"vesicles.0.fill.count={count}", "time.end=1e-3")
    )
    with h5py.File(programs.folder / "run.h5") as file:
        assert float(yaml.safe_load(file.attrs["config"])["time"]["tolerance"]) == tolerance


@pytest.mark.parametrize("tolerance", ["0.1", "1e-8", "0", "tight"])
def test_a_tolerance_out_of_range_is_refused(programs, tolerance):
    config = programs.configs / "reference/shear.yaml"
    assert "time.tolerance" in programs.refuse(
        "simulate", config, *settings(f"time.tolerance={tolerance}")
    )


@pytest.mark.parametrize(
    ("assignments", "words"),
    [
        (["model=paper", "time.tolerance=1e-4"], "time.tolerance is not kept"),
        (["model=paper", "flow.rate=1e4", "time.end=2e-3"], "the steps do not resolve"),
        (["solver=implicit", "time.step=2e-3"], "the steps do not resolve"),
    ],
)
def test_a_scheme_without_error_control_warns(programs, assignments, words):
    config = programs.configs / "reference/shear.yaml"
    process = programs.start("simulate", config, *settings(*assignments))
    assert f"warning: {words}" in process.communicate()[1] and process.returncode == 0
    with h5py.File(programs.folder / "run.h5") as file:
        assert words in file.attrs["warnings"]


def test_a_damaged_history_is_refused_and_the_file_is_kept(programs):
    simulate(programs, THROAT, "good.h5", *settings("time.end=0.002"))
    with h5py.File(programs.folder / "good.h5") as file:
        counts = file["checkpoint/0/history/counts"][:]
    for place in range(len(counts) - 1):
        for value in (-1, 2**40) if place not in (2, 4) else (-1,):  # those two only count steps
            shutil.copy(programs.folder / "good.h5", programs.folder / "run.h5")
            with h5py.File(programs.folder / "run.h5", "r+") as file:
                for key in file["checkpoint"]:
                    if "history" in file["checkpoint"][key]:
                        file[f"checkpoint/{key}/history/counts"][place] = value
            before = (programs.folder / "run.h5").read_bytes()
            programs.refuse("simulate", "case.yaml", "--resume")
            assert (programs.folder / "run.h5").read_bytes() == before


def seconds(text):
    number, unit = text.split()
    return float(number) * {"s": 1, "min": 60, "h": 3600}[unit]


def test_check_gives_a_range_and_the_chosen_points(programs):
    """Times cannot be tested, but the steps that the estimate rests on can."""
    longer = settings("time.end=1.5", "time.save_every=0.1")
    out = simulate(programs, CROWD, "run.h5", "--check", *longer)
    least, most, steps = re.search(r"time: (.+) to (.+) on .* about (\d+) steps", out).groups()
    simulate(programs, CROWD, "run.h5", *longer)
    assert int(steps) == pytest.approx(read_run(programs.folder / "run.h5").steps, rel=0.3)
    assert 1.3**2 * seconds(least) <= 1.1 * seconds(most) <= 40 * seconds(least)
    assert "at least" in out
