"""Optimises the pillars of a periodic array, so that it parts cells of contrast 5 and 10.

The problem follows Kabacaoğlu and Biros, "Optimal design of deterministic lateral displacement
device for viscosity-contrast-based cell sorting" (2018). Lengths are in units of 10 µm. It needs
`pip install mlarm[design]`, and goes on from its folder after a kill.
"""

import argparse
import json
import os
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import cma
import numpy as np
import shapely
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.interpolate import BSpline
from scipy.optimize import brentq

import mlarm

Reals = NDArray[np.float64]

PITCH, SHIFT, PEAK_SPEED, LEAST_GAP = 2.5, 0.2, 1.2, 0.7
ROUND = 0.75 * np.column_stack(
    [f(np.arange(64) * np.pi / 32) for f in (np.cos, np.sin)]
)  # gaps of 1
CONTRASTS = (5, 10)
COLUMNS = 6  # that a cell passes in the search
POPULATION = 20
LEAST_RADIUS = 0.08  # of a corner that can be made
FAILED = 1.5  # the cost of a design that cannot be made, or holds a cell up
SEARCH_TOLERANCE = 1e-2


def gap_to(pillar: Reals, x: float, y: float) -> float:
    return float(shapely.Polygon(pillar).distance(shapely.Polygon(pillar + [x, y])))


def least_gap(pillar: Reals) -> float:
    rise = SHIFT * PITCH
    return min(gap_to(pillar, *to) for to in ((0, PITCH), (PITCH, rise), (PITCH, rise - PITCH)))


def outline(design: Reals) -> Reals:
    """A periodic B-spline on eight control points, as large as the least gap allows. A design holds
    the logarithms of their radii, and then how far each is turned from its even place."""
    angles = (np.arange(8) + 0.5 * np.tanh(design[8:])) * np.pi / 4
    points = np.exp(design[:8, None]) * np.column_stack([np.cos(angles), np.sin(angles)])
    pillar = BSpline(np.arange(-3, 12), points[np.arange(11) % 8], 3)(np.arange(128) / 16)
    pillar /= np.ptp(pillar, axis=0).max()
    return np.asarray(pillar * brentq(lambda size: least_gap(size * pillar) - LEAST_GAP, 1, 6))


def config(pillar: Reals, contrast: float, tolerance: float, start: float) -> dict[str, Any]:
    """The cell starts in the gap above a pillar, at the share `start` of its width."""
    gap = gap_to(pillar, 0, PITCH)
    x, top = pillar[pillar[:, 1].argmax()]
    cell = {"perimeter": 2, "bending_rigidity": 0.01, "viscosity_contrast": contrast}
    return {
        "vesicles": [{"center": [x, top + start * (PITCH - np.ptp(pillar[:, 1]))], **cell}],
        "flow": {
            "type": "periodic_cell",
            "cell": [PITCH, PITCH],
            "shift": SHIFT,
            "pillars": [{"polygon": pillar, "corner_radius": 0}],
            "mean_velocity": [2 / 3 * PEAK_SPEED * gap / PITCH, 0],
        },
        "time": {"end": 1, "tolerance": tolerance},
    }


def path(pillar: Reals, contrast: float, tolerance: float, start: float, columns: int) -> Reals:
    """Of the cell's centre, through so many columns. It ends sooner if the cell is held up for
    long, or if in the search it is crushed so that it needs very many points."""
    simulation = mlarm.Simulation(config(pillar, contrast, tolerance, start), threads=1)
    places = [simulation.position[0].mean(axis=0)]
    while places[-1][0] < (columns + 0.5) * PITCH and simulation.time < 20 * columns:
        simulation.advance(0.1, progress=False)
        places.append(simulation.position[0].mean(axis=0))
        if tolerance == SEARCH_TOLERANCE and simulation.position.shape[1] > 128:
            break
    return np.array(places)


def lanes_dropped(places: Reals, columns: int) -> Reals:
    """How far below the row that it began in the cell passes each column, in rows."""
    x = np.arange(columns + 1) * PITCH
    heights = np.interp(x, np.maximum.accumulate(places[:, 0]), places[:, 1])
    return np.asarray((places[0, 1] + SHIFT * x - heights) / PITCH)


