"""The default red cell in glass tubes, beside measurements: its length in narrow ones, and the
viscosity of blood in tubes of 7, 10 and 20 µm. It writes docs/blood_in_tubes.png.

The runs take hours in all. They are kept in FOLDER, and go on from there if they were stopped.
Usage: blood_in_tubes.py FOLDER [length] [viscosity]
"""

import math
import sys
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from matplotlib.figure import Figure

from mlarm.programs import ROOT, Table, kept_run, output_of, read_table

BIN = ROOT / "build/bin"
CELL_VOLUME = 94.09

# Tomaiuolo and others 2009, Soft Matter 5, 3736, as read by the authors of cselab/tRBC-UQ.
# By the tube's diameter: the cell's speed, its length, and the two ends of the error bar.
LENGTHS = {
    4.7: [
        (312, 8.44, 8.28, 8.61),
        (709, 9.91, 9.34, 10.52),
        (1234, 9.99, 9.16, 10.85),
        (2663, 10.36, 9.69, 11.02),
        (9172, 10.46, 9.74, 11.20),
    ],
    6.6: [
        (191, 7.19, 6.77, 7.64),
        (1230, 7.88, 7.32, 8.45),
        (4429, 9.01, 8.46, 9.56),
        (8551, 8.84, 8.03, 9.69),
        (15641, 9.53, 8.76, 10.31),
    ],
}
SPEED_OVER_MEAN = {4.7: 1.15, 6.6: 1.35}  # about; the figure has each cell's own speed
CELLS = {0.45: {7: 11, 10: 11, 20: 22}, 0.3: {7: 11, 10: 11, 20: 13}}  # by haematocrit and tube


def pries_viscosity(diameter: float, discharge: float) -> float:
    """Pries, Neuhaus and Gaehtgens 1992."""
    at_45 = 220 * math.exp(-1.3 * diameter) + 2.2 - 2.44 * math.exp(-0.06 * diameter**0.645)
    step = 1 / (1 + 1e-11 * diameter**12)
    power = (0.8 + math.exp(-0.075 * diameter)) * (step - 1) + step
    return float(1 + at_45 * ((1 - discharge) ** power - 1) / (0.55**power - 1))


def pries_tube_haematocrit(diameter: float, discharge: float) -> float:
    """Pries and others 1990."""
    ratio = 1 + 1.7 * math.exp(-0.415 * diameter) - 0.6 * math.exp(-0.011 * diameter)
    return discharge * (discharge + (1 - discharge) * ratio)


def run(path: Path, tube: tuple[float, float, float], strain: float, **rest: Any) -> Path:
    """`tube` is the diameter, the length and the mean speed. The strain is that of the empty
    tube's mean shear rate."""
    diameter, length, speed = tube
    end = strain / (16 / 3 * speed / diameter)
    flow = {"length": length, "radius": diameter / 2, "flow_rate": speed * diameter**2 * np.pi / 4}
    config = {
        "dimension": 3,
        "flow": {"type": "periodic_tube", **flow},
        "time": {"end": end, "tolerance": 1e-2, "save_every": end / 60},
        **rest,
    }
    path.with_suffix(".yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    return kept_run(BIN, path.with_suffix(".yaml"), path.with_suffix(".h5"))


def late(path: Path, name: str, share: float) -> Table:
    """That last share of a table."""
    table = read_table(BIN / "analyze", name, path)
    return {key: each[round((1 - share) * len(each)) :] for key, each in table.items()}


def late_mean(path: Path, name: str, column: str) -> tuple[float, float]:
    """Over the second half of a run, with its standard error."""
    start = late(path, "flow", 0.5)["time"][0]
    lines = output_of(BIN / "analyze", name, path, "--mean", f"--from={start}").splitlines()
    row = next(line for line in lines if line.startswith(column + ",")).split(",")
    return float(row[1]), float(row[2])


def lengths(folder: Path, axes: Any) -> None:
    """Each cell enters edge on, and a little tilted, as it would from a wider vessel."""
    for colour, (diameter, rows) in zip(("C0", "C1"), LENGTHS.items(), strict=True):
        speed, length, low, high = np.array(rows).T
        label = f"{diameter} µm, measured"
        axes.errorbar(speed, length, (length - low, high - length), fmt="o", c=colour, label=label)
        found = []
        for wanted, measured in zip(speed[::2], length[::2], strict=True):
            tube = (diameter, 20.0, float(wanted) / SPEED_OVER_MEAN[diameter])
            path = folder / f"length_{round(10 * diameter)}_{wanted:.0f}"
            cell = {"axis": [0.3, 1, 0], "inner_viscosity": 10e-3}
            out = run(path, tube, 100, red_cells=[cell], numerics={"degree": 17})
            table = late(out, "red_cells", 0.1)
            found.append((table["velocity_x"].mean(), table["extent_x"].mean()))
            print(f"{diameter} µm, {found[-1][0]:.0f} µm/s: {found[-1][1]:.2f} for {measured}")
        axes.plot(*np.array(found).T, "x-", c=colour, label=f"{diameter} µm, mlarm")
    axes.set(xscale="log", xlabel="speed of the cell (µm/s)", ylabel="its length (µm)")
    axes.legend(fontsize=8)


def viscosities(folder: Path, axes: Any) -> None:
    """At a mean speed of 100 diameters a second."""
    wide = np.linspace(5.5, 22, 100)
    for colour, aim in (("C0", 0.45), ("C1", 0.3)):
        fits = [pries_viscosity(each, aim) for each in wide]
        axes.plot(wide, fits, c=colour, label=f"Pries's fit at a haematocrit of {aim}")
    for aim, is_viscous, style in ((0.45, True, "xC0"), (0.3, True, "xC1"), (0.45, False, "oC0")):
        label = "mlarm" if is_viscous else "mlarm without membrane viscosity"
        print(label)
        found = []
        for diameter, count in CELLS[aim].items():
            fraction = pries_tube_haematocrit(diameter, aim)
            length = count * CELL_VOLUME / fraction / (np.pi * diameter**2 / 4)
            path = folder / f"blood_{diameter}_{100 * aim:.0f}{'' if is_viscous else '_elastic'}"
            cells = {"fill": {"count": count}, **({} if is_viscous else {"membrane_viscosity": 0})}
            out = run(path, (diameter, length, 100.0 * diameter), 30, red_cells=[cells])
            viscosity, error = late_mean(out, "viscosity", "relative_viscosity")
            discharge = late_mean(out, "haematocrit", "discharge_haematocrit")[0]
            fit = pries_viscosity(diameter, discharge)
            print(
                f"{diameter} µm, tube haematocrit {fraction:.3f}: discharge {discharge:.3f} for "
                f"{aim}; viscosity {viscosity:.3f} ± {error:.3f} for {fit:.3f}, "
                f"{100 * (viscosity / fit - 1):+.0f} %"
            )
            found.append((diameter, viscosity, error))
        axes.errorbar(*np.array(found).T, fmt=style, mfc="none", label=label)
    axes.set(xlabel="diameter (µm)", ylabel="viscosity over that of plasma")
    axes.legend(fontsize=8)


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    parts = {"length": lengths, "viscosity": viscosities}
    for axes, (name, part) in zip(figure.subplots(1, 2), parts.items(), strict=True):
        if name in (sys.argv[2:] or parts):
            part(folder, axes)
    if not sys.argv[2:]:
        figure.savefig(ROOT / "docs/blood_in_tubes.png", dpi=100)


if __name__ == "__main__":
    main()
