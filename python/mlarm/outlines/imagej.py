"""ImageJ's selections: one in a .roi file, or several in a .zip. Their y is turned over."""

import numpy as np
import roifile

from mlarm.outlines.request import Request
from mlarm.run_file import Reals

AREAS = ("POLYGON", "RECT", "OVAL", "FREEHAND", "TRACED")


def read(request: Request) -> list[Reals]:
    found = roifile.roiread(request.path)
    outlines: list[Reals] = []
    for number, roi in enumerate(found if isinstance(found, list) else [found], 1):
        if roi.roitype.name not in AREAS:
            request.note(
                f"selection {number} ({roi.roitype.name.lower()}) has no area, and is left out"
            )
        elif roi.roitype.name == "OVAL":
            sizes = (roi.xd, roi.yd, roi.widthd, roi.heightd)
            left, top, width, height = (
                sizes
                if roi.widthd
                else (roi.left, roi.top, roi.right - roi.left, roi.bottom - roi.top)
            )
            turn = np.arange(64) * np.pi / 32
            outlines.append(
                np.column_stack(
                    [left + width * (1 + np.cos(turn)) / 2, top + height * (1 + np.sin(turn)) / 2]
                )
            )
        else:
            outlines += [np.asarray(each, float) for each in roi.coordinates(multi=True)]
    return [each * [request.scale, -request.scale] for each in outlines]
