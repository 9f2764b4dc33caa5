"""Sets the default red cell beside measurements on healthy human cells, in one figure.

Only the viscosities and the forces follow each experiment. The numbers were read from the papers'
figures by the authors of the repository cselab/tRBC-UQ, who also had the frequencies from
T. M. Fischer.
"""

import argparse
import functools
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.optimize import curve_fit

from mlarm.programs import ROOT, Table, read_table
from trials import Config, Trials

# The bound of a tolerance grows with the strain, so a long run would end at a low degree.
TOLERANCE, DEGREE = 3e-3, 19
ROOM_TEMPERATURE = 10e-3  # the viscosity inside the cell, in Pa·s

TILT_VISCOSITIES = (0.0239, 0.104)
# Hochmuth, Worthy and Evans 1979: length over width of four released cells, every 0.05 s.
RELAXATION = [
    [2.00, 1.59, 1.39, 1.31, 1.24, 1.18, 1.16, 1.13, 1.11],
    [2.19, 1.74, 1.52, 1.42, 1.36, 1.29, 1.25, 1.25, 1.22],
    [1.94, 1.66, 1.53, 1.41, 1.34, 1.31, 1.26, 1.24, 1.22],
    [2.00, 1.67, 1.51, 1.36, 1.27, 1.22, 1.16, 1.15, 1.13],
]
HOLD = 1.0  # seconds for which each force is held
FORCES: list[float] = [0, 16, 31, 48, 68, 88, 130, 193]
RELEASED_FORCE = 80  # it makes the cell twice as long as wide


def _measured(name: str) -> Any:
    lines = (ROOT / "configs/examples" / name).read_text().splitlines()
    rows = [line for line in lines if not line.startswith("#")]
    return np.genfromtxt(rows, delimiter=",", names=True, dtype=None, encoding="utf-8")


def _config(cell: Config, viscosity: float, flow: Config, end: float, frames: int) -> Config:
    return {
        "dimension": 3,
        "fluid": {"viscosity": viscosity},
        "red_cells": [cell | {"inner_viscosity": ROOM_TEMPERATURE}],
        "flow": flow,
        "time": {"end": end, "save_every": end / frames},
        "numerics": {"degree": DEGREE},
    }


def _pulled(forces: list[float], frames: int) -> Config:
    """Each force is held in turn."""
    times = np.repeat(HOLD * np.arange(1, len(forces)), 2).tolist()
    pull = {"force": {"times": times, "values": np.repeat(forces, 2)[1:-1].tolist()}}
    return _config({"pull": pull}, 1e-3, {"type": "quiescent"}, HOLD * len(forces), frames)


def _sheared(viscosity: float, rate: float) -> Config:
    return _config({"axis": [0, 1, 0]}, viscosity, {"type": "shear", "rate": rate}, 50 / rate, 200)


def _tank_treading(table: Table, rate: float) -> tuple[float, float]:
    """The mean tilt and frequency over the last half turn, or NaN if the cell tumbles."""
    frequency, time = table["tank_treading_frequency"], table["time"]
    turns = np.cumsum(frequency[::-1])[::-1] * time[1]
    if np.ptp(table["angle"]) > 135 or turns[0] < 0.5:
        return np.nan, np.nan
    return table["angle"][turns <= 0.5].mean(), frequency[turns <= 0.5].mean() / rate


def _draw_tweezers(axes: Axes, table: Table) -> None:
    measured = _measured("tweezers.csv")
    for name, mark in zip(np.unique(measured["source"]), "os", strict=True):
        own = measured[measured["source"] == name]
        points = np.tile(own["force"], 2), np.concatenate([own["length"], own["width"]])
        axes.plot(*points, mark, color="0.4", fillstyle="none", label=name)
    for column, label in (("extent_x", "mlarm"), ("extent_y", None)):
        axes.plot(FORCES, table[column][1:], color="tab:red", label=label)
        print(f"tweezers, {column}:", dict(zip(FORCES, table[column][1:].round(2), strict=True)))
    axes.set(xlabel="force (pN)", ylabel="length and width (µm)", title="Optical tweezers")


