"""Red cells in µm, s and Pa·s that 32 points and fixed steps get wrong, at the defaults."""

import json

import h5py
import numpy as np
import pytest
from conftest import settings

from mlarm.run_file import centroid, inclination, read_run, refined

CELL = {"perimeter": 20, "reduced_area": 0.65, "bending_rigidity": 0.1, "viscosity_contrast": 5}


def case(vesicle, flow, end, **kind):
    time = {"end": end, "save_every": 5e-4}
    plasma = {"viscosity": 1.2e-3}
    cell = CELL | kind
    return {"fluid": plasma, "vesicle": cell, "vesicles": [vesicle], "flow": flow, "time": time}


def slit(width):
    throat = {"width": width, "length": 5}
    flow = {"type": "channel", "length": 50, "width": 12, "flow_rate": 2000, "constriction": throat}
    return case({"center": [-14, 0.3], "angle": 10}, flow, 0.06)


def stretched(vesicle, rate, end):
    flow = {"type": "extensional", "rate": rate}
    return case(vesicle, flow, end, reduced_area=0.85, viscosity_contrast=1)


TUMBLING = case({"center": [0, 0]}, {"type": "shear", "rate": 900}, 0.067)
BUCKLING = {
    "vesicles": [{"center": [0, 0], "angle": 89}],
    "flow": {"type": "extensional", "rate": 1e5},
    "time": {"end": 5e-5},
}


def simulate(programs, config, *options, out="run.h5"):
    """The exit status, and all that was printed."""
    (programs.folder / "case.yaml").write_text(json.dumps(config))
    process = programs.start("simulate", "case.yaml", f"--out={out}", *options)
    printed, err = process.communicate(timeout=600)
    return process.returncode, err + printed


def right_run(programs, config, *options, out="run.h5"):
    status, text = simulate(programs, config, *options, out=out)
    assert status == 0 and "warning" not in text, text
    assert "--verify" not in options or text.splitlines()[-1].startswith("verify: holds"), text
    return read_run(programs.folder / out)


def bending_energy(run):
    slope, bend = (refined(run.position[:, 0], 4, order) for order in (1, 2))
    curvature = (slope.conj() * bend).imag / np.abs(slope) ** 3
    return np.pi * run.material[0, 2] * (curvature**2 * np.abs(slope)).mean(axis=1)


def test_a_cell_in_strong_shear_goes_on_tumbling(programs):
    run = right_run(programs, TUMBLING, "--verify")
    angle = np.degrees(np.unwrap(inclination(run.position[:, 0]), period=np.pi))
    assert angle[-1] == pytest.approx(-539, abs=1)
    fixed = settings("solver=implicit", "time.order=2", "vesicle.points=64")
    simulate(programs, TUMBLING, *fixed, out="fixed.h5")
    energies = [bending_energy(each) for each in (run, read_run(programs.folder / "fixed.h5"))]
    late, expected = (energy[run.time > 0.022].mean() for energy in energies)
    assert late == pytest.approx(expected, rel=0.01) and round(late, 1) == 0.6


def test_a_reversed_extension_wrinkles_the_right_way_up(programs):
    right_run(programs, stretched({"center": [0, 0]}, 200, 0.03), "--verify", out="steady.h5")
    reversal = stretched({"file": "steady.h5"}, -200, 0.01)
    run = right_run(programs, reversal, "--verify")
    shape = refined(run.position[10, 0], 16)
    upper = shape[shape.imag > 0]
    assert upper[np.abs(upper.real).argmin()].imag == pytest.approx(3.20, abs=0.02)
    assert bending_energy(run).max() == pytest.approx(1.58, abs=0.02)


def test_a_buckling_vesicle_keeps_its_symmetry_and_is_called_unstable(programs):
    """For a while its wrinkles miss the tolerance 40-fold, and at any other tolerance too."""
    status, text = simulate(programs, BUCKLING, "--verify")
    assert status == 0 and "warning: the flow is unstable" in text and "\nverify: fails" in text
    assert np.abs(centroid(read_run(programs.folder / "run.h5").position)).max() < 1e-6


def test_a_cell_leaves_a_slit_with_round_lobes(programs):
    assert bending_energy(right_run(programs, slit(3)))[-1] == pytest.approx(1.28, abs=0.02)


def test_a_cell_passes_a_narrow_slit_without_contact(programs):
    run = right_run(programs, slit(2.5))
    assert centroid(run.position)[-1, 0].real == pytest.approx(7.34, abs=0.06)
    assert run.contacts == 0


def test_a_plugged_throat_is_named(programs):
    status, text = simulate(programs, slit(2))
    assert status == 1 and "has plugged a throat" in text
    assert len(read_run(programs.folder / "run.h5").time) > 10


@pytest.mark.parametrize("config", [TUMBLING, BUCKLING, slit(3)], ids=["shear", "buckle", "slit"])
@pytest.mark.parametrize("scheme", ["time.tolerance=1e-4", "time.order=2"])
def test_too_few_points_get_a_warning_and_fail_verification(programs, config, scheme):
    _, text = simulate(programs, config, *settings("vesicle.points=32", scheme), "--verify")
    (warning,) = (line for line in text.splitlines() if line.startswith("warning: the points"))
    assert "vesicle.points" in warning and "\nverify: fails" in text
    with h5py.File(programs.folder / "run.h5") as file:
        assert warning in file.attrs["warnings"]
        assert file["position"].shape[2] == 32
