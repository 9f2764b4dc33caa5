"""What the figures share."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from mlarm.run_file import Frames, Points, refined
from paper.experiments import COLOURS


@dataclass(frozen=True)
class Claim:
    statement: str
    measured: str
    held: bool | None  # None if the runs cannot tell


def grid(
    rows: int, columns: int, width: float, height: float, **sharing: Any
) -> tuple[Figure, Any]:
    """A figure, and its axes as [rows, columns], each of this size in inches."""
    figure = Figure(figsize=(width * columns, height * rows + 0.4), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def line_style(method: str) -> dict[str, Any]:
    """Lines that coincide stay visible: "true" is wide, and those that cover one are dashed."""
    dashes = "--" if method in ("same-DOF", "converged") else "-"
    width = 2.4 if method == "true" else 1.2
    return {"color": COLOURS[method], "linestyle": dashes, "linewidth": width}


def vertices(curves: Points) -> Any:
    fine = refined(np.atleast_2d(curves), 2)
    return np.stack([fine.real, fine.imag], axis=-1)


def draw_membranes(axes: Axes, curves: Points, method: str, width: float = 1.0) -> PolyCollection:
    outlines = PolyCollection(
        vertices(curves), facecolors="none", edgecolors=COLOURS[method], linewidths=width
    )
    axes.add_collection(outlines)
    return outlines


def draw_walls(axes: Axes, run: Frames) -> None:
    for wall in run.walls:
        axes.fill(wall.real, wall.imag, fill=False, edgecolor="0.4", linewidth=0.8)
    bare(axes, 1.02 * float(np.abs(run.walls[0]).max()))


def bare(axes: Axes, half_width: float, half_height: float | None = None) -> None:
    height = half_height or half_width
    axes.set(
        xlim=(-half_width, half_width), ylim=(-height, height), aspect="equal", xticks=[], yticks=[]
    )
    for spine in axes.spines.values():
        spine.set_visible(False)


def mark_unstable(axes: Axes, time: float) -> None:
    note = f"unstable at t = {time:.3g}"
    axes.text(0.5, 0.02, note, transform=axes.transAxes, ha="center", fontsize=8, color="0.3")


def method_legend(axes: Axes, methods: list[str]) -> None:
    axes.legend([Line2D([], [], color=COLOURS[method]) for method in methods], methods, fontsize=8)


def save(figure: Figure, path: Path) -> None:
    """With a palette, which makes the file a third of the size."""
    plain = io.BytesIO()
    figure.savefig(plain, dpi=90)
    Image.open(plain).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
        path, optimize=True
    )
    print(f"wrote {path}", flush=True)
