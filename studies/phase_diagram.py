"""Sweeps reduced area and viscosity contrast in shear, and draws where a vesicle tumbles."""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from mlarm.programs import ROOT
from shear_states import critical_contrast, shear_state

AREAS = np.linspace(0.55, 0.95, 9).round(3)
CONTRASTS = np.geomspace(0.2, 10, 12).round(3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out/phase_diagram.png"))
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="the executables")
    options = parser.parse_args()
    area, contrast = (values.ravel() for values in np.meshgrid(AREAS, CONTRASTS))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        states = list(pool.map(lambda a, c: shear_state(options.bin, a, c), area, contrast))
        border = list(pool.map(lambda a: critical_contrast(options.bin, a, 2, 10), AREAS))
    tumbles = np.array([state.tumbles for state in states])
    angles = np.array([state.angle for state in states])

    figure = Figure(figsize=(6.5, 4.2), layout="constrained")
    axes = figure.subplots()
    steady = axes.scatter(area[~tumbles], contrast[~tumbles], 110, angles[~tumbles], "s")
    axes.plot(area[tumbles], contrast[tumbles], "x", color="tab:red")
    axes.plot(AREAS, border, color="tab:red")
    axes.set(xlabel="reduced area", ylabel="viscosity contrast", yscale="log")
    axes.set_yticks([0.2, 0.5, 1, 2, 5, 10], ["0.2", "0.5", "1", "2", "5", "10"])
    axes.set_title("Tank-treading (squares) and tumbling (crosses)")
    figure.colorbar(steady, label="steady angle, degrees")
    options.out.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(options.out, dpi=90)
    print(f"wrote {options.out}")


if __name__ == "__main__":
    main()
