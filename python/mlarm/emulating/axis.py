"""The axis of a key in a figure."""

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter


def set_key_axis(axes: Axes, key: str, is_log: bool) -> None:
    """Call it after the lines are drawn."""
    axes.set(xlabel=key, xscale="log" if is_log else "linear")
    low, high = axes.get_xlim()
    if is_log and high < 300 * low:  # over few decades, Matplotlib's own labels overlap
        axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
        axes.xaxis.set_major_formatter("{x:g}")
