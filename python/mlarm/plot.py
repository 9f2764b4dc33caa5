"""Plots measurements of a run against time, a panel for each column of `analyze`."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from mlarm.picture_command import picture_parser, write_picture
from mlarm.programs import ROOT, read_table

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
    columns = options.columns or ["y", "angle"]
    for column in columns:
        if column not in TABLE_OF:
            raise ValueError(f"no column '{column}'; the choices are: {', '.join(TABLE_OF)}")
    needed = {TABLE_OF[column] for column in columns}
    tables = {name: read_table(options.analyze, name, options.run) for name in needed}
    figure = Figure(figsize=(7, 0.6 + 2 * len(columns)), layout="constrained")
    panels = figure.subplots(len(columns), sharex=True, squeeze=False)[:, 0]
    for panel, column in zip(panels, columns, strict=True):
        table = tables[TABLE_OF[column]]
        if column not in table or np.isnan(table[column]).all():
            raise ValueError(f"{options.run} has no {column}")
        kind = "wall" if "wall" in table else "vesicle"
        numbers = np.unique(table.get(kind, [0]))
        lines = panel.plot(table["time"][:: len(numbers)], table[column].reshape(-1, len(numbers)))
        if 1 < len(numbers) <= MOST_IN_LEGEND:
            names = [f"{number:.0f}" for number in numbers]
            panel.legend(
                lines, names, title=kind, fontsize=8, loc="upper left", bbox_to_anchor=(1, 1)
            )
        panel.set_ylabel(column.replace("_", " "))
    panels[-1].set_xlabel("time")
    figure.savefig(out, dpi=110)


def main() -> None:
    parser = picture_parser(__doc__, ".plot.png")
    parser.add_argument("columns", nargs="*", help="default: y and angle")
    parser.add_argument("--analyze", type=Path, default=ROOT / "build/bin/analyze")
    write_picture(parser, write)


if __name__ == "__main__":
    main()
