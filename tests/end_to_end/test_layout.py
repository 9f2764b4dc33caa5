import re
import shutil
import subprocess
import sys

import pytest
from conftest import ROOT


def faults_in(checkout):
    command = [sys.executable, ROOT / "scripts/check_layout.py", checkout]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode == 0) == (done.stderr == "")
    return done.stderr


def test_the_code_keeps_the_layout():
    assert faults_in(ROOT) == ""


@pytest.mark.parametrize(
    ("name", "text", "fault"),
    [
        ("libs/stokes/new.cpp", '#include "problem/flows.hpp"', "is not below libs/stokes"),
        ("libs/stepping/new.cpp", '#include "storage/files.hpp"', "must not use storage"),
        ("simulation/new.cpp", '#include "io/files.hpp"', "in none of the folders"),
        ("libs/problem/new.hpp", "#pragma once", "or else marked"),
        ("libs/marching/new.cpp", '#include "geometry/curve.hpp"', "is not below libs/marching"),
        ("libs/loop/new.cpp", '#include "state/state.hpp"', "is not below libs/loop"),
        ("libs/particle/new.cpp", '#include "vesicle/membrane.hpp"', "is not below libs/particle"),
        ("libs/stepping/new.cpp", '#include "stepping/fixed_step/operators.hpp"', "is not below"),
        ("tests/loop/new_test.cpp", '#include "geometry/curve.hpp"', "above the loop"),
        ("python/mlarm/columns.py", "def late():\n    from mlarm.plot import main", "each other"),
        ("libs/new/new.cpp", "", "has no place"),
    ],
)
def test_a_breach_of_the_layout_is_found(tmp_path, name, text, fault):
    for folder in ("cmake", "include", "libs", "simulation", "inference", "python", "tests"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text(text)
    (line,) = faults_in(tmp_path).splitlines()
    assert line.startswith(name.removesuffix("/columns.py")) and fault in line


@pytest.mark.parametrize(
    "name",
    [
        "accuracy",
        "error_cost",
        "examples",
        "movie",
        "phase_diagram",
        "plot",
        "reproduce",
        "snapshot",
    ],
)
def test_a_released_script_still_runs_from_its_old_place(name):
    command = [sys.executable, "-B", ROOT / f"figures/{name}.py", "--help"]
    assert subprocess.check_output(command, text=True).startswith(f"usage: {name}.py")


def test_released_modules_are_still_imported_from_their_old_place():
    script = (
        "from run_file import read_run; from tables import kept_run; "
        "from couette import crossings; from paper.runs import Workshop; "
        "print(read_run.__module__)"
    )
    command = [sys.executable, "-B", "-c", script]
    assert subprocess.check_output(command, cwd=ROOT / "figures", text=True) == "mlarm.run_file\n"


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *ROOT.glob("docs/*.md")], ids=lambda page: page.name
)
def test_every_link_of_the_manual_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#: ]*)#?([\w-]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in titles
            ]
