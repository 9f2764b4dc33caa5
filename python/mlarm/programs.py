"""Runs the executables, and reads the tables of `analyze`."""

import io
import subprocess
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from mlarm.run_file import Reals

ROOT = Path(__file__).resolve().parents[2]  # the checkout, or share/mlarm of an installation
Table = dict[str, Reals]  # by column; an empty cell is NaN


class ProgramError(ValueError):
    """An executable has failed. The message is its last line of errors."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


def output_of(*command: str | Path) -> str:
    """Runs an executable, without a shell, and returns what it prints."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        message = done.stderr.strip().rpartition("\n")[2] or f"{command[0]} was killed"
        raise ProgramError(message, done.returncode)
    return done.stdout


def read_table(analyze: Path, name: str, run: Path, *options: str) -> Table:
    header, _, rows = output_of(analyze, name, run.absolute(), *options).partition("\n")
    if not rows:
        raise ValueError(f"{run} has no {name}")
    values = np.genfromtxt(io.StringIO(rows), delimiter=",", ndmin=2)
    return dict(zip(header.split(","), values.T, strict=True))


def resume_run(
    programs: Path, config: Path, out: Path, settings: Iterable[str], *options: str
) -> str:
    """Makes a run on one thread, or finishes it, or finds it finished. Returns its summary."""
    changes = [f"--set={setting}" for setting in settings]
    command = (programs / "simulate", config, f"--out={out}", "--resume", "--threads=1")
    return output_of(*command, *changes, *options)


def kept_run(programs: Path, config: Path, out: Path, settings: Iterable[str] = ()) -> Path:
    """Like `resume_run`, but returns the run file."""
    resume_run(programs, config, out, settings)
    return out
