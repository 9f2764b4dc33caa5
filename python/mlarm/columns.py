"""The columns of the tables that can be plotted against time."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from mlarm.errors import InputError
from mlarm.programs import Table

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


def table_of(column: str, space_kinds: Sequence[str] | None = None) -> str:
    """The table that has a column. One may also be named with its table, as in drops.area.

    A run in three dimensions has the same columns for each of its kinds, and the first kind serves.
    """
    if "." in column:
        return column.partition(".")[0]
    if column == "second_normal_stress_difference":
        return "viscosity"
    if (
        space_kinds is not None
        and column.endswith("_z")
        and column[:-1] + "x" in COLUMNS["flow"].split()
    ):
        return "flow"
    is_shared = TABLE_OF.get(column) in ("viscosity", "flow", "haematocrit")
    if space_kinds and not is_shared and column != "migration_velocity":
        return space_kinds[0]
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
