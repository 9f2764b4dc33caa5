from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import Programs, settings
from PIL import Image
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPolyDataReader

from couette import cell_free_layers
from mlarm.run_file import perimeter, read_run
from references import answers, final

RUN = "-a <&\"'$(run)>.h5"  # a name that must stay text


@pytest.fixture(scope="module")
def couette(tmp_path_factory):
    programs = Programs(tmp_path_factory.mktemp("couette"))
    changes = settings("vesicle.viscosity_contrast=4", "vesicles.0.fill.count=20", "time.end=0.02")
    programs.run("simulate", programs.configs / "couette.yaml", *changes, f"--out=./{RUN}")
    programs.path = programs.folder / RUN
    return programs


# From the figure data of the public repository quaife/brinkman, at a low capillary number that is
# not known exactly, and so good to 3 %.
@pytest.mark.parametrize(
    ("reduced_area", "expected"),
    [
        (0.498, 1.316),
        (0.591, 1.416),
        (0.658, 1.490),
        (0.707, 1.547),
        (0.797, 1.662),
        (0.904, 1.826),
        (0.985, 1.988),
    ],
)
def test_intrinsic_viscosity_meets_the_reference(programs, reduced_area, expected):
    changes = (
        f"vesicle.reduced_area={reduced_area}",
        "flow.rate=200",
        "time={end: 0.06, save_every: 0.06}",
    )
    programs.run("simulate", programs.configs / "reference/shear.yaml", *settings(*changes))
    assert programs.table("viscosity", "run.h5")["intrinsic_viscosity"][-1] == pytest.approx(
        expected, rel=0.03
    )


def test_effective_viscosity_is_the_ratio_of_torques(couette):
    torque = couette.table("walls", couette.path)["torque"][-1]
    row = couette.table("viscosity", couette.path, "--from=0.02")[0]
    empty = -4 * np.pi * 100 * 2.2**2 / (2.2**2 - 1)
    assert row["relative_viscosity"] - 1 == pytest.approx(torque / empty - 1, rel=0.02)
    assert row["area_fraction"] == pytest.approx(20 * 0.65 / (4 * np.pi**2 * (2.2**2 - 1)))


def test_in_a_channel_it_is_the_ratio_of_pressure_drops(programs):
    (programs.folder / "own.yaml").write_text(
        "fluid: {viscosity: 2}\nvesicles: [{center: [-0.2, 0.15], viscosity_contrast: 3}]\n"
        "flow: {type: channel, length: 3, width: 0.7, flow_rate: 20}\ntime: {end: 0.005}"
    )
    programs.run("simulate", "own.yaml")
    field = programs.table("field", "run.h5", "--grid=2", "--box", -1.5, 0, 1.5, 0.1)
    empty = 12 * 2 * 20 * 3 / 0.7**3
    drop = field["pressure"][0] - field["pressure"][1]
    row = programs.table("viscosity", "run.h5", "--from=0.005")[0]
    assert row["relative_viscosity"] - 1 == pytest.approx(drop / empty - 1, rel=0.01)
    profile = programs.table("distribution", "run.h5", "--bins=14")
    assert profile["area_fraction"].mean() == pytest.approx(row["area_fraction"], rel=1e-3)
    assert profile["position"][profile["centre_density"].argmax()] == pytest.approx(0.15, abs=0.03)


def test_distribution_and_layers(couette):
    profile = couette.table("distribution", couette.path, "--bins=24")
    assert profile["position"] == pytest.approx(1.025 + 0.05 * np.arange(24))
    assert 0.05 * profile["centre_density"].sum() == pytest.approx(1)
    covered = (profile["area_fraction"] * 2 * np.pi * profile["position"] * 0.05).sum()
    assert covered == pytest.approx(20 * 0.65 / (4 * np.pi), rel=1e-3)
    widths = couette.table("layers", couette.path)["width"]
    assert widths == pytest.approx(cell_free_layers(read_run(couette.path)), abs=2e-3)
    assert "no frame there" in couette.refuse("analyze", "layers", couette.path, "--from=5")


def test_motion_follows_migration_tank_treading_and_tumbling(programs):
    config = programs.configs / "reference"
    end = answers("curved_flow")["time"][0]  # by then it has come one r0 closer
    programs.run(
        "simulate", config / "curved_flow.yaml", *settings(f"time={{end: {end}, step: 1e-4}}")
    )
    table = programs.table("motion", "run.h5")[1:]
    drift = (table["migration_velocity"] * np.diff(table["time"], prepend=0)).sum()
    assert drift == pytest.approx(-0.128315, rel=0.02)
    programs.run("simulate", config / "shear.yaml", "--overwrite")
    phase = programs.table("motion", "run.h5", "--from=0.018")["tank_treading_phase"]
    assert (phase[0] - phase[-1]) / 360 / 0.002 == pytest.approx(
        final("shear", "speed") * 946.672 * 0.128315, rel=0.01
    )
    programs.run(
        "simulate",
        config / "viscous_tumbling.yaml",
        "--overwrite",
        *settings("time.save_every=1e-3"),
    )
    assert programs.table("motion", "run.h5")["angle"][-1] == pytest.approx(
        final("viscous_tumbling", "angle") - 180, abs=0.3
    )


