import os
import re
import shutil
import subprocess
import sys

import pytest
from conftest import BIN, ROOT

from mlarm.run_file import read_run
from references import final

pytestmark = pytest.mark.skipif(BIN.parent.name != "build", reason="for the release preset")
FROM_DEBIAN = sys.prefix == "/usr" and shutil.which("dpkg-shlibdeps")
PROGRAMS = ("datagen", "pca", "train", "simulate", "analyze")


def call(*command, status=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def example_angle(folder, *options):
    """Builds and runs the example, and beside it a program written for the first release."""
    call("cmake", "-GNinja", "-S", ROOT / "tests/released/api", "-B", folder, *options)
    call("cmake", "--build", folder, "--parallel", str(len(os.sched_getaffinity(0))))
    assert "the released interface works" in call(folder / "program", folder)
    angle = float(call(folder / "shear/shear", folder / "shear.h5", cwd="/").split()[-2])
    assert float(call(folder / "example", cwd="/").split()[0]) == pytest.approx(angle, abs=0.03)
    assert len(read_run(folder / "shear.h5").time) == 5
    return angle


def run_second_releases_program(folder, prefix):
    source = ROOT / "tests/released/api2"
    call("cmake", "-GNinja", "-S", source, "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", folder)
    return call(folder / "program", folder)


def missing_functions(prefix):
    """Those of the first release that the libraries no longer define with the same arguments."""
    symbols = call("nm", "--demangle", "--defined-only", *prefix.glob("lib*/**/*.a"))
    string = "std::__cxx11::basic_string<char, std::char_traits<char>, std::allocator<char> >"
    symbols = re.sub(
        r"\[abi:cxx11\]|mlarm::|std::|__cxx11::", "", symbols.replace(string, "string")
    )
    symbols = symbols.replace("Domain::Solution", "Walls::Solution")  # two names of one type
    defined = {line.split(" ", 2)[-1] for line in symbols.splitlines()}
    return set((ROOT / "tests/released/api/functions.txt").read_text().splitlines()) - defined


def assert_stands_alone(prefix, folder):
    """Spoiling the installed data shows that nothing comes from the checkout."""
    data = prefix / "share/mlarm"
    for name in PROGRAMS:
        assert "Examples:" in call(prefix / "bin" / name, "--help")
        assert call(prefix / "bin" / name, "--version").startswith(f"{name} 0.")
    simulate = (prefix / "bin/simulate", data / "configs/reference/shear.yaml", "--overwrite")
    plot = (prefix / "bin/analyze", "plot", "run.h5", "--overwrite")
    call(*simulate, cwd=folder)
    call(*plot, cwd=folder)
    assert (folder / "run.plot.png").exists()
    (data / "python/mlarm/plot.py").write_text("print('the installed tool')")
    for network, options in (
        ("fast/traction", ()),
        ("block/inverse", ("--set=time.tolerance=1e-4",)),
    ):
        spoilt = data / f"models/{network}.pt"
        spoilt.write_text("spoilt")
        assert str(spoilt) in call(*simulate, *options, cwd=folder, status=2)
    assert "the installed tool" in call(*plot, cwd=folder)


def test_an_installation_can_be_moved_and_built_against(tmp_path):
    call("cmake", "--install", BIN.parent, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved here")
    angle = example_angle(tmp_path / "example", f"-DCMAKE_PREFIX_PATH={prefix}")
    assert angle == pytest.approx(final("viscous_tank_treading", "angle"), abs=0.1)
    assert missing_functions(prefix) == set()
    assert "the released interface works" in run_second_releases_program(tmp_path / "api2", prefix)
    assert_stands_alone(prefix, tmp_path)
    assert "moved here" in call(tmp_path / "example/shear/shear", status=1)


@pytest.mark.skipif(not FROM_DEBIAN, reason="the libraries are not Debian's")
def test_the_debian_package_has_all_that_it_needs(tmp_path):
    call("cpack", "-B", tmp_path, cwd=BIN.parent)
    (package,) = tmp_path.glob("*.deb")
    needs = call("dpkg-deb", "--field", package, "Depends")
    assert all(name in needs for name in ("libmatio", "libtorch", "libhdf5", "python3-matplotlib"))
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    assert_stands_alone(tmp_path / "root/usr", tmp_path)


def test_another_project_fetches_the_solver_from_git(tmp_path):
    source = tmp_path / "mlarm"
    folders = (
        "apps cmake datagen include inference libs models/block models/fast simulation training"
    )
    for name in folders.split():
        shutil.copytree(ROOT / name, source / name)
    shutil.copy(ROOT / "CMakeLists.txt", source)
    git = ("git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost")
    for arguments in (["init", "--initial-branch=main"], ["add", "."], ["commit", "--message=All"]):
        call(*git, *arguments)
    unoptimised = "-DCMAKE_BUILD_TYPE=None"  # it compiles in half the time
    angle = example_angle(tmp_path / "example", f"-DMLARM_URL={source.as_uri()}", unoptimised)
    assert angle == pytest.approx(final("viscous_tank_treading", "angle"), abs=0.1)


def test_without_apt_the_install_script_uses_conda_or_says_what_to_do(tmp_path):
    for tool in ("bash", "awk", "cat", "dirname", "ls", "mkdir", "rm", "sort"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    environment = {"PATH": str(tmp_path), "MLARM_CONDA_PREFIX": str(tmp_path / "environment")}
    install = ROOT / "scripts/install.sh"
    assert "Install micromamba" in call(install, "simulate", env=environment, status=1)
    (tmp_path / "conda").write_text('#!/bin/sh\necho "called with $*"\n')
    (tmp_path / "conda").chmod(0o755)
    for group, has_torch in (("simulate", False), ("test", True)):
        request = call(install, group, env=environment).partition("called with create")[2]
        assert "libmatio" in request and ("torch" in request) == has_torch
