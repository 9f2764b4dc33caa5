"""Whether a lone vesicle in shear tank-treads or tumbles, and at what angle or rate."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mlarm.programs import ROOT, kept_run
from mlarm.run_file import inclination, read_run


@dataclass(frozen=True)
class ShearState:
    tumbles: bool  # it has turned through the vertical
    angle: float  # degrees, at the end
    period: float  # of the last half turn; NaN without a whole one
    exact_share: float


def shear_state(
    programs: Path, reduced_area: float, contrast: float, settings: Sequence[str] = ()
) -> ShearState:
    kind = [f"vesicle.reduced_area={reduced_area}", f"vesicle.viscosity_contrast={contrast}"]
    config = ROOT / "configs/examples/phase_diagram.yaml"
    with tempfile.TemporaryDirectory() as folder:
        run = read_run(kept_run(programs, config, Path(folder, "run.h5"), [*kind, *settings]))
    angle = np.degrees(np.unwrap(inclination(run.position[:, 0]), period=np.pi))
    turned = -np.minimum.accumulate(angle)
    upright = np.interp(np.arange(90, turned[-1], 180), turned, run.time)
    period = upright[-1] - upright[-2] if len(upright) > 1 else np.nan
    return ShearState(len(upright) > 0, float(angle[-1]), float(period), run.exact_share)


def critical_contrast(
    programs: Path, reduced_area: float, low: float, high: float, settings: Sequence[str] = ()
) -> float:
    """The least contrast that tumbles within the run, to 0.2 %. NaN if it is not in the range."""

    def tumbles(contrast: float) -> bool:
        return shear_state(programs, reduced_area, contrast, settings).tumbles

    ends = (low, high)
    while high / low > 1.004:
        middle = float(np.sqrt(low * high))
        low, high = (low, middle) if tumbles(middle) else (middle, high)
    return np.nan if low in ends or high in ends else float(np.sqrt(low * high))
