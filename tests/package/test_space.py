"""Three dimensions through the package."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import command

import mlarm

CAPSULE = {
    "dimension": 3,
    "capsules": [{"radius": 1, "shear_modulus": 2, "bending_rigidity": 0.05}],
    "flow": {"type": "shear", "rate": 1},
    "time": {"end": 2, "save_every": 0.5},
}


def test_a_simulation_in_pieces_gives_the_bits_of_the_executable():
    Path("case.yaml").write_text(json.dumps(CAPSULE))
    subprocess.run([Path(os.environ["MLARM_BIN"], "simulate"), "case.yaml"], check=True)
    with mlarm.Simulation(CAPSULE, out="pieces.h5", verify=True) as simulation:
        simulation.advance(0.7)
        assert simulation.time == pytest.approx(0.7) and simulation.particles("capsules").ndim == 4
        early = mlarm.open("pieces.h5")
        simulation.advance()
        assert simulation.verdict.startswith("verify: holds")
        with pytest.raises(mlarm.InputError, match="has no drops"):
            simulation.particles("drops")
    expected = mlarm.open("run.h5").particles("capsules")
    np.testing.assert_array_equal(mlarm.open("pieces.h5").particles("capsules"), expected)
    np.testing.assert_array_equal(early.particles("capsules"), expected[:2])


def test_tables_fields_and_pictures():
    run = mlarm.simulate(CAPSULE)
    assert run.dimension == 3 and run.read("capsules/degree", -1).shape == (1,)
    table = run.table("capsules", start=1)
    assert list(table["time"]) == [1, 1.5, 2] and table["deformation"].is_monotonic_increasing
    field = run.field(grid=5, box=(-90, -90, 90, 90), plane="x=0")
    assert field.u[0] == pytest.approx(field.y[0], abs=1e-3) and not field.x.any()
    assert field.vorticity_z[0] == pytest.approx(-1, abs=1e-4)
    surfaces, colours = run.snapshot().figure.axes
    assert "1 capsule at t = 2" in surfaces.get_title() and "strain" in colours.get_ylabel()
    assert run.plot("angle").lines[0].get_ydata()[-1] == table["angle"].iloc[-1]
    with pytest.raises(mlarm.InputError, match="only in two dimensions"):
        mlarm.simulate(CAPSULE, {"flow": lambda points, time: points})


def test_a_sweep():
    Path("case.yaml").write_text(json.dumps(CAPSULE))
    words = ("--vary=capsules.0.shear_modulus=100,200", "--measure", "capsules.deformation")
    rows = command("sweep", "case.yaml", *words).splitlines()[1:3]
    found = [float(row.split(",")[1]) for row in rows]
    assert found == pytest.approx([25 / 12 / 100, 25 / 12 / 200], rel=0.03)
