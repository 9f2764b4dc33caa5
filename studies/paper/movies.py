"""The movies, as animated GIFs."""

from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from paper.drawing import bare, draw_membranes, draw_walls, grid, vertices
from paper.runs import Case


def write_movie(case: Case, path: Path, frames: int, follow: bool = False) -> None:
    """A panel for each method. With `follow`, the view moves with the vesicle along x."""
    figure, axes = grid(2, 3, 2.6, 2.6)
    canvas = FigureCanvasAgg(figure)
    panels = []
    for panel in axes.flat[len(case) :]:
        panel.axis("off")
    for panel, (method, result) in zip(axes.flat, case.items(), strict=False):
        if result.run.walls:
            draw_walls(panel, result.run)
        else:
            bare(panel, 0.35 if follow else float(np.abs(result.run.position).max()))
        outlines = draw_membranes(panel, result.run.position[0], method)
        panels.append((result, outlines, panel.set_title(method, fontsize=10)))
    canvas.draw()
    figure.set_layout_engine("none")  # it would take most of each frame's time
    times = max((result.run.time for result in case.values()), key=lambda time: time[-1])
    images = []
    for time in times[:: -(-len(times) // frames)]:
        for result, outlines, title in panels:
            frame = np.abs(result.run.time - time).argmin()
            shift = result.centres[frame, 0].real if follow else 0
            outlines.set_verts(vertices(result.run.position[frame] - shift))
            state = ", stopped" if result.stopped and time > result.end else ""
            title.set_text(f"{result.method}, t = {result.run.time[frame]:.3f}{state}")
        canvas.draw()
        images.append(
            Image.fromarray(np.array(canvas.buffer_rgba()))
            .convert("RGB")
            .quantize(32, Image.Quantize.FASTOCTREE)
        )
    images[0].save(path, save_all=True, append_images=images[1:], duration=80, loop=0)
