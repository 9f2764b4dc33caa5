"""`mlarm convert`."""

import argparse
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from mlarm.outlines import UNITS, read_outlines
from mlarm.picture_command import check_output, write_whole
from mlarm.run_file import Reals


def draw(outlines: list[Reals], title: str) -> Figure:
    figure = Figure(figsize=(9, 7), layout="constrained")
    axes = figure.subplots()
    for number, outline in enumerate(outlines, 1):
        (line,) = axes.plot(*outline.T, linewidth=1)
        top = outline[outline[:, 1].argmax()]
        axes.annotate(str(number), top, (2, 3), textcoords="offset points", color=line.get_color())
    axes.set(aspect="equal", xlabel="x", ylabel="y")
    axes.set_title(title, parse_math=False)
    axes.minorticks_on()
    axes.grid(alpha=0.3)
    return figure


def table_text(outlines: list[Reals]) -> str:
    rows = (f"{k},{x!r},{y!r}\n" for k, each in enumerate(outlines, 1) for x, y in each.tolist())
    return "id,x,y\n" + "".join(rows)


def convert(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "mlarm convert",
        description="Turns a DXF or SVG drawing, a mask, ImageJ ROIs or an RT-DC file into CSV, "
        "and draws the outlines with their numbers.",
    )
    parser.add_argument("file", type=Path)
    parser.add_argument("--out", type=Path, help="default: the file's name, as .csv")
    parser.add_argument("--overwrite", action="store_true", help="replace existing files")
    parser.add_argument("--cells", action="store_true", help="a mask shows cells, not a device")
    parser.add_argument("--layer", help="of a drawing; several are parted by commas")
    parser.add_argument("--units", choices=UNITS, help="convert a drawing's lengths into these")
    parser.add_argument("--scale", type=float, default=1, help="such as the size of a pixel")
    parser.add_argument("--join", type=float, help="close a drawing's gaps up to this width")
    parser.add_argument("--invert", action="store_true", help="a mask's black is the fluid")
    parser.add_argument("--frame", type=int, help="a stack's page, or an RT-DC event; from 0")
    parser.add_argument(
        "--fluid-at",
        type=float,
        nargs=2,
        metavar=("X", "Y"),
        help="take only the outlines that bound the fluid at this point",
    )
    options = vars(parser.parse_args(words))
    file, overwrite, cells = options.pop("file"), options.pop("overwrite"), options.pop("cells")
    table = options.pop("out") or file.with_suffix(".csv")
    picture = table.with_suffix(".outlines.png")
    for out in (table, picture):
        check_output(out, file, overwrite)
    outlines = read_outlines(
        file, walls=not cells, tell=lambda text: print("note:", text, file=sys.stderr), **options
    )
    write_whole(table, lambda path: path.write_text(table_text(outlines)))
    write_whole(picture, lambda path: draw(outlines, file.name).savefig(path, dpi=130))
    for number, outline in enumerate(outlines[:20], 1):
        (x0, y0), (x1, y1) = np.min(outline, axis=0), np.max(outline, axis=0)
        print(f"curve {number}: x from {x0:.6g} to {x1:.6g}, y from {y0:.6g} to {y1:.6g}")
    print(f"wrote {len(outlines)} outline(s) to {table}, and {picture}")
    return 0
