"""What a run in three dimensions shares with one in two, and when it warns or stops."""

import signal

import h5py
import numpy as np
import pytest
import yaml
from PIL import Image
from scipy.spatial import ConvexHull
from space_cases import SHEAR, STILL, config_of, table_of

from mlarm.space_file import refined_surface

CAPSULE = {"radius": 1, "shear_modulus": 2, "dilation_ratio": 20, "bending_rigidity": 0.03}
DROP = {"radius": 0.7, "center": [2.5, -0.9, 0.3], "surface_tension": 4, "viscosity_contrast": 2}
BEAD = {"semi_axes": [0.8, 0.5, 0.6], "center": [-3, 1.2, 0]}
MIXED = config_of(SHEAR, 3, 1e-3, 0.25, capsules=[CAPSULE], drops=[DROP], rigid_bodies=[BEAD])


def arrays_in(path):
    found = {}

    def keep(name, item):
        if isinstance(item, h5py.Dataset) and "midway" not in name:
            found[name] = item[()].tobytes()

    with h5py.File(path) as file:
        file.visititems(keep)
    return found


def outcome(programs, config, *options):
    (programs.folder / "case.yaml").write_text(yaml.safe_dump(config))
    process = programs.start("simulate", "case.yaml", "--overwrite", *options)
    return "".join(process.communicate(timeout=600)), process.returncode


def has_frames(path, count):
    try:
        with path.open("rb") as stream, h5py.File(stream) as file:
            return len(file["time"]) >= count
    except OSError:
        return False


def test_threads_signals_and_a_later_end_change_no_bit(programs):
    whole = arrays_in(programs.simulate(MIXED, "whole.h5"))
    assert arrays_in(programs.simulate(MIXED, "three.h5", threads=3)) == whole
    out, command = programs.folder / "run.h5", ("simulate", "case.yaml", "--resume")
    programs.run(*command, "--set=time.end=0.5")
    programs.signal_when(lambda: has_frames(out, 4), signal.SIGTERM, *command)
    programs.signal_when(lambda: has_frames(out, 7), signal.SIGKILL, *command)
    assert "resuming at" in programs.run(*command)
    assert arrays_in(out) == whole
    assert "drops[0].radius differs" in programs.refuse(*command, "--set=drops.0.radius=0.6")


@pytest.mark.parametrize(("solver", "added"), [("implicit", 0), ("mlarm", 8)])
def test_the_file_has_the_stated_grid_at_the_highest_degree_of_any_frame(programs, solver, added):
    capsule = CAPSULE | {"center": [1, 0, 3], "dilation_ratio": 1, "shear_modulus": 0.7}
    config = config_of(SHEAR, 4, 1e-4, 0.5, capsules=[capsule], solver=solver)
    with h5py.File(programs.simulate(config)) as file:
        position, degrees = file["capsules/position"][:], file["capsules/degree"][:]
        assert (file.attrs["format"], file.attrs["format_version"]) == ("mlarm 3D run", 1)
    p = int(degrees.max()) + added
    assert degrees[0, 0] < degrees.max() and position.shape == (9, 1, p + 1, 2 * p + 2, 3)
    z = np.polynomial.legendre.leggauss(p + 1)[0][::-1, None]
    around = np.sqrt(1 - z * z) * np.exp(1j * np.pi * np.arange(2 * p + 2) / (p + 1))
    sphere = np.stack([around.real + 1, around.imag, z + 3 + 0 * around.real], axis=-1)
    assert position[0, 0] == pytest.approx(sphere, abs=1e-8)


def test_a_new_run_starts_from_a_frame_with_its_rest_shape(programs):
    whole = table_of(programs, SHEAR, 2, 1e-4, 1, capsules=[CAPSULE])[-1]
    (programs.folder / "run.h5").rename(programs.folder / "first.h5")
    stored = {key: CAPSULE[key] for key in CAPSULE if key != "radius"} | {
        "file": "first.h5",
        "frame": 1,
    }
    again = table_of(programs, SHEAR, 1, 1e-4, capsules=[stored])[-1]
    for name in ("semi_axis_long", "greatest_strain", "elastic_energy"):
        assert again[name] == pytest.approx(whole[name], rel=3e-3)


