"""Installs the Python package in both ways, and tests it outside the checkout."""

import email
import os
import re
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from conftest import BIN, ROOT

CELL = """
import mlarm
config = {"vesicles": [{"center": [0, 0]}], "flow": {"type": "shear", "rate": 500}}
run = mlarm.simulate(config | {"time": {"end": 0.03}}, progress=False)
assert run.position.shape[:2] == (101, 1)
"""


def call(*command, cwd, status=0, **variables):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("MLARM_D", "PYTHONP"))}
    done = subprocess.run(
        command,
        cwd=cwd,
        env=environment | {k: str(v) for k, v in variables.items()},
        capture_output=True,
        text=True,
    )
    assert done.returncode == status, (done.stdout + done.stderr)[-6000:]
    return done.stdout + done.stderr


def fresh_python(folder):
    call(sys.executable, "-m", "venv", folder / "venv", cwd=folder)
    return folder / "venv/bin/python"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(ROOT / "scripts/wheel.sh", folder, cwd=folder, PYTHON=sys.executable)
    (built,) = folder.glob("mlarm-*manylinux*.whl")
    return built


@pytest.fixture(scope="module")
def python(wheel):
    python = fresh_python(wheel.parent)
    packages = (f"{wheel}[dask,design]", "pytest", "resvg-py", "threadpoolctl")
    call(python, "-m", "pip", "install", "--quiet", "--no-compile", *packages, cwd=wheel.parent)
    return python


def test_the_package(python, tmp_path):
    shutil.copytree(ROOT / "tests/package", tmp_path / "tests")
    call(python, "-m", "pytest", "-q", "--tb=short", "tests", cwd=tmp_path, MLARM_BIN=BIN)


def test_a_script_for_the_released_package_runs(python, tmp_path):
    script = ROOT / "tests/released/api2/script.py"
    assert "the released package works" in call(python, script, cwd=tmp_path, MPLBACKEND="agg")


@pytest.mark.parametrize("results_kept", [True, False])
def test_a_released_sweep_folder_is_taken_up(python, tmp_path, results_kept):
    released = ROOT / "tests/released/version2"
    shutil.copytree(released / "sweep", tmp_path / "sweep")
    for name in ("cell.yaml", "sweep.py"):
        shutil.copy(released / name, tmp_path)
    for record in [] if results_kept else tmp_path.glob("sweep/*.json"):
        record.unlink()
    found, expected = (
        np.genfromtxt(text.splitlines()[-2:], delimiter=",", usecols=range(4))
        for text in (call(python, "sweep.py", cwd=tmp_path), (released / "sweep.csv").read_text())
    )
    assert found == pytest.approx(expected, rel=1e-9)  # a new run would differ by more
    assert len(list(tmp_path.glob("sweep/*.h5"))) == 2


def test_the_wheel_takes_only_the_c_and_cpp_runtimes_from_the_system(python, tmp_path):
    maps = "print(open('/proc/self/maps').read())"
    before, after = (
        set(re.findall(r"/\S+\.so\S*", call(python, "-c", f"{code}\n{maps}", cwd=tmp_path)))
        for code in ("import numpy, h5py, hashlib, ssl, bz2, lzma, subprocess, tempfile", CELL)
    )
    loaded = {name for name in after - before if "/lib-dynload/" not in name}
    assert any("libopenblas" in name for name in loaded)
    foreign = {
        os.path.basename(name) for name in loaded if not name.startswith(str(python.parents[1]))
    }
    assert all(
        name.startswith(("libstdc++", "libgcc_s", "libresolv", "libmvec")) for name in foreign
    ), foreign


