import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import yaml

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("MLARM_BIN", ROOT / "build/bin"))


def settings(*assignments):
    return [f"--set={assignment}" for assignment in assignments]


class Programs:
    """Runs the built executables in a folder of the test's own."""

    configs = ROOT / "configs"
    models = ROOT / "models"
    figures = ROOT / "figures"

    def __init__(self, folder):
        self.folder = folder

    def start(self, name, *arguments, threads=1, launcher=()):
        program = BIN / name
        return subprocess.Popen(
            [*launcher, program, *map(str, arguments), f"--threads={threads}"],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, *command, **options):
        process = self.start(*command, **options)
        out, err = process.communicate(timeout=600)
        assert process.returncode == 0, err
        return out

    def simulate(self, config, out="run.h5", *options, threads=1):
        """Runs a config that is given as a dictionary, and holds it to give no warning. With
        `--verify`, the verdict must hold too."""
        (self.folder / "case.yaml").write_text(yaml.safe_dump(config))
        process = self.start("simulate", "case.yaml", f"--out={out}", *options, threads=threads)
        printed, err = process.communicate(timeout=600)
        assert process.returncode == 0 and "warning" not in err, err
        assert "--verify" not in options or "\nverify: holds" in printed, printed
        return self.folder / out

    def refuse_config(self, config):
        (self.folder / "case.yaml").write_text(yaml.safe_dump(config))
        return self.refuse("simulate", "case.yaml")

    def means(self, *command):
        """The mean and standard error of each quantity of a table."""
        lines = self.run("analyze", *command, "--mean").splitlines()[1:]
        rows = (line.split(",") for line in lines)
        return {row[0]: [float(cell or "nan") for cell in row[1:3]] for row in rows}

    def table(self, *command):
        lines = self.run("analyze", *command).splitlines()
        return np.atleast_1d(np.genfromtxt(lines, delimiter=",", names=True))

    def refuse(self, *command):
        process = self.start(*command)
        _, err = process.communicate(timeout=600)
        assert process.returncode == 2, err
        return err

    def signal_when(self, ready, number, *command):
        process = self.start(*command)
        while not ready():
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.005)
        process.send_signal(number)
        process.communicate()
        assert process.returncode != 0


@pytest.fixture
def programs(tmp_path):
    return Programs(tmp_path)


@pytest.fixture(scope="module")
def smoke(tmp_path_factory):
    """A folder with the smoke data set and its basis, at their default paths."""
    programs = Programs(tmp_path_factory.mktemp("smoke"))
    programs.run("datagen", programs.configs / "datagen/smoke.yaml", threads=2)
    assert "% of the energy" in programs.run("pca")
    return programs