def cost(design: Reals) -> float:
    """Least if the first cell never leaves its row, and the second does so early and often."""
    pillar = outline(design)
    smooth = shapely.Polygon(pillar).buffer(-LEAST_RADIUS).buffer(LEAST_RADIUS)
    if smooth.is_empty or shapely.hausdorff_distance(smooth, shapely.Polygon(pillar)) > 0.01:
        return FAILED
    try:
        first, second = (path(pillar, each, SEARCH_TOLERANCE, 0.3, COLUMNS) for each in CONTRASTS)
    except (mlarm.InputError, mlarm.RunFailure):
        return FAILED
    if min(first[-1, 0], second[-1, 0]) < COLUMNS * PITCH:
        return FAILED
    soft, viscous = (lanes_dropped(each, COLUMNS).mean() for each in (first, second))
    return float(2 * soft - viscous)


def search(designs: int, record: Path, pool: ThreadPoolExecutor) -> Reals:
    known: dict[str, float] = json.loads(record.read_text()) if record.exists() else {}
    options = {"bounds": [-2, 2], "popsize": POPULATION, "seed": 1, "verbose": -9}
    strategy = cma.CMAEvolutionStrategy(np.zeros(16), 0.6, options)
    began = time.perf_counter()
    while strategy.countevals < designs:
        candidates = strategy.ask()
        names = [json.dumps(each.round(6).tolist()) for each in candidates]
        new = [name for name in names if name not in known]
        known.update(zip(new, pool.map(lambda n: cost(np.array(json.loads(n))), new), strict=True))
        record.with_suffix(".partial").write_text(json.dumps(known))
        record.with_suffix(".partial").replace(record)
        costs = [known[name] for name in names]
        strategy.tell(candidates, costs)
        print(
            f"{strategy.countevals} designs, {time.perf_counter() - began:.0f} s: "
            f"best {min(costs):.3f}, median {np.median(costs):.3f}",
            flush=True,
        )
    return np.array(json.loads(min(known, key=known.__getitem__)))


def confirm(name: str, pillar: Reals, columns: int, axes: Any, pool: ThreadPoolExecutor) -> None:
    """At a hundredth of the search's tolerance, from three places."""
    cases = [(contrast, start) for contrast in CONTRASTS for start in (0.3, 0.5, 0.7)]
    paths = list(
        pool.map(
            lambda case: path(pillar, case[0], SEARCH_TOLERANCE / 100, case[1], columns), cases
        )
    )
    for (contrast, start), places in zip(cases, paths, strict=True):
        dropped = lanes_dropped(places, columns)[-1]
        print(f"{name}, contrast {contrast}, from {start}: {dropped:.1f} rows in {columns} columns")
        label = f"contrast {contrast}" if start == 0.3 else None
        axes.plot(*places.T, color=f"C{CONTRASTS.index(contrast)}", linewidth=1, label=label)
    for column in range(columns + 1):
        for row in range(-2 - round(SHIFT * columns), 3 + round(SHIFT * columns)):
            axes.fill(*(pillar + PITCH * np.array([column, row + SHIFT * column])).T, "0.8")
    axes.set(title=name, aspect="equal", ylim=(-PITCH, PITCH * (1.5 + SHIFT * columns)))
    axes.legend(loc="upper left")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=1000)
    parser.add_argument("--columns", type=int, default=20, help="of the confirming runs")
    parser.add_argument("--out", type=Path, default=Path("out/design"), help="a folder")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    figure = Figure(figsize=(9, 6), layout="constrained")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        with warnings.catch_warnings():  # the search only ranks; `confirm` checks its winner
            warnings.simplefilter("ignore", mlarm.AccuracyWarning)
            best = outline(search(options.designs, options.out / "costs.json", pool))
        np.savetxt(options.out / "pillar.csv", best, delimiter=",", header="x,y", comments="")
        for axes, name, pillar in zip(
            figure.subplots(2), ("round", "optimised"), (ROUND, best), strict=True
        ):
            confirm(name, pillar, options.columns, axes, pool)
    figure.savefig(options.out / "pillars.png", dpi=100)


if __name__ == "__main__":
    main()
