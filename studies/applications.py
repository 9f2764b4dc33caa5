"""Runs the examples in real units, and draws them for docs/examples.md."""

import argparse
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mlarm.periodic import images_in_view
from mlarm.programs import ROOT, Table, kept_run, output_of, read_table
from mlarm.run_file import centroid, read_run, refined
from mlarm.snapshot import INTERIOR, SOLID, Scene
from paper.drawing import save

Changes = dict[str, object]


@dataclass(frozen=True)
class Lab:
    programs: Path
    folder: Path

    def runs(self, name: str, cases: Iterable[Changes]) -> list[Path]:
        """Runs a config once for each set of changes, side by side."""

        def run(number: int, changes: Changes) -> Path:
            config, out = (
                ROOT / f"configs/examples/{name}.yaml",
                self.folder / f"{name}_{number}.h5",
            )
            return kept_run(self.programs, config, out, (f"{k}={v}" for k, v in changes.items()))

        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            return list(pool.map(lambda case: run(*case), enumerate(cases)))

    def table(self, name: str, run: Path, *options: str) -> Table:
        return read_table(self.programs / "analyze", name, run, *options)

    def mean(self, name: str, column: str, run: Path) -> tuple[float, float]:
        """With its standard error, over the last two thirds of the run."""
        start = f"--from={read_run(run, slice(-1, None)).time[0] / 3}"
        lines = output_of(self.programs / "analyze", name, run, "--mean", start).splitlines()
        row = next(line.split(",") for line in lines if line.startswith(f"{column},"))
        print(f"{run.name}: {column} = {float(row[1]):.3f} ± {float(row[2]):.3f}")
        return float(row[1]), float(row[2])


def panels(count: int, height: float = 3.2) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(3.7 * count if count > 1 else 9, height), layout="constrained")
    return figure, list(figure.subplots(1, count, squeeze=False)[0])


def show_last(axes: Axes, path: Path, title: str) -> None:
    Scene(read_run(path, slice(-1, None)), axes)
    axes.set(title=title, xlabel="x, µm", ylabel="y, µm")


def capillary(lab: Lab) -> Figure:
    speeds = (60, 1000)
    cases: list[Changes] = [
        {"flow.flow_rate": 14 * u, "time.end": 3000 / u, "time.save_every": 10 / u} for u in speeds
    ]
    figure, both = panels(2, 2.3)
    for axes, path, speed in zip(both, lab.runs("capillary", cases), speeds, strict=True):
        run = read_run(path)
        centres = centroid(run.position[:, 0])
        frame = int(np.abs((centres.real[-10:] + 20) % 40 - 20).argmin()) - 10  # it is in view
        Scene(read_run(path, slice(frame, frame + 1 or None)), axes)
        axes.set(title=f"{speed} µm/s", xlabel="x, µm", ylabel="y, µm")
        print(f"{speed} µm/s: y = {centres.imag[[-40, -20, -1]].round(2)}")
    return figure


def blood(lab: Lab) -> Figure:
    """The wall shear rate of the empty vessel is 200/s at every width."""
    widths = np.array([10, 15, 20, 30, 45, 60])
    paths = lab.runs(
        "blood", ({"flow.width": w, "flow.flow_rate": w * w * 200 / 6} for w in widths)
    )
    figure, (left, middle, right) = panels(3)
    show_last(left, paths[3], "30 µm wide")
    viscosity = np.array([lab.mean("viscosity", "relative_viscosity", path) for path in paths])
    middle.errorbar(widths, *viscosity.T, marker="o")
    middle.set(xlabel="width, µm", ylabel="relative viscosity")
    for name in ("discharge", "tube"):
        values = np.array([lab.mean("haematocrit", f"{name}_haematocrit", path) for path in paths])
        right.errorbar(widths, *values.T, marker="o", label=name)
    right.set(xlabel="width, µm", ylabel="haematocrit")
    right.legend()
    return figure


def junction(lab: Lab) -> Figure:
    shares = np.array([0.5, 0.6, 0.7, 0.8, 0.9])
    key = "flow.walls.0.openings.{}.flow_rate"
    cases: list[Changes] = [
        {key.format(1): round(-18000 * s), key.format(2): round(-18000 * (1 - s))} for s in shares
    ]
    paths = lab.runs("junction", cases)
    upper = [lab.table("passages", path, "--from=0.4")["outlet"] == 1 for path in paths]
    taken = np.array([each.mean() for each in upper])
    errors = np.sqrt(taken * (1 - taken) / [len(each) for each in upper])
    print("cells:", taken.round(2), "±", errors.round(2), "of", [len(each) for each in upper])
    figure, (left, right) = panels(2)
    show_last(left, paths[2], "70 % of the flow goes up")
    right.errorbar(shares, taken, errors, marker="o")
    right.plot([0.5, 1], [0.5, 1], "k:")
    right.set(xlabel="share of the flow", ylabel="share of the cells")
    return figure


def through_array(paths: list[Path], labels: list[str]) -> Figure:
    runs = [read_run(path) for path in paths]
    tracks = [centroid(r.particles.get("rigid_bodies", r.position)[:, 0]) for r in runs]
    figure, (axes,) = panels(1, 2.6)
    every, first = np.concatenate(tracks), runs[0]
    low, high = (
        complex(-10, every.imag.min() - 15),
        complex(every.real.max(), every.imag.max() + 15),
    )
    assert first.lattice is not None
    for pillar in images_in_view(first.walls[0][None], first.lattice[0], (low, high))[0]:
        axes.fill(pillar.real, pillar.imag, color=SOLID)
    for track, label in zip(tracks, labels, strict=True):
        axes.plot(track.real, track.imag, label=label)
        print(f"{label}: slope {np.polyfit(track.real, track.imag, 1)[0]:.3f}")
    axes.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), aspect="equal")
    axes.set(xlabel="x, µm", ylabel="y, µm")
    axes.legend(loc="upper left")
    return figure


