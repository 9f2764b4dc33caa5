"""Plots measurements of a run against time, a panel for each column of `analyze`."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from mlarm.picture_command import picture_parser, write_picture
from mlarm.programs import ROOT, read_table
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


def write(options: argparse.Namespace, out: Path) -> None:
    run = read_run(options.run, slice(1))
    others = [*run.particles, *([] if run.tracers is None else ["tracers"])]
    usual = (
        ["y", "angle"] if run.position.size or not others else [f"{others[0]}.{x}" for x in "xy"]
    )
    columns = options.columns or usual
    table_of = TABLE_OF | {
        name: name.split(".")[0] for name in columns if name.split(".")[0] in others
    }
    for column in columns:
        if column not in table_of:
            choices = ", ".join([*TABLE_OF, *(f"{kind}.x" for kind in others)])
            raise ValueError(f"no column '{column}'; the choices are: {choices}")
    needed = {table_of[column] for column in columns}
    tables = {name: read_table(options.analyze, name, options.run) for name in needed}
    figure = Figure(figsize=(7, 0.6 + 2 * len(columns)), layout="constrained")
    panels = figure.subplots(len(columns), sharex=True, squeeze=False)[:, 0]
    for panel, title in zip(panels, columns, strict=True):
        table, column = tables[table_of[title]], title.rpartition(".")[2]
        if column not in table or np.isnan(table[column]).all():
            raise ValueError(f"{options.run} has no {title}")
        kind = next((name for name in ("wall", "number") if name in table), "vesicle")
        numbers = np.unique(table.get(kind, [0]))
        lines = panel.plot(table["time"][:: len(numbers)], table[column].reshape(-1, len(numbers)))
        if 1 < len(numbers) <= MOST_IN_LEGEND:
            names = [f"{number:.0f}" for number in numbers]
            panel.legend(
                lines, names, title=kind, fontsize=8, loc="upper left", bbox_to_anchor=(1, 1)
            )
        panel.set_ylabel(title.replace("_", " ").replace(".", ": "))
    panels[-1].set_xlabel("time")
    figure.savefig(out, dpi=110)


def main() -> None:
    parser = picture_parser(__doc__, ".plot.png")
    parser.add_argument("columns", nargs="*", help="default: y and angle")
    parser.add_argument("--analyze", type=Path, default=ROOT / "build/bin/analyze")
    write_picture(parser, write)


if __name__ == "__main__":
    main()
