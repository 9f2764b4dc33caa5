import dataclasses
import io
import os
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from conftest import ROOT
from PIL import Image

from mlarm.run_file import centroid, inclination, read_run
from paper import single
from paper.experiments import PARABOLIC_CA, RADIUS, all_jobs
from paper.movies import write_movie
from paper.runs import Workshop
from references import final

SHIPPED = {name: name for name in ("paper", "paper16", "fast")}


@pytest.fixture
def workshop(tmp_path):
    return Workshop(Path(os.environ.get("MLARM_BIN", ROOT / "build/bin")), tmp_path)


def jobs_of(case, end):
    jobs = all_jobs(False, None, SHIPPED)
    return [dataclasses.replace(job, end=end) for job in jobs if job.case == case]


def test_every_experiment_starts_from_one_place_with_every_method(workshop):
    for name in ("shear_4", "parabolic_9", "curved", "couette_02", "couette_35"):
        case = workshop.complete_all(jobs_of(name, 1e-4), 1)[name]
        assert len(case) >= 5
        for result in case.values():
            assert result.end == pytest.approx(1e-4)
            assert result.centres[0] == pytest.approx(case["true"].centres[0], abs=1e-9)


def test_runs_are_resumed_and_drawn(workshop):
    workshop.complete_all(jobs_of("shear_2", 0.006), 1)
    case = workshop.complete_all(jobs_of("shear_2", 0.0201), 1)["shear_2"]
    angles = {m: np.degrees(inclination(r.run.position[-1, 0])) for m, r in case.items()}
    assert angles["converged"] == pytest.approx(final("shear", "angle"), abs=0.03)
    assert angles["true"] == pytest.approx(19.42, abs=0.05)  # of a separate NumPy solver
    assert angles["MLARM"] == pytest.approx(final("shear", "angle"), abs=1.5)
    lines = single.phase_angle(case).axes[0].lines
    assert [line.get_ydata()[-1] < -200 for line in lines] == [True] * 6
    write_movie(case, workshop.folder / "movie.gif", 4)
    assert Image.open(workshop.folder / "movie.gif").n_frames == 4


def test_an_unstable_run_is_kept_and_labelled(workshop):
    job = next(job for job in jobs_of("curved", 0.02) if job.method == "fast")
    near = (*job.settings, f"vesicles.0.center=[{3.2 * RADIUS}, 0]")
    falling = dataclasses.replace(job, settings=near, end=0.1)
    result = workshop.complete(falling)
    assert "unstable" in result.label
    assert 0 < single.arrival(result) < result.end
    written = result.path.stat().st_mtime_ns
    assert workshop.complete(falling).stopped and result.path.stat().st_mtime_ns == written


def test_a_slipper_must_be_tilted_and_at_rest():
    def ellipse(tilt, swing=0.0):
        angle = np.linspace(0, 2 * np.pi, 16, endpoint=False)
        shape = (0.2 * np.cos(angle) + 0.08j * np.sin(angle)) * np.exp(1j * tilt)
        centres = 1j * swing * np.sin(np.arange(50))[:, None]
        run = SimpleNamespace(position=centres[..., None] + shape)
        return SimpleNamespace(run=run, centres=centres, stopped=False)

    def verdicts(true, learned):
        case = {"true": true, "MLARM": learned, "same-DOF": ellipse(0.45)}
        claims = single.slipper_claims({f"parabolic_{ca}": case for ca in PARABOLIC_CA})
        return [claim.held for claim in claims]

    assert verdicts(ellipse(0.5), ellipse(-0.5)) == [True, True, True]
    assert verdicts(ellipse(0.5), ellipse(0)) == [True, False, False]
    assert verdicts(ellipse(0.5), ellipse(0.5, swing=0.02)) == [True, False, True]
    assert verdicts(ellipse(0.5, swing=0.02), ellipse(0.5)) == [None, None, None]


def test_python_measures_as_analyze_does(programs):
    programs.run("simulate", programs.configs / "reference/couette_three.yaml")
    rows = np.genfromtxt(io.StringIO(programs.run("analyze", "vesicles", "run.h5")), delimiter=",")
    shapes = read_run(programs.folder / "run.h5").position[-1]
    assert centroid(shapes) == pytest.approx(rows[-3:, 2] + 1j * rows[-3:, 3], abs=1e-9)
    assert np.degrees(inclination(shapes)) == pytest.approx(rows[-3:, 4], abs=1e-6)

    field = programs.run("analyze", "field", "run.h5", "--grid=21")
    x, y, u, v, *_ = np.genfromtxt(io.StringIO(field), delimiter=",", skip_header=1).T
    r = np.hypot(x, y)
    clear = np.abs(r - 2.2) > 1e-3
    assert np.array_equal(np.isnan(u)[clear], ((r < 1) | (r > 2.2))[clear])
    assert np.nanmax(np.abs(np.hypot(u, v) - 126.04 * (1 / r.clip(1) - r / 4.84))) < 8
    assert "frames 0 to" in programs.refuse("analyze", "field", "run.h5", "--frame=999")
    assert "--box" in programs.refuse("analyze", "field", "run.h5", "--box", 1, 0, 0, 1)