def test_a_rest_shape_prestresses_a_sphere(programs):
    """Stretched evenly by s, Skalak's membrane has the tension G (s² − 1 + C s² (s⁴ − 1))."""
    capsule = {"radius": 1.1, "rest_shape": {"radius": 1}, "shear_modulus": 3, "dilation_ratio": 50}
    last = table_of(programs, STILL, 1, capsules=[capsule])[-1]
    assert last["greatest_strain"] == pytest.approx(0.1, abs=1e-5)
    assert last["elastic_energy"] == pytest.approx(
        3 * np.pi * (2 * 0.21**2 + 50 * 0.4641**2), rel=1e-5
    )
    middle = programs.table("field", "run.h5", "--grid=3")[4]
    assert middle["pressure"] == pytest.approx(2 * 3 * (0.21 + 50 * 1.21 * 0.4641) / 1.1, rel=1e-5)


def test_a_stress_and_a_strain_stand_for_a_rate_and_an_end(programs):
    plain = config_of(SHEAR | {"rate": 8}, 0.25, capsules=[CAPSULE], fluid={"viscosity": 0.125})
    plain["time"]["save_every"] = 0.125
    expected = arrays_in(programs.simulate(plain, "plain.h5"))["capsules/position"]
    stated = {"flow": {"type": "shear", "stress": 1}, "time": {"strain": 1, "save_every": 0.125}}
    out = programs.simulate(plain | stated, "run.h5")
    programs.run("simulate", "case.yaml", "--resume", "--set=time.strain=2")
    found = np.frombuffer(arrays_in(out)["capsules/position"])
    assert found == pytest.approx(np.frombuffer(expected), abs=1e-4)


def test_check_and_verify(programs):
    config = config_of(SHEAR, 3, capsules=[CAPSULE])
    text, status = outcome(programs, config, "--check")
    assert status == 0 and "is valid" in text and "estimated run time" in text
    assert (programs.folder / "run.check.png").exists() and not (
        programs.folder / "run.h5"
    ).exists()
    programs.simulate(config, "run.h5", "--verify")
    coarse = config_of(SHEAR, 3, 1e-4, capsules=[CAPSULE], numerics={"degree": 5})
    text, status = outcome(programs, coarse, "--verify", "--strict")
    assert status == 3 and "warning: the degree is too low" in text and "verify: fails" in text


def test_a_membrane_without_bending_is_said_to_wrinkle(programs):
    capsule = {"radius": 1, "law": "neo_hookean", "shear_modulus": 6}
    text, status = outcome(programs, config_of(SHEAR, 5, capsules=[capsule]))
    assert status == 0 and "warning: a membrane wrinkles" in text


def test_a_drop_that_would_break_stops_and_keeps_its_frames(programs):
    text, status = outcome(
        programs, config_of(SHEAR, 40, 1e-2, 1, drops=[{"radius": 1, "surface_tension": 1.5}])
    )
    assert status == 1 and "drops[0] would break" in text
    assert programs.table("drops", "run.h5")["semi_axis_long"][-1] > 3


def test_beads_that_are_pressed_together_warn_and_do_not_cross(programs):
    beads = [{"radius": 1, "center": [0, y, 0]} for y in (-1.3, 1.3)]
    flow, numerics = {"type": "extensional", "rate": 1}, {"highest_degree": 11}
    text, status = outcome(
        programs, config_of(flow, 4, 1e-2, 0.02, rigid_bodies=beads, numerics=numerics)
    )
    assert status == 0 and "warning: particles touch" in text
    gaps = np.diff(programs.table("rigid_bodies", "run.h5")["y"].reshape(-1, 2)) - 2
    assert 0.01 < gaps.min() < 0.024


def test_drops_that_pass_close_keep_the_tolerance_and_do_not_cross(programs):
    drops = [
        {"radius": 1, "center": [-1.5 * way, 0.25 * way, 0], "surface_tension": 8}
        for way in (1, -1)
    ]
    out = programs.simulate(config_of(SHEAR, 9, 1e-2, 0.5, drops=drops), "run.h5", "--verify")
    with h5py.File(out) as file:
        surfaces = refined_surface(file["drops/position"][:], 40).reshape(19, 2, -1, 3)
    planes = (ConvexHull(first).equations for first in surfaces[:, 0])
    gaps = [
        (b @ a[:, :3].T + a[:, 3]).max(axis=1).min()
        for a, b in zip(planes, surfaces[:, 1], strict=True)
    ]
    assert 0 < min(gaps) < 0.15 and surfaces[-1, 0, :, 0].mean() > 1


