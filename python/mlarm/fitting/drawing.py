"""Draws a fit over its data."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mlarm.emulating.axis import set_key_axis
from mlarm.fitting.misfit import Curve, Misfit
from mlarm.run_file import Reals

MOST_LINES = 6  # for rows that differ in a second key
MOST_BARS = 300


def _draw_against_fit(axes: Axes, curve: Curve, values: Reals) -> None:
    is_given = curve.is_given.ravel()
    measured = curve.values.ravel()[is_given]
    fitted = curve.regression.mean_and_slopes(curve.points_at(values))[is_given, 0]
    bars = curve.errors.ravel()[is_given] if len(measured) <= MOST_BARS else None
    axes.errorbar(fitted, measured, bars, fmt=".", color="0.3", linewidth=0.7, label="data")
    axes.axline((fitted[0], fitted[0]), slope=1, color="tab:red", label="fit")
    axes.set(xlabel=f"fitted {curve.name}", ylabel=curve.name)


def _draw_curve(axes: Axes, curve: Curve, values: Reals) -> None:
    """Against the key that takes the most values, with a line for each setting of the others."""
    is_given = curve.is_given.ravel()
    points = curve.points_at(values)[is_given]
    counts = [len(np.unique(column)) for column in points.T]
    k = int(np.argmax(counts))
    others = np.where(np.arange(len(counts)) == k, 0, points)
    settings, groups = np.unique(others, axis=0, return_inverse=True)
    if len(values) > 1 or counts[k] == 1 or len(settings) > MOST_LINES:
        return _draw_against_fit(axes, curve, values)
    box = curve.data.emulator.box
    is_log = box.is_wide[k] and box.low[k] > 0
    low, high = points[:, k].min(), points[:, k].max()
    along = np.geomspace(low, high, 200) if is_log else np.linspace(low, high, 200)
    for number, setting in enumerate(settings):
        own, colour = groups.ravel() == number, f"C{(number + 3) % 10}"
        measured, errors = (each.ravel()[is_given][own] for each in (curve.values, curve.errors))
        bars = errors if curve.has_errors and own.sum() <= MOST_BARS else None
        axes.errorbar(points[own, k], measured, bars, fmt="o", color=colour, fillstyle="none")
        line = np.where(np.arange(len(counts)) == k, along[:, None], setting)
        varied = [j for j, count in enumerate(counts) if count > 1 and j != k]
        label = ", ".join(f"{curve.keys[j]} = {setting[j]:.4g}" for j in varied) or "fit"
        axes.plot(along, curve.regression.mean_and_slopes(line)[:, 0], color=colour, label=label)
    set_key_axis(axes, curve.keys[k], is_log)
    axes.set(ylabel=curve.name)
    return None


def draw_fit(misfit: Misfit, values: Reals, title: str) -> Figure:
    """`values` is [problems, unknowns]. Many problems also get a histogram of each unknown."""
    keys = misfit.unknowns.keys if len(values) > 1 else []
    count = len(misfit.curves) + len(keys)
    columns = min(count, 3)
    rows = -(-count // columns)
    figure = Figure(figsize=(1.5 + 3.6 * columns, 0.6 + 3 * rows), layout="constrained")
    panels = [figure.add_subplot(rows, columns, k + 1) for k in range(count)]
    for axes, curve in zip(panels, misfit.curves, strict=False):
        _draw_curve(axes, curve, values)
        axes.legend(fontsize=8, frameon=False)
    for axes, key, column in zip(panels[len(misfit.curves) :], keys, values.T, strict=False):
        axes.hist(column, bins=min(60, 1 + int(np.sqrt(len(column)))), color="tab:red")
        axes.set(xlabel=key, ylabel="rows")
    figure.suptitle(title, fontsize=9, parse_math=False)
    return figure
