"""The networks that refine a lone cell in three dimensions, and the pipeline that makes them."""

import shutil

import h5py
import numpy as np
import pytest
import yaml
from conftest import Programs, settings
from space_cases import SHEAR, config_of
from test_space_runs import arrays_in

from surface_robustness import surface_error

CELL = config_of(
    SHEAR | {"rate": 60},
    0.03,
    1e-3,
    0.005,
    red_cells=[{"axis": [1, 3, 1]}],
    fluid={"viscosity": 0.005},
)
SMALL = settings("runs=4", "highest_degree=13", "most_strain=0.3")


def frames_of(path, kind="red_cells"):
    with h5py.File(path) as file:
        return {name: file[kind][name][:, 0] for name in file[kind] if name != "population"}


def shares_of_bound(surfaces, converged):
    strains = np.maximum(1, 60 * 0.005 * np.arange(len(converged)))
    errors = [surface_error(a, b) for a, b in zip(surfaces, converged, strict=True)]
    return np.array(errors) / (1e-3 * strains)


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    programs = Programs(tmp_path_factory.mktemp("cell"))
    exact = CELL | {"solver": "implicit"}
    programs.simulate(exact | {"numerics": {"degree": 27}}, "converged.h5")
    programs.simulate(exact, "exact.h5")
    programs.simulate(CELL, "learned.h5")
    return programs


def test_the_refined_surface_keeps_the_tolerance_at_a_lower_degree(runs):
    learned, exact, converged = (
        frames_of(runs.folder / f"{name}.h5") for name in ("learned", "exact", "converged")
    )
    assert "solved" not in exact and learned["degree"].max() <= exact["degree"].max() - 4
    refined, solved = (
        shares_of_bound(learned[name], converged["position"]) for name in ("position", "solved")
    )
    assert refined[0] < 1e-6 and refined.max() < min(0.15, solved.max() / 2.5)


def test_tables_measure_the_refined_surface_and_the_solved_strains(runs):
    learned, converged = (runs.table("red_cells", f"{x}.h5") for x in ("learned", "converged"))
    for column, bound in (("extent_y", 0.006), ("semi_axis_long", 0.003), ("area", 0.02)):
        assert learned[column] == pytest.approx(converged[column], abs=bound)
    assert learned["volume"] == pytest.approx(learned["volume"][0], rel=1e-10)
    energy = converged["elastic_energy"]
    assert learned["elastic_energy"] == pytest.approx(energy, abs=2e-3 * energy.max())


def test_threads_and_resuming_change_no_bit(runs, programs):
    programs.simulate(CELL, "run.h5", "--set=time.end=0.015", threads=3)
    programs.simulate(CELL, "run.h5", "--resume", threads=2)
    assert arrays_in(programs.folder / "run.h5") == arrays_in(runs.folder / "learned.h5")


def test_a_run_resumes_only_with_the_model_that_began_it(programs):
    model = shutil.copytree(programs.models / "surface", programs.folder / "model")
    config = CELL | {"model": "model"}
    programs.simulate(config, "run.h5", "--set=time.end=0.005")
    with (model / "manifest.yaml").open("a") as manifest:
        manifest.write("# trained again\n")
    (programs.folder / "case.yaml").write_text(yaml.safe_dump(config))
    resume = ("simulate", "case.yaml", "--out=run.h5", "--resume")
    assert "the model has changed" in programs.refuse(*resume)


def test_a_capsule_in_other_units_is_refined_alike(runs, programs):
    """In metres, milliseconds and Pa·s."""
    capsule = {
        "shape": "biconcave",
        "radius": (runs.table("red_cells", "learned.h5")["volume"][0].item() / 4 * 3 / np.pi)
        ** (1 / 3)
        * 1e-6,
        "axis": [1, 3, 1],
        "shear_modulus": 5e-9,
        "dilation_ratio": 100,
        "bending_rigidity": 0.2e-21,
        "membrane_viscosity": 0.4e-6,
        "inner_viscosity": 6e-3,
    }
    config = config_of(SHEAR | {"rate": 0.06}, 30, 1e-3, 5, capsules=[capsule], fluid=CELL["fluid"])
    own = frames_of(programs.simulate(config), "capsules")
    other = frames_of(runs.folder / "learned.h5")
    refinement = np.abs(other["position"] - other["solved"]).max()
    assert np.abs(1e6 * own["position"] - other["position"]).max() < 0.2 * refinement