def test_pictures_and_the_export_for_paraview(programs):
    import vtk

    programs.simulate(MIXED | {"time": {"end": 1, "tolerance": 1e-2, "save_every": 0.5}})
    for command in ("snapshot", "movie", "plot"):
        programs.run("analyze", command, "run.h5")
    picture = np.asarray(Image.open(programs.folder / "run.png").convert("RGB"), int)
    red, _, blue = picture.reshape(-1, 3).T
    assert (red > blue + 60).mean() > 0.03 and (blue > red + 40).mean() > 0.005
    assert Image.open(programs.folder / "run.gif").n_frames == 3
    programs.run("analyze", "paraview", "run.h5", "--grid=12", "--plane=y=0.2")
    reader, mass = vtk.vtkXMLPolyDataReader(), vtk.vtkMassProperties()
    reader.SetFileName(str(programs.folder / "run.paraview/capsules_000002.vtp"))
    triangles = vtk.vtkTriangleFilter()
    triangles.SetInputConnection(reader.GetOutputPort())
    mass.SetInputConnection(triangles.GetOutputPort())
    assert mass.GetVolume() == pytest.approx(4 * np.pi / 3, rel=0.01)
    strain = programs.table("capsules", "run.h5")["greatest_strain"][-1]
    assert reader.GetOutput().GetPointData().GetArray("strain").GetRange()[1] == pytest.approx(
        strain, rel=0.05
    )
    image = vtk.vtkXMLImageDataReader()
    image.SetFileName(str(programs.folder / "run.paraview/fields_000002.vti"))
    image.Update()
    assert (
        image.GetOutput().GetDimensions() == (12, 1, 12) and image.GetOutput().GetOrigin()[1] == 0.2
    )
    assert (
        "there are: capsules, drops, rigid_bodies, motion, flow, viscosity, haematocrit, "
        "distribution, layers, profile, field"
    ) in programs.refuse("analyze", "passages", "run.h5")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"vesicles": [{"radius": 1, "reduced_area": 0.7}]}, "use reduced_volume"),
        ({"vesicle": {"perimeter": 1}}, "radius and reduced_volume"),
        ({"capsules": [CAPSULE | {"angle": 30}]}, "use axis"),
        ({"capsules": [CAPSULE | {"center": [0, 0]}]}, "needs three"),
        ({"flow": {"type": "couette"}}, "belongs to two dimensions"),
        ({"flow": {"type": "linear", "gradient": np.eye(3).tolist()}}, "has the trace 3"),
        ({"capsules": [CAPSULE | {"viscosity_contrast": 21}]}, "from 0.01 to 20"),
        ({"capsules": [CAPSULE | {"axis": [0, 0, 0]}]}, "must not be [0, 0, 0]"),
        ({"drops": [DROP | {"center": [1.6, 0, 0]}]}, "overlaps or touches capsules[0]"),
        ({"drops": [DROP | {"center": [0, 0, 0], "radius": 0.1}]}, "overlaps or touches"),
        ({"vesicles": [{"radius": 1, "center": [5, 0, 0]}]}, "is a sphere"),
        ({"flow": SHEAR | {"stress": 1}}, "flow.stress: cannot be given beside rate"),
        ({"time": {"end": 1, "strain": 1}}, "time.strain: cannot be given beside end"),
        ({"time": {"strain": 1}, "flow": STILL}, "needs a flow at a steady rate"),
        ({"capsules": []}, "needs red_cells"),
        ({"dimension": 2}, "needs 'dimension: 3'"),
        ({"dimension": 4}, "dimension"),
    ],
)
def test_a_bad_config_is_refused_with_its_cause(programs, change, words):
    message = programs.refuse_config(config_of(SHEAR, 1, capsules=[CAPSULE]) | change)
    assert words in message and "case.yaml" in message