def test_far_from_a_vesicle_the_field_is_the_imposed_flow(programs):
    programs.run(
        "simulate", programs.configs / "reference/parabolic.yaml", *settings("time.end=1e-3")
    )
    field = programs.table("field", "run.h5", "--grid=3", "--box", 500, -1, 502, 1)
    bend = 2 * 364.41616 / 1.283148**2
    assert field["vorticity"] == pytest.approx(bend * field["y"], abs=1e-3)
    assert field["pressure"] == pytest.approx(-bend * (field["x"] - 501), abs=1e-3)


def test_vtk_reads_the_paraview_export(couette):
    couette.run("analyze", "paraview", couette.path, "--out=view", "--grid=21", "--from=0.016")
    run = read_run(couette.path)
    entries = ElementTree.parse(couette.folder / "view/run.pvd").findall(".//DataSet")
    assert [float(entry.get("timestep")) for entry in entries] == list(np.repeat(run.time[-2:], 3))

    def read(kind, entry):
        reader = kind()
        reader.SetFileName(str(couette.folder / "view" / entry.get("file")))
        reader.Update()
        return reader.GetOutput()

    membranes, walls = (read(vtkXMLPolyDataReader, entry) for entry in entries[-3:-1])
    assert (membranes.GetNumberOfLines(), walls.GetNumberOfLines()) == (20, 2)
    assert membranes.GetCell(19).GetNumberOfPoints() == 33
    points = vtk_to_numpy(membranes.GetPoints().GetData())
    assert np.array_equal(points[:, 0] + 1j * points[:, 1], run.position[-1].ravel())
    assert np.array_equal(
        vtk_to_numpy(membranes.GetPointData().GetScalars()), run.tension[-1].ravel()
    )
    image = read(vtkXMLImageDataReader, entries[-1])
    field = couette.table("field", couette.path, "--grid=21")
    wet = np.array([image.IsPointVisible(j) for j in range(21 * 21)], bool)
    assert np.array_equal(wet, np.isfinite(field["u"])) and 0.4 < wet.mean() < 0.7
    assert image.GetPoint(30)[:2] == pytest.approx((field["x"][30], field["y"][30]))
    for name, column in (("pressure", "pressure"), ("vorticity", "vorticity"), ("velocity", "v")):
        values = vtk_to_numpy(image.GetPointData().GetArray(name))
        assert (values[wet, 1] if name == "velocity" else values[wet]) == pytest.approx(
            field[column][wet]
        )
    assert "--overwrite" in couette.refuse("analyze", "paraview", couette.path, "--out=view")


def test_the_ves2d_export_has_that_layout(couette):
    couette.run("analyze", "ves2d", couette.path, "--out=run.bin")
    values, run = np.fromfile(couette.folder / "run.bin", "<f8"), read_run(couette.path)
    points = len(run.walls[0])
    assert list(values[:4]) == [32, 20, points, 2]
    x, y = values[4 : 4 + 4 * points].reshape(2, 2, points)
    assert x[:, 0] == pytest.approx([2.2, 1]) and y[0, 1] > 0 > y[1, 1]
    frames = values[4 + 4 * points :].reshape(len(run.time), -1)
    assert np.array_equal(frames[:, -1], run.time)
    fields = np.stack([run.position.real, run.position.imag, run.tension], axis=1)
    assert np.array_equal(frames[:, :-3], fields.reshape(len(frames), -1))
    couette.run("analyze", "ves2d", couette.path, "--out=eight.bin", "--header=8")
    eight = np.concatenate(
        [values[:4], np.zeros(4), x.ravel(), y.ravel(), np.delete(frames, [-3, -2], axis=1).ravel()]
    )
    assert np.array_equal(np.fromfile(couette.folder / "eight.bin", "<f8"), eight)


def test_the_perimeter_is_that_of_the_interpolating_curve(couette):
    lengths = perimeter(read_run(couette.path).position, 32).ravel()
    assert couette.table("vesicles", couette.path)["perimeter"] == pytest.approx(lengths, rel=1e-9)
    assert 1e-4 < abs(lengths[0] - 1) < 3e-4 and np.abs(lengths[20:] - 1).max() < 1e-6


def test_one_command_gives_a_snapshot_a_plot_or_a_movie(couette):
    couette.run("analyze", "snapshot", couette.path, "--frame=-2")
    couette.run("analyze", "plot", couette.path, "torque", "migration_velocity")
    couette.run("analyze", "movie", couette.path)
    for suffix in (".png", ".plot.png"):
        assert np.array(Image.open(couette.path.with_suffix(suffix))).std() > 10
    assert Image.open(couette.path.with_suffix(".gif")).n_frames == 6
    assert "the choices are" in couette.refuse(
        "analyze", "plot", couette.path, "mood", "--overwrite"
    )
    itself = ("--out", couette.path, "--overwrite")
    assert "the run itself" in couette.refuse("analyze", "walls", couette.path, *itself)