def test_the_wheel_has_the_licence_of_each_library_and_states_its_terms(wheel):
    archive = zipfile.ZipFile(wheel)
    info = f"mlarm-{wheel.name.split('-')[1]}.dist-info"
    metadata = email.message_from_bytes(archive.read(f"{info}/METADATA"))
    texts = {
        name: archive.read(f"{info}/licenses/{name}") for name in metadata.get_all("License-File")
    }
    terms = metadata["License-Expression"]
    assert all(each in terms for each in ("BSD-3-Clause", "GPL-3.0-or-later", "MPL-2.0"))
    assert "unknown" not in terms and all(len(text) > 100 for text in texts.values())
    assert {"nanobind", "robin-map"} <= {name.partition("/")[0] for name in texts}

    listed = re.findall(r"^(\S+): .*\n  (.*)\n  source: ", texts["NOTICE"].decode(), re.MULTILINE)
    owners = {library: package for package, held in listed for library in held.split(", ")}
    bundled = [name.partition("/")[2] for name in archive.namelist() if ".libs/lib" in name]
    for library in (name for name in bundled if not name.startswith("libmlarm")):
        own = b"".join(
            text for name, text in texts.items() if name.startswith(owners[library] + "/")
        )
        assert re.search(rb"(?i)copyright|licen[sc]e", own), library
        assert "fftw" not in library or b"TERMS AND CONDITIONS FOR COPYING" in own
    others = [name for name in bundled if not re.match("lib(assimp|draco|minizip)-", name)]
    assert "apt-get" not in texts["NOTICE"].decode() or 10 < len(others) <= 16, bundled


@pytest.mark.parametrize("torch_first", [True, False])
def test_it_lives_in_one_process_with_torch(wheel, tmp_path, torch_first):
    zipfile.ZipFile(wheel).extractall(tmp_path)
    torch = "import torch, h5py\ntorch.set_num_threads(3)\n"
    check = "assert torch.get_num_threads() == 3 and torch.linalg.det(2 * torch.eye(3)) == 8"
    code = (torch + CELL if torch_first else CELL + torch + CELL) + check
    call(sys.executable, "-c", code, cwd=tmp_path)


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_manuals_code_runs(python, tmp_path, page):
    code = "".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    shutil.copy(ROOT / "configs/examples/fork.svg", tmp_path)
    shutil.copytree(ROOT / "configs/examples", tmp_path / "configs/examples")
    check = "\nassert 'table' not in dir() or table['error'].isna().all()"
    check += "\nassert [round(x, 1) for x in result.values.values()] == [4.7, 0.4]"
    call(python, "-W", "error::UserWarning", "-c", code + check, cwd=tmp_path, MPLBACKEND="agg")
    assert list(tmp_path.glob("*.png"))


def run_shell_blocks(page, python, folder, **variables):
    script = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    path = f"{python.parent}:{os.environ['PATH']}"
    return call("bash", "-exc", script, cwd=folder, PATH=path, **variables)


def test_the_tutorials_commands_run(python, tmp_path):
    for name in ("fork.svg", "drawn_channel.yaml", "drawn_channel.csv"):
        shutil.copy(ROOT / "configs/examples" / name, tmp_path)
    assert "\nverify: holds" in run_shell_blocks("docs/tutorial.md", python, tmp_path)
    made = "fork.outlines.png run.check.png run.png run.plot.png paths.csv".split()
    assert all((tmp_path / name).stat().st_size > 0 for name in made)


def test_the_design_example_runs_and_goes_on(python, tmp_path):
    command = (python, ROOT / "examples/design/pillars.py", "--designs=20", "--columns=1")
    first = call(*command, cwd=tmp_path)
    assert first.splitlines()[1:] == call(*command, cwd=tmp_path).splitlines()[1:]
    assert (tmp_path / "out/design/pillars.png").exists()


def test_pip_installs_from_git_and_names_a_missing_package(wheel, tmp_path):
    source = tmp_path / "source"
    for name in ["apps", "cmake", "include", "inference", "libs", "models", "python", "simulation"]:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml"):
        shutil.copy(ROOT / name, source)
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@localhost")
    for words in (["init", "--initial-branch=main"], ["add", "."], ["commit", "--message=All"]):
        call(*git, *words, cwd=source)
    python = fresh_python(tmp_path)
    install = (python, "-m", "pip", "install", "--no-compile", f"git+{source.as_uri()}")
    lacking = "-DMLARM_HEADERS_OF_fftw=OFF"  # as if the search had failed
    assert "apt install libfftw3-dev" in call(*install, cwd=tmp_path, status=1, CMAKE_ARGS=lacking)
    # With this folder, the compiler's cache serves from the build of the wheel.
    call(*install, "--config-settings=build-dir=build-wheel", cwd=tmp_path, TMPDIR=tmp_path)
    run_shell_blocks("README.md", python, source, SKBUILD_BUILD_DIR="build-wheel", TMPDIR=tmp_path)
    shutil.rmtree(source)
    call(python, "-c", CELL, cwd=tmp_path)
    assert "convert" in call(python.with_name("mlarm"), "--help", cwd=tmp_path)
