"""What the tests of three dimensions share."""

import numpy as np

SHEAR = {"type": "shear", "rate": 1}
STILL = {"type": "quiescent"}
KINDS = ("red_cells", "capsules", "vesicles", "drops", "rigid_bodies")
SEMI_AXES = ("semi_axis_long", "semi_axis_short", "semi_axis_depth")


def config_of(flow, end, tolerance=1e-3, every=None, **rest):
    time = {"end": end, "tolerance": tolerance, "save_every": every or end}
    return {"dimension": 3, "flow": flow, "time": time, **rest}


def table_of(programs, *arguments, **keys):
    """Runs a config, which must not warn, and gives the table of its first kind."""
    programs.simulate(config_of(*arguments, **keys), "run.h5", "--overwrite")
    return programs.table(next(kind for kind in KINDS if kind in keys), "run.h5")


def row_at(table, time):
    return table[np.isclose(table["time"], time)][0]
