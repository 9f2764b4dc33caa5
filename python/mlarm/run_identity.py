"""Tells a run that has grown from another run in the same file."""

import h5py
import numpy as np

from mlarm.run_file import Reals
from mlarm.space_file import kinds_in

# A resumed run stores its config anew, and may change these.
_MAY_CHANGE = ("end", "strain", "save_every", "corner_radius", "smoothing")


def _differ(a: object, b: object) -> bool:
    if isinstance(a, dict) and isinstance(b, dict):
        return any(_differ(a[key], b[key]) for key in a.keys() & b.keys() - {*_MAY_CHANGE})
    if isinstance(a, list) and isinstance(b, list):
        return len(a) != len(b) or any(map(_differ, a, b))
    return a != b


class RunIdentity:
    def __init__(self, file: h5py.File) -> None:
        self._time = file["time"][:]
        self._config = str(file.attrs["config"])
        self._marks = self._marks_in(file)

    def _marks_in(self, file: h5py.File) -> Reals:
        """Of the first and last of its own frames. They stay the same if the frames get more
        points, since the first point of a curve does."""
        if (kinds := kinds_in(file)) is not None:  # these two do not depend on the frames' grid
            parts = [(file[k]["start"][:], file[k]["pressure"][len(self._time) - 1]) for k in kinds]
            return np.concatenate([np.zeros(0), *(each.ravel() for pair in parts for each in pair)])
        marks = [np.zeros(0)]
        for frame in (0, len(self._time) - 1):
            for name in ("position", *(f"{key}/position" for key in file), "wall_load"):
                if name in file and file[name].size:
                    values = file[name][frame]
                    marks.append((values[:, 0] if values.ndim == 3 else values).ravel())
        return np.concatenate(marks)

    def fits(self, file: h5py.File) -> bool:
        from mlarm.yaml_text import parse

        if not np.array_equal(file["time"][: len(self._time)], self._time):
            return False
        config = str(file.attrs["config"])
        if config != self._config and _differ(parse(config), parse(self._config)):
            return False
        marks = self._marks_in(file)
        if marks.shape != self._marks.shape:
            return False
        return np.allclose(marks, self._marks, 0, 1e-10 * np.abs(marks).max(initial=0), True)
