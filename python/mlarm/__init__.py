"""Simulates red cells, vesicles, drops and rigid bodies in Stokes flow, in two or three dimensions.

`simulate` runs a config and returns a `Run`, `open` reads a run file, `Simulation` advances a run
piece by piece, and `sweep` runs many. `emulate` learns a stand-in for a config's runs, and `fit`
finds unknown values from data with it. docs/python.md is the reference.
"""

import importlib
from typing import TYPE_CHECKING

from mlarm.errors import AccuracyError, AccuracyWarning, InputError, RunFailure

if TYPE_CHECKING:
    from mlarm.emulating.making import emulate
    from mlarm.emulators import Emulator, open_emulator
    from mlarm.fits import Fit, fit
    from mlarm.outlines import read_outlines
    from mlarm.runs import Field, Run, open
    from mlarm.simulations import Simulation, simulate
    from mlarm.sweeps import sweep

__all__ = [
    "AccuracyError",
    "AccuracyWarning",
    "Emulator",
    "Field",
    "Fit",
    "InputError",
    "Run",
    "RunFailure",
    "Simulation",
    "emulate",
    "fit",
    "open",
    "open_emulator",
    "read_outlines",
    "simulate",
    "sweep",
]

# The plotting tools of the executables use this package without its compiled part.
_MODULE_OF = {
    **dict.fromkeys(("Field", "Run", "open"), "runs"),
    **dict.fromkeys(("Simulation", "simulate"), "simulations"),
    **dict.fromkeys(("Emulator", "open_emulator"), "emulators"),
    **dict.fromkeys(("Fit", "fit"), "fits"),
    "emulate": "emulating.making",
    "read_outlines": "outlines",
    "sweep": "sweeps",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return importlib.import_module("mlarm._core").version
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'mlarm' has no attribute '{name}'")
    return getattr(importlib.import_module(f"mlarm.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
