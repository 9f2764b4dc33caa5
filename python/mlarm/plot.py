"""Plots measurements of a run against time, a panel for each column of `analyze`."""

import argparse
import importlib.util
from pathlib import Path

from matplotlib.figure import Figure

from mlarm.columns import COLUMNS, TABLE_OF, draw_column, table_of
from mlarm.picture_command import picture_parser, write_picture
from mlarm.programs import ROOT, Table, read_table
from mlarm.run_file import read_run
from mlarm.space_file import space_kinds

__all__ = ["COLUMNS", "TABLE_OF", "draw_column", "main", "table_of", "write"]


def _read(options: argparse.Namespace, name: str) -> Table:
    """With the executable, unless the package has its compiled part."""
    if options.analyze or importlib.util.find_spec("mlarm._core") is None:
        return read_table(options.analyze or ROOT / "build/bin/analyze", name, options.run)
    from mlarm.runs import Run

    return {key: each.to_numpy(float) for key, each in Run(options.run).table(name).items()}


def _usual_columns(path: Path, kinds: list[str] | None) -> list[str]:
    if kinds is not None:
        return ["deformation", "angle"] if kinds else ["flow_rate"]
    run = read_run(path, slice(1))
    others = [*run.particles, *([] if run.tracers is None else ["tracers"])]
    return ["y", "angle"] if run.position.size or not others else [f"{others[0]}.{x}" for x in "xy"]


def write(options: argparse.Namespace, out: Path) -> None:
    kinds = space_kinds(options.run)
    usual = _usual_columns(options.run, kinds)
    columns = options.columns or usual
    tables = {name: _read(options, name) for name in {table_of(each, kinds) for each in columns}}
    figure = Figure(figsize=(7, 0.6 + 2 * len(columns)), layout="constrained")
    panels = figure.subplots(len(columns), sharex=True, squeeze=False)[:, 0]
    for panel, column in zip(panels, columns, strict=True):
        draw_column(panel, column, tables[table_of(column, kinds)])
    panels[-1].set_xlabel("time")
    figure.savefig(out, dpi=110)


def main() -> None:
    parser = picture_parser(__doc__, ".plot.png")
    parser.add_argument("columns", nargs="*", help="default: y and angle")
    parser.add_argument("--analyze", type=Path, help="the executable")
    write_picture(parser, write)


if __name__ == "__main__":
    main()
