"""These tests need the installed package. tests/end_to_end/test_package.py installs it for them."""

import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = Path(sys.executable).parent / "mlarm"
CELL = {
    "vesicles": [{"center": [0, 0]}],
    "flow": {"type": "shear", "rate": 500},
    "time": {"end": 0.01, "save_every": 0.001},
}
CROWD = {
    "vesicles": [{"fill": {"count": 60}}],
    "flow": {"type": "couette", "inner_radius": 1, "outer_radius": 2.2, "angular_velocity": 100},
    "time": {"end": 100, "save_every": 0.01},
}


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


def command(*words, status=0):
    done = subprocess.run([COMMAND, *map(str, words)], capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr
