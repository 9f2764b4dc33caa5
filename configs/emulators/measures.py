"""What the shipped emulators measure. scripts/make_emulators.sh has the commands that make them."""

from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import curve_fit

from mlarm.runs import Run

RELEASE = 2.0  # the time at which the tweezers let go


def tweezers(run: Run) -> dict[str, float]:
    last = run.table("red_cells", start=run.time[-1]).iloc[0]
    return {"length": last["extent_x"], "width": last["extent_y"]}


def _last_half_turn(run: Run) -> tuple[float, Any]:
    """Its duration, and a function that gives a column's mean over it. The cell swings once in
    each half turn of its membrane."""
    table = run.table("red_cells").eval(
        "index_ = (semi_axis_long - semi_axis_depth) / (semi_axis_long + semi_axis_depth)"
    )
    time = table["time"].to_numpy()
    turns = cumulative_trapezoid(table["tank_treading_frequency"], time, initial=0)
    if np.ptp(table["angle"]) > 135 or turns[-1] < 0.5:
        raise ValueError("the cell does not tank-tread")
    times = np.linspace(np.interp(turns[-1] - 0.5, turns, time), time[-1], 1000)
    return times[-1] - times[0], lambda column: np.interp(times, time, table[column]).mean()


def tank_treading(run: Run) -> dict[str, float]:
    """The frequency counts whole turns of the membrane, and the tilt is in degrees."""
    duration, mean = _last_half_turn(run)
    rate = run.config["flow"]["stress"] / run.config["fluid"]["viscosity"]
    return {"frequency_over_rate": 0.5 / duration / rate, "tilt": mean("angle")}


def ektacytometry(run: Run) -> dict[str, float]:
    return {"elongation_index": _last_half_turn(run)[1]("index_")}


def relaxation(run: Run) -> dict[str, float]:
    """The time in which (r − r∞)/(r + r∞) falls by e, for the ratio r of length to width."""

    def ratio(time: Any, start: float, final: float, tau: float) -> Any:
        return final * (1 + start * np.exp(-time / tau)) / (1 - start * np.exp(-time / tau))

    table = run.table("red_cells", start=RELEASE)
    found = table["extent_x"] / table["extent_y"]
    bounds = ([0, 0.5, 0.01], [0.9, 2, 1])  # without them, the fit can slide to a time of 0
    fitted = curve_fit(ratio, table["time"] - RELEASE, found, (0.3, 1, 0.1), bounds=bounds)[0]
    return {"relaxation_time": fitted[2]}
