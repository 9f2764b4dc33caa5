"""Plots measurements of a run against time, a panel for each column of `analyze`."""

import argparse
import importlib.util
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mlarm.errors import InputError
from mlarm.picture_command import picture_parser, write_picture
from mlarm.programs import ROOT, Table, read_table
from mlarm.run_file import read_run

COLUMNS = {
    "motion": "x y angle tank_treading_phase velocity_x velocity_y migration_velocity",
    "vesicles": "area perimeter bending_energy tank_treading_speed",
    "walls": "force_x force_y torque",
    "viscosity": "effective_viscosity relative_viscosity intrinsic_viscosity "
    "normal_stress_difference",
    "flow": "pressure_drop flow_rate pressure_drop_x pressure_drop_y "
    "mean_velocity_x mean_velocity_y",
    "haematocrit": "tube_haematocrit discharge_haematocrit",
}
TABLE_OF = {column: name for name, columns in COLUMNS.items() for column in columns.split()}
MOST_IN_LEGEND = 8


def table_of(column: str) -> str:
    """The table that has a column. One may also be named with its table, as in drops.area."""
    if "." in column:
        return column.partition(".")[0]
    if column not in TABLE_OF:
        choices = f"{', '.join(TABLE_OF)}, and such as rigid_bodies.x"
        raise InputError(f"no column '{column}'; the choices are: {choices}")
    return TABLE_OF[column]


def draw_column(axes: Axes, title: str, table: Table) -> None:
    column = title.rpartition(".")[2]
    if column not in table or "time" not in table or np.isnan(table[column]).all():
        raise InputError(f"the run has no {title}")
    kind = next((name for name in ("wall", "number") if name in table), "vesicle")
    numbers = np.unique(table.get(kind, [0]))
    lines = axes.plot(table["time"][:: len(numbers)], table[column].reshape(-1, len(numbers)))
    if 1 < len(numbers) <= MOST_IN_LEGEND:
        names = [f"{number:.0f}" for number in numbers]
        axes.legend(lines, names, title=kind, fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    axes.set_ylabel(title.replace("_", " ").replace(".", ": "))


def _read(options: argparse.Namespace, name: str) -> Table:
    """With the executable, unless the package has its compiled part."""
    if options.analyze or importlib.util.find_spec("mlarm._core") is None:
        return read_table(options.analyze or ROOT / "build/bin/analyze", name, options.run)
    from mlarm.runs import Run

    return {key: each.to_numpy(float) for key, each in Run(options.run).table(name).items()}


def write(options: argparse.Namespace, out: Path) -> None:
    run = read_run(options.run, slice(1))
    others = [*run.particles, *([] if run.tracers is None else ["tracers"])]
    usual = (
        ["y", "angle"] if run.position.size or not others else [f"{others[0]}.{x}" for x in "xy"]
    )
    columns = options.columns or usual
    tables = {name: _read(options, name) for name in set(map(table_of, columns))}
    figure = Figure(figsize=(7, 0.6 + 2 * len(columns)), layout="constrained")
    panels = figure.subplots(len(columns), sharex=True, squeeze=False)[:, 0]
    for panel, column in zip(panels, columns, strict=True):
        draw_column(panel, column, tables[table_of(column)])
    panels[-1].set_xlabel("time")
    figure.savefig(out, dpi=110)


def main() -> None:
    parser = picture_parser(__doc__, ".plot.png")
    parser.add_argument("columns", nargs="*", help="default: y and angle")
    parser.add_argument("--analyze", type=Path, help="the executable")
    write_picture(parser, write)


if __name__ == "__main__":
    main()
