import io
import os

import numpy as np
import pytest
import scipy.io
from conftest import settings

from mlarm.run_file import area, centroid, read_run

ANGLE = 2 * np.pi * np.arange(40) / 40
CELL = 0.2 * np.cos(ANGLE) + 0.1j * np.sin(ANGLE) + 0.01 * np.exp(2j * ANGLE)
CELLS = np.array([CELL - 0.4, 1j * CELL + 0.5 + 0.2j, CELL + 0.8j])
PAIRS = np.stack([CELLS.real, CELLS.imag], axis=-1)
VES2D = np.concatenate([CELLS.real, CELLS.imag], axis=1).T
ROWS = np.column_stack([np.repeat([1, 2, 3], 40), PAIRS.reshape(-1, 2)])


def saved(save, content, **options):
    stream = io.BytesIO()
    save(stream, content, **options)
    return stream.getvalue()


def doubles(*parts):
    return np.concatenate([np.ravel(part) for part in parts]).astype("<f8").tobytes()


def ves2d_frame(cells, time):
    return doubles(cells.real, cells.imag, 0 * cells.real, 0, 0, time)


FILES = {
    "columns.dat": saved(np.savetxt, VES2D),
    "columns.npy": saved(np.save, VES2D),
    "fortran.npy": saved(np.save, np.asfortranarray(VES2D).astype(">f8")),
    "ids.npy": saved(np.save, ROWS),
    "stack.npy": saved(np.save, PAIRS),
    "fortran_stack.npy": saved(np.save, np.asfortranarray(PAIRS)),
    "plain.mat": saved(scipy.io.savemat, {"other": np.eye(5), "Xic": VES2D}),
    "packed.mat": saved(scipy.io.savemat, {"mine": VES2D}, do_compression=True),
    "version4.mat": saved(scipy.io.savemat, {"X": VES2D}, format="4"),
    "ves2d.bin": doubles(40, 3, 0, 0) + ves2d_frame(CELLS + 9, 0) + ves2d_frame(CELLS, 1),
    "eight.bin": doubles(40, 3, np.zeros(6))
    + 2 * doubles(CELLS.real, CELLS.imag, 0 * CELLS.real, 0),
    "ves2dpy.bin": doubles(40, 3, VES2D.T + 9, 1, VES2D.T),
}


def command(programs, name, content, entry=""):
    if content is not None:
        (programs.folder / name).write_bytes(content)
    (programs.folder / "own.yaml").write_text(
        f"vesicles: [{{file: {name}, {entry}}}]\n"
        f"flow: {{type: quiescent}}\ntime: {{end: 1e-6, step: 1}}"
    )
    return "simulate", "own.yaml", "--overwrite"


def first_shapes(programs, *file):
    programs.run(*command(programs, *file))
    return read_run(programs.folder / "run.h5").position[0]


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_curves_of_a_clean_file(programs, name):
    clean = first_shapes(programs, "clean.csv", saved(np.savetxt, ROWS, delimiter=","))
    assert centroid(clean) == pytest.approx(centroid(CELLS), abs=1e-6)
    assert area(clean) == pytest.approx(area(CELLS))
    assert np.abs(first_shapes(programs, name, FILES[name]) - clean).max() < 1e-12


@pytest.mark.parametrize("count", [1, 2])
def test_few_columns_in_ves2ds_layout_are_told_from_rows(programs, count):
    shapes = first_shapes(programs, "few.dat", saved(np.savetxt, VES2D[:, :count]))
    assert centroid(shapes) == pytest.approx(centroid(CELLS[:count]), abs=1e-6)


@pytest.mark.parametrize("name", [name for name in FILES if not name.endswith(".dat")])
def test_a_file_cut_short_is_refused(programs, name):
    message = programs.refuse(*command(programs, name, FILES[name][:-30]))
    assert name in message and "cut short" in message


def test_a_traced_cell_in_micrometres_is_smoothed_with_one_notice(programs):
    angle = np.linspace(0, 2 * np.pi, 2000)
    pixels = np.round(np.column_stack([17.3 * np.cos(angle), 9.6 * np.sin(angle)]))
    pixels = pixels[np.r_[True, np.diff(pixels, axis=0).any(axis=1)]]
    run = command(programs, "cell.txt", saved(np.savetxt, 0.23 * pixels, fmt="%.2f"))
    channel = settings("flow={type: channel, length: 40, width: 12, flow_rate: 100}")
    _, notices = programs.start(*run, *channel).communicate()
    assert notices.count("\n") == 1 and "pixels of size 0.23" in notices
    assert read_run(programs.folder / "run.h5").material[0, 1] == pytest.approx(0.881, abs=0.01)
    programs.run(*run, *settings("vesicles.0.smoothing=off", "vesicle.points=128"))
    assert read_run(programs.folder / "run.h5").material[0, 1] < 0.7


def test_a_frame_and_a_curve_can_be_chosen(programs):
    shapes = first_shapes(programs, "cut.bin", FILES["ves2d.bin"][:-30], "frame: 0, curve: 2")
    assert centroid(shapes) == pytest.approx(centroid(CELLS[1:2]) + 9, abs=1e-6)
    assert "no frame 2" in programs.refuse(
        *command(programs, "a.bin", FILES["ves2d.bin"], "frame: 2")
    )
    two = saved(scipy.io.savemat, {"a": VES2D, "b": VES2D + 1})
    assert "a, b" in programs.refuse(*command(programs, "two.mat", two))
    shapes = first_shapes(programs, "two.mat", two, "variable: b")
    assert centroid(shapes) == pytest.approx(centroid(CELLS) + 1 + 1j, abs=1e-6)


@pytest.mark.parametrize("source", ["first.h5", "first.bin", "eight.bin"])
def test_a_run_goes_on_from_the_shapes_and_walls_of_another(programs, source):
    config = programs.configs / "reference/couette_three.yaml"
    programs.run("simulate", config, "--out=first.h5", *settings("time.save_every=0.005"))
    programs.run("analyze", "ves2d", "first.h5")
    programs.run("analyze", "ves2d", "first.h5", "--header=8", "--out=eight.bin")
    path = programs.folder / source
    walls = f"[{{file: {path}, curve: 1}}, {{file: {path}, curve: 2, angular_velocity: 100}}]"
    changes = (f"vesicles=[{{file: {path}, frame: 1}}]", f"flow={{type: walls, walls: {walls}}}")
    programs.run("simulate", config, *settings(*changes, "time.end=0.005"))
    first, second = (read_run(programs.folder / name) for name in ("first.h5", "run.h5"))
    assert np.abs(centroid(second.position[-1]) - centroid(first.position[-1])).max() < 1e-4


@pytest.mark.parametrize(
    ("name", "make"),
    [
        (
            "huge.npy",
            lambda: FILES["columns.npy"].replace(b"(80, 3), }" + 9 * b" ", b"(80000000000, 3), }"),
        ),
        ("line.csv", lambda: b"1," * 5_000_000),
        ("long.csv", lambda: b"1,2\n" * 200_000),
        ("own.yaml", lambda: b"a: " + b"[" * 5_000_000),
        ("own.yaml", lambda: b"[" + b"1," * 3_000_000),
        ("own.yaml", lambda: b" " * 9_000_000),
    ],
)
def test_past_a_limit_it_refuses_in_little_memory(programs, name, make):
    run = command(programs, name, None)
    (programs.folder / name).write_bytes(make())
    process = programs.start(*run)
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) == 2 and "limit" in process.stderr.read()
    assert usage.ru_maxrss < 250_000  # kB; it starts from that of the test's own process
