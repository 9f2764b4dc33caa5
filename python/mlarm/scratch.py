"""Temporary folders."""

import os
import shutil
import tempfile
import weakref
from pathlib import Path


def _remove(path: Path, owner: int) -> None:
    if os.getpid() == owner:  # a forked child has only borrowed it
        shutil.rmtree(path, ignore_errors=True)


class ScratchFolder:
    """A temporary folder that lasts for as long as anything holds this object."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="mlarm-"))
        weakref.finalize(self, _remove, self.path, os.getpid())