def test_a_material_unlike_the_library_is_solved_exactly(programs):
    config = CELL | {"red_cells": [{"bending_rigidity": 3000}], "time": {"end": 1e-4}}
    own = frames_of(programs.simulate(config))
    exact = frames_of(programs.simulate(config | {"solver": "implicit"}, "exact.h5"))
    assert own["degree"].max() >= 13 and np.array_equal(own["position"], exact["position"])


def test_a_run_that_the_network_cannot_follow_is_done_again_without_it(programs):
    """In so viscous a fluid the cell's rim folds over."""
    config = config_of(CELL["flow"], 0.015, red_cells=CELL["red_cells"], fluid={"viscosity": 0.025})
    own = frames_of(programs.simulate(config))
    exact = frames_of(programs.simulate(config | {"solver": "implicit"}, "exact.h5"))
    assert own["degree"][0] < exact["degree"][0] and own["degree"][1] == exact["degree"][1]
    assert own["stresslet"][1].tolist() == exact["stresslet"][1].tolist()


def test_the_pipeline_makes_a_model_that_cannot_spoil_a_run(runs, programs):
    library = ("datagen", programs.configs / "datagen/surface.yaml", *SMALL)
    programs.run(*library, "--shard=1/2")
    assert "shard 0 of 2 is missing" in programs.refuse(*library, "--merge=2")
    programs.run(*library, "--shard=0/2")
    assert "from 4 runs" in programs.run(*library, "--merge=2")
    programs.run(*library, "--out=alone.h5", threads=2)
    assert arrays_in(programs.folder / "alone.h5") == arrays_in(programs.folder / "work/data.h5")

    assert "32 modes hold" in programs.run("pca")
    config = CELL | {"model": "work/model"}
    assert "make it with: train --net surface" in programs.refuse_config(config)
    assert "not for --net block" in programs.refuse("train", "--net=block")
    shutil.copytree(programs.folder / "work/model", programs.folder / "stopped")
    train = ("train", "--net=surface", "--epochs=6")
    assert "held-out error" in programs.run(*train)
    assert "exists" in programs.refuse(*train)
    checkpoint = programs.folder / "stopped/surface.checkpoint"
    programs.signal_when(
        lambda: checkpoint.exists() and checkpoint.stat().st_size, 9, *train, "--model=stopped"
    )
    assert "resuming from" in programs.run(*train, "--model=stopped")
    first, second = (programs.folder / name / "manifest.yaml" for name in ("stopped", "work/model"))
    assert first.read_text() == second.read_text()

    converged = frames_of(runs.folder / "converged.h5")["position"]
    assert shares_of_bound(frames_of(programs.simulate(config))["position"], converged).max() < 0.5


def test_a_model_for_other_runs_is_refused(programs):
    assert "model: 'nowhere' is neither" in programs.refuse_config(CELL | {"model": "nowhere"})
    block = str(programs.models / "block")
    assert "is for two dimensions" in programs.refuse_config(CELL | {"model": block})
    plane = ("simulate", programs.configs / "reference/shear.yaml")
    assert "is for three" in programs.refuse(*plane, f"--set=model={programs.models}/surface")

    plan = programs.run("datagen", programs.configs / "datagen/surface.yaml", "--plan").strip()
    (programs.folder / "case.yaml").write_text(yaml.safe_dump(CELL))
    check = ("simulate", "case.yaml", "--check-model")
    assert "would use a new model" in programs.run(*check, plan)
    assert "uses no model" in programs.refuse(*check, plan, "--set=numerics.degree=15")
    assert "labels: surface" in programs.refuse(*check, "block,0.5,0.9")
    assert "is for three" in programs.refuse(*plane, "--check-model", plan)
