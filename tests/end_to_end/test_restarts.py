"""Runs that start from other runs, or go on beside inputs that have changed."""

import h5py
import numpy as np
import pytest
import yaml
from conftest import settings

from mlarm.run_file import centroid, read_run

SHEAR = {"flow": {"type": "shear", "rate": 40}, "time": {"end": 0.01}}


def ellipse(a, b):
    turn = np.arange(48) * np.pi / 24
    return np.column_stack([a * np.cos(turn), b * np.sin(turn)])


def test_each_kind_goes_on_from_its_own_particles(programs):
    flow = {"type": "couette", "inner_radius": 1, "outer_radius": 2, "angular_velocity": 20}
    start = {
        "drops": [{"center": [1.5, 0], "radius": 0.15, "surface_tension": 9}],
        "rigid_bodies": [{"center": [0, 1.4], "semi_axes": [0.2, 0.1]}],
        "tracers": [[-1.5, 0]],
    }
    whole = read_run(programs.simulate(start | {"flow": flow, "time": {"end": 0.04}}, "whole.h5"))
    half = {"file": "whole.h5", "frame": 50}
    again = {"drops": [half | {"surface_tension": 9}], "rigid_bodies": [half], "tracers": half}
    second = read_run(programs.simulate(again | {"flow": flow, "time": {"end": 0.02}}))
    for kind, shapes in whole.particles.items():
        assert centroid(second.particles[kind][-1]) == pytest.approx(centroid(shapes[-1]), abs=1e-4)
    first_points = [each.particles["rigid_bodies"][-1, 0, 0] for each in (second, whole)]
    assert first_points[0] == pytest.approx(first_points[1], abs=1e-4)
    assert second.tracers[-1] == pytest.approx(whole.tracers[-1], abs=1e-4)
    assert "holds no vesicles" in programs.refuse_config(SHEAR | {"vesicles": [half]})
    programs.simulate(SHEAR | {"vesicles": [{"center": [0, 0]}]}, "cell.h5")
    assert "holds no rigid_bodies" in programs.refuse_config(
        SHEAR | {"rigid_bodies": [{"file": "cell.h5"}]}
    )


def test_bulk_shear_goes_on_with_the_offset_of_its_rows(programs):
    flow = {"type": "periodic_cell", "cell": [0.9, 0.6], "shear_rate": 50}
    cells = [{"center": [-0.2, 0.15]}, {"center": [0.15, -0.1], "angle": 20}]
    whole = read_run(
        programs.simulate({"vesicles": cells, "flow": flow, "time": {"end": 0.02}}, "whole.h5")
    )
    again = {"vesicles": [{"file": "whole.h5", "frame": 60}], "flow": flow, "time": {"end": 0.004}}
    programs.simulate(again)
    second = read_run(programs.simulate(again, "run.h5", "--resume", *settings("time.end=0.008")))
    assert second.lattice[0] == pytest.approx(whole.lattice[60])
    assert centroid(second.position[-1]) == pytest.approx(centroid(whole.position[-1]), abs=1e-4)


@pytest.mark.parametrize("file", ["cell.txt", "wall.txt"])
@pytest.mark.parametrize("change", [lambda z: z[:, ::-1], lambda z: z + 0.01])
def test_a_curve_that_was_turned_or_moved_is_not_resumed(programs, file, change):
    shapes = {"cell.txt": ellipse(0.2, 0.12), "wall.txt": ellipse(1, 0.7)}
    for name, points in shapes.items():
        np.savetxt(programs.folder / name, points)
    flow = {"type": "walls", "walls": [{"file": "wall.txt", "sliding_speed": 9}]}
    programs.simulate({"vesicles": [{"file": "cell.txt"}], "flow": flow, "time": {"end": 1e-3}})
    programs.run("simulate", "case.yaml", "--resume", *settings("time.end=2e-3"))
    np.savetxt(programs.folder / file, change(shapes[file]))
    assert "has a file changed?" in programs.refuse("simulate", "case.yaml", "--resume")


def test_no_input_is_replaced_by_the_run_file(programs):
    np.savetxt(programs.folder / "cell.txt", ellipse(0.2, 0.1))
    programs.simulate(SHEAR | {"vesicles": [{"file": "cell.txt"}]})
    (programs.folder / "link").symlink_to("case.yaml")
    for name in ("case.yaml", "cell.txt", "link"):
        before = (programs.folder / name).read_bytes()
        assert "input" in programs.refuse("simulate", "case.yaml", f"--out={name}", "--overwrite")
        assert (programs.folder / name).read_bytes() == before


def fills(*seeds):
    entries = [{"count": 2, "box": [0, 3 * k, 2, 3 * k + 2]} | seed for k, seed in enumerate(seeds)]
    return SHEAR | {"vesicles": [{"fill": each} for each in entries], "time": {"end": 1e-5}}


def test_fills_differ_unless_they_are_given_one_seed(programs):
    run = read_run(programs.simulate(fills({}, {"seed": 1}, {}, {"seed": 1})))
    x = centroid(run.position[0]).real.reshape(4, 2)
    assert x[1] == pytest.approx(x[3]) and len({round(each, 6) for each in x[:, 0]}) == 3


def test_a_run_whose_fills_all_had_one_seed_resumes(programs):
    """As earlier releases made it: they stored that seed, and no populations."""
    with h5py.File(programs.simulate(fills({"seed": 1}, {"seed": 1})), "r+") as file:
        del file["population"], file["winding"]
    run = programs.simulate(fills({}, {}), "run.h5", "--resume", *settings("time.end=2e-5"))
    assert read_run(run).time[-1] == pytest.approx(2e-5)
    assert set(programs.table("motion", run)["population"]) == {1}


@pytest.mark.parametrize(
    ("kind", "shape"), [("vesicles", {}), ("drops", {"radius": 0.13, "surface_tension": 1})]
)
def test_a_fill_says_what_fraction_it_has_reached(programs, kind, shape):
    entry = shape | {"fill": {"area_fraction": 0.13, "box": [0, 0, 1, 1]}}
    (programs.folder / "case.yaml").write_text(
        yaml.safe_dump(SHEAR | {kind: [entry], "time": {"end": 1e-6}})
    )
    reached = {"vesicles": "0.155", "drops": "0.106"}[kind]
    assert (
        f"area_fraction of {reached}, not 0.13"
        in programs.start("simulate", "case.yaml").communicate()[1]
    )


def test_the_check_knows_the_size_of_the_file(programs):
    run = programs.simulate(
        SHEAR | {"vesicles": [{"center": [0, 0]}], "time": {"end": 0.1, "save_every": 1e-4}}
    )
    printed = programs.run("simulate", "case.yaml", "--check", "--out=other.h5")
    assert float(printed.split()[-2]) == pytest.approx(run.stat().st_size / 1e6, rel=0.2)
