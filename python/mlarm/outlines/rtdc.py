"""The cells of real-time deformability cytometry. A file's events are its frames."""

import h5py
import hdf5plugin  # noqa: F401  # it gives h5py the filters of newer files, such as Zstandard
import numpy as np

from mlarm.outlines.mask import contours
from mlarm.outlines.request import Request
from mlarm.run_file import Reals


def read(request: Request) -> list[Reals]:
    with h5py.File(request.path, "r", locking=False) as file:
        events = file.get("events", {})
        if "mask" in events:  # it has the pixels' edges, where a contour has their centres
            found = contours(events["mask"][request.index_among(len(events["mask"]), "events")] > 0)
            points = max(found, key=len)
        elif "contour" in events:
            names = sorted(events["contour"], key=int)
            points = np.asarray(events["contour"][names[request.index_among(len(names), "events")]])
        else:
            raise request.fault("has neither masks nor contours; export it with one of those")
        pixel = file.attrs.get("imaging:pixel size")  # µm
    if pixel is None:
        request.note("gives no pixel size, so its lengths are in pixels")
    factor = request.factor(None if pixel is None else 1e-6) * float(pixel or 1)
    return [points * np.array([factor, -factor])]