def _draw_relaxation(axes: Axes, table: Table) -> None:
    for k, ratios in enumerate(RELAXATION):
        label = None if k else "Hochmuth and others 1979"
        axes.plot(0.05 * np.arange(9), ratios, "o", color="0.4", fillstyle="none", label=label)
    time, ratio = table["time"] - HOLD, table["extent_x"] / table["extent_y"]
    shown = (time > -1e-9) & (time < 0.4 + 1e-9)
    axes.plot(time[shown], ratio[shown], color="tab:red", label="mlarm")

    def curve(t: Any, start: float, final: float, tau: float) -> Any:
        return final * (1 + start * np.exp(-t / tau)) / (1 - start * np.exp(-t / tau))

    print(f"relaxation: {curve_fit(curve, time[shown], ratio[shown], (0.3, 1, 0.1))[0][2]:.3f} s")
    axes.set(xlabel="time (s)", ylabel="length over width", title="Relaxation")


def _draw_against_rate(axes: Axes, rows: Any, found: list[float], colour: str, label: str) -> None:
    rates, measured, deviations = np.array(rows).T
    axes.errorbar(rates, measured, deviations, fmt="o", color=colour, fillstyle="none", label=label)
    axes.plot(rates, found, ".-", color=colour)
    axes.set(xscale="log", xlabel="shear rate (1/s)")
    print(f"{label}:", dict(zip(rates, np.round(found, 4), strict=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Trials.add_options(parser, "work/red_cell_measurements")
    parser.add_argument("--out", type=Path, default=Path("docs/red_cell_measurements.png"))
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    trials = Trials(options.programs, options.runs)
    measured = _measured("tank_treading_frequency.csv")
    frequencies = measured[["rate", "frequency_over_rate", "deviation"]].tolist()
    measured = _measured("tank_treading_tilt.csv")
    tilts = {
        viscosity: measured[measured["viscosity"] == viscosity][["rate", "tilt", "tilt_error"]]
        for viscosity in TILT_VISCOSITIES
    }
    shears = [(0.0289, row[0]) for row in frequencies] + [(0.0289, 0.5)]
    shears += [(viscosity, row[0]) for viscosity, rows in tilts.items() for row in rows]
    configs = {f"shear_{viscosity}_{rate}": _sheared(viscosity, rate) for viscosity, rate in shears}
    configs |= {
        "tweezers": _pulled(FORCES, len(FORCES)),
        "release": _pulled([RELEASED_FORCE, 0], 100),
    }

    @functools.cache
    def table(name: str) -> Table:
        trial = trials.run(name, configs[name], TOLERANCE)
        print(f"{name}: {trial.seconds:.1f} s {trial.failure}{trial.warnings}".strip(), flush=True)
        return read_table(options.programs / "analyze", "red_cells", trial.path, "--threads=1")

    with ThreadPoolExecutor(options.jobs) as pool:
        list(pool.map(table, configs))
    motion = {(mu, rate): _tank_treading(table(f"shear_{mu}_{rate}"), rate) for mu, rate in shears}
    figure = Figure(figsize=(12, 6.5), layout="constrained")
    panels = figure.subplot_mosaic("aaabbb;ccddee")
    _draw_tweezers(panels["a"], table("tweezers"))
    _draw_relaxation(panels["b"], table("release"))
    found = [motion[0.0289, row[0]][1] for row in frequencies]
    _draw_against_rate(panels["c"], frequencies, found, "tab:red", "Fischer, in 28.9 mPa·s")
    panels["c"].set(ylabel="frequency over rate", title="Tank-treading: frequency")
    for (viscosity, rows), colour in zip(tilts.items(), ("tab:red", "tab:blue"), strict=True):
        found = [motion[viscosity, row[0]][0] for row in rows]
        label = f"Fischer and Korzeniewski, in {1e3 * viscosity:g} mPa·s"
        _draw_against_rate(panels["d"], rows.tolist(), found, colour, label)
    panels["d"].set(ylabel="degrees", ylim=(6, 22), title="Tank-treading: tilt")
    for rate in (0.5, 131.6):
        own = table(f"shear_0.0289_{rate}")
        panels["e"].plot(own["time"] * rate, own["angle"], label=f"{0.0289 * rate:.2g} Pa")
    panels["e"].set(xlabel="strain", ylabel="tilt (degrees)", title="Tumbling and tank-treading")
    for axes in panels.values():
        axes.legend(fontsize=8)
    figure.savefig(options.out, dpi=90)


if __name__ == "__main__":
    main()
