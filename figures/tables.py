"""Runs the executables, and reads the tables of `analyze`."""

import io
import subprocess
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from run_file import Reals

ROOT = Path(__file__).resolve().parent.parent
Table = dict[str, Reals]  # by column; an empty cell is NaN


def output_of(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise ValueError(done.stderr.strip().rpartition("\n")[2] or f"{command[0]} was killed")
    return done.stdout


def read_table(analyze: Path, name: str, run: Path, *options: str) -> Table:
    header, _, rows = output_of(analyze, name, run.absolute(), *options).partition("\n")
    if not rows:
        raise ValueError(f"{run} has no {name}")
    values = np.genfromtxt(io.StringIO(rows), delimiter=",", ndmin=2)
    return dict(zip(header.split(","), values.T, strict=True))


def kept_run(programs: Path, config: Path, out: Path, settings: Iterable[str] = ()) -> Path:
    """Makes a run on one thread, or finishes it, or finds it finished."""
    options = [f"--set={setting}" for setting in settings]
    output_of(programs / "simulate", config, f"--out={out}", "--resume", "--threads=1", *options)
    return out
