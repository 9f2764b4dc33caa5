"""`mlarm sweep`."""

import argparse
import functools
import runpy
import sys
import zlib
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import yaml

from mlarm.columns import table_of
from mlarm.csv_output import write_table
from mlarm.errors import InputError
from mlarm.picture_command import check_output
from mlarm.runs import Run
from mlarm.sweeping.inputs import Inputs
from mlarm.sweeps import Measure, sweep
from mlarm.yaml_text import parse, parse_as_words


def measure_columns(columns: list[str], start: float | None, run: Run) -> dict[str, float]:
    """Means over the particles, at the last frame or over the frames from `start` on."""
    first = run.time[-1] if start is None else start

    @functools.cache
    def means(table: str) -> Any:
        if table in ("viscosity", "flow", "haematocrit"):  # their ratios need means of their own
            return run.table(table, start=first, mean=True)["mean"]
        return run.table(table, start=first).mean(numeric_only=True)

    return {
        name: means(table_of(name, run.space_kinds))[name.rpartition(".")[2]] for name in columns
    }


def measure_by_script(script: str, name: str, digest: int, run: Run) -> Any:
    """`digest` only tells the versions of a script apart."""
    return runpy.run_path(script)[name](run)


def add_running_options(parser: argparse.ArgumentParser) -> None:
    """Those that `measure_of` and `client_of` read, and the folder."""
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--measure", nargs="+", metavar="COLUMN", help="as for 'analyze plot'")
    what.add_argument("--function", metavar="FILE.py:NAME", help="from a run to a dictionary")
    parser.add_argument("--from", dest="start", type=float, help="take means from this time on")
    parser.add_argument("--folder", type=Path, help="keeps the cases, to go on after a kill")
    parser.add_argument("--scheduler", help="the address of a Dask scheduler")


def client_of(options: argparse.Namespace) -> AbstractContextManager[Any]:
    if not options.scheduler:
        return nullcontext()
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("--scheduler: needs Dask: pip install distributed") from error
    client: AbstractContextManager[Any] = Client(options.scheduler)
    return client


def measure_of(options: argparse.Namespace) -> Measure:
    if options.function:
        script, _, name = options.function.rpartition(":")
        if not Path(script).is_file() or name not in runpy.run_path(script):
            raise InputError(f"--function: '{options.function}' names no function in a file")
        digest = zlib.crc32(Path(script).read_bytes())
        return functools.partial(measure_by_script, str(Path(script).absolute()), name, digest)
    for column in () if Inputs(options.config).has_three_dimensions else options.measure:
        table_of(column)
    return functools.partial(measure_columns, options.measure, options.start)


def _values(assignments: list[str]) -> dict[str, list[Any]]:
    values: dict[str, list[Any]] = {}
    for assignment in assignments:
        key, _, text = assignment.partition("=")
        try:
            is_name = key.rpartition(".")[2] in ("file", "layer", "variable", "model")
            given = (parse_as_words if is_name else parse)(f"[{text}]")
        except yaml.YAMLError as error:
            raise InputError(f"--vary {key}: '{text}' is no list of values") from error
        if not given:
            raise InputError(f"--vary {key}: needs values, as in {key}=1,2,3")
        values.setdefault(key, []).extend(given)
    return values


def sweep_command(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "mlarm sweep",
        description="Runs a config for every combination of some values, and writes a CSV table.",
        epilog="Example: mlarm sweep cell.yaml --vary flow.rate=100,200,400 --measure angle",
    )
    parser.add_argument("config", type=Path)
    parser.add_argument("--vary", action="append", required=True, metavar="KEY=A,B,…")
    add_running_options(parser)
    parser.add_argument("--out", type=Path, help="default: standard output")
    parser.add_argument("--overwrite", action="store_true", help="replace an existing table")
    parser.add_argument("--strict", action="store_true", help="exit 3 if a case has warned")
    options = parser.parse_args(words)
    if options.out:
        check_output(options.out, options.config, options.overwrite)
    with client_of(options) as client:
        values = _values(options.vary)
        table = sweep(options.config, values, measure_of(options), client, folder=options.folder)
    write_table(table, options.out)
    for column, verb in (("warnings", "warned"), ("error", "failed")):
        if count := table[column].count():
            print(
                f"{count} of {len(table)} cases {verb}; see the column '{column}'", file=sys.stderr
            )
    if table["error"].count():
        return 1
    return 3 if options.strict and table["warnings"].count() else 0