def cell_sorter(lab: Lab) -> Figure:
    paths = lab.runs("cell_sorter", ({"vesicle.viscosity_contrast": each} for each in (1, 10)))
    return through_array(paths, ["contrast 1", "contrast 10"])


def bead_sorter(lab: Lab) -> Figure:
    paths = lab.runs("bead_sorter", ({"rigid_bodies.0.radius": each} for each in (3.5, 1)))
    return through_array(paths, ["7 µm across", "2 µm across"])


def critical_diameter(lab: Lab, shift: float, roughness: float) -> float:
    """By bisection, to 0.05 µm. A larger bead stays between two rows for 2/shift columns."""
    low, high = 1.0, 13.8 - 2 * roughness
    while high - low > 0.1:
        middle = (low + high) / 2
        changes = (f"flow.shift={shift}", f"roughness={roughness}", f"time.end={0.2 / shift}")
        out = lab.folder / f"round_pillars_{shift}_{roughness}_{middle:.3f}.h5"
        config = ROOT / "configs/examples/round_pillars.yaml"
        kept_run(lab.programs, config, out, (*changes, f"rigid_bodies.0.radius={middle / 2}"))
        end = centroid(read_run(out, slice(-1, None)).particles["rigid_bodies"])[0, 0]
        low, high = (low, middle) if end.imag > shift * end.real else (middle, high)
    return (low + high) / 2


def round_pillars(lab: Lab) -> Figure:
    gap = 15
    cases = [(shift, roughness) for shift in (0.05, 0.1) for roughness in (0.2, 0.5, 1)]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        found = list(pool.map(lambda case: critical_diameter(lab, *case), cases))
    for (shift, roughness), diameter in zip(cases, found, strict=True):
        davis = 1.4 * gap * shift**0.48
        excess = f"{100 * (diameter / davis - 1):+.0f} % from Davis's {davis:.2f}"
        print(f"shift {shift}, roughness {roughness}: {diameter:.2f} µm, {excess}")
    paths = lab.runs("round_pillars", ({"rigid_bodies.0.radius": each} for each in (4.5, 2.5)))
    return through_array(paths, ["9 µm across", "5 µm across"])


def platelets(lab: Lab) -> Figure:
    (path,) = lab.runs("platelets", [{}])
    run = read_run(path)
    heights = centroid(run.particles["rigid_bodies"]).imag
    print("platelets within 4 µm of a wall:", (np.abs(heights[[0, -1]]) > 11).sum(axis=1))
    figure, (left, right) = panels(2, 2.6)
    show_last(left, path, f"after {run.time[-1]:g} s")
    right.plot(run.time, heights, linewidth=1)
    right.set(xlabel="time, s", ylabel="y of each platelet, µm", ylim=(-15, 15))
    return figure


def rouleaux(lab: Lab) -> Figure:
    rates = (1, 3, 10, 100)
    cases: list[Changes] = [{"flow.shear_rate": 0, "time.end": 2}]
    cases += [
        {"flow.shear_rate": rate, "time.end": 15 / rate, "time.save_every": 0.2 / rate, **sticking}
        for sticking in ({}, {"adhesion.strength": 0})
        for rate in rates
    ]
    rest, *paths = lab.runs("rouleaux", cases)
    figure, (left, middle, right) = panels(3)
    show_last(left, rest, "at rest")
    show_last(middle, paths[len(rates) - 1], f"at {rates[-1]}/s")
    means = np.array([lab.mean("viscosity", "relative_viscosity", path) for path in paths])
    for part, label in zip(np.split(means, 2), ("with adhesion", "without"), strict=True):
        right.errorbar(rates, *part.T, marker="o", label=label)
    right.set(xscale="log", xlabel="shear rate, 1/s", ylabel="relative viscosity")
    right.legend()
    return figure


def settling(lab: Lab) -> Figure:
    (path,) = lab.runs("settling", [{}])
    print("speed:", lab.table("motion", path)["velocity_x"][-1])
    figure, (axes,) = panels(1, 2)
    for shape in refined(read_run(path).position[::12, 0]):
        axes.fill(shape.real, shape.imag, facecolor=INTERIOR, edgecolor="0.2")
    axes.set(aspect="equal", ylim=(-40, 40), xlabel="x (downward), µm", ylabel="y, µm")
    return figure


STUDIES: list[Callable[[Lab], Figure]] = [
    *(capillary, blood, junction, cell_sorter),
    *(platelets, rouleaux, bead_sorter, round_pillars, settling),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = [study.__name__ for study in STUDIES]
    parser.add_argument("--only", choices=names, action="append", help="may be repeated")
    parser.add_argument("--out", type=Path, default=Path("out/examples"), help="a folder")
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="the executables")
    options = parser.parse_args()
    for study in STUDIES:
        if study.__name__ in (options.only or names):
            print(study.__name__, flush=True)
            save(study(Lab(options.bin, options.out)), options.out / f"{study.__name__}.png")


if __name__ == "__main__":
    main()
