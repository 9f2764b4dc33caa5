"""Plots the error against time.tolerance, for one cell, a pair, a capillary, a slit and a crowd."""

import argparse
import csv
import io
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from matplotlib.figure import Figure

from mlarm.programs import output_of
from trials import Config, Trials, errors_per_strain

TOLERANCES = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
CONVERGED = 1e-7
Sweep = list[tuple[float, float, float]]  # tolerance, seconds, error


def red_cell(place: Config, flow: Config, end: float) -> Config:
    """In µm, s and Pa·s."""
    cell = {"perimeter": 20, "bending_rigidity": 0.1, "viscosity_contrast": 5, **place}
    return {"fluid": {"viscosity": 1.2e-3}, "vesicles": [cell], "flow": flow, "time": {"end": end}}


CHANNEL = {"type": "channel", "length": 50, "width": 12, "flow_rate": 2000}
CHANNEL_GRADIENT = 3 * 2000 / 12**2  # the mean across it
SLIT = {**CHANNEL, "constriction": {"width": 3, "length": 5}}
PAIR = {
    "vesicles": [{"center": [-0.35, 0.06]}, {"center": [0.35, -0.06]}],
    "flow": {"type": "shear", "rate": 500},
    "time": {"end": 0.03},
}
CASES: dict[str, tuple[Config, float]] = {  # each with the gradient of its flow
    "slit": (red_cell({"center": [-14, 0.3], "angle": 10}, SLIT, 0.06), CHANNEL_GRADIENT),
    "cell": (red_cell({"center": [0, 0]}, {"type": "shear", "rate": 900}, 0.03), 900),
    "pair": (PAIR, 500),
    "capillary": (red_cell({"center": [-14, 1], "angle": 60}, CHANNEL, 0.15), CHANNEL_GRADIENT),
}


def sweep(trials: Trials, name: str) -> Sweep:
    config, gradient = CASES[name]
    converged = trials.run(name, config, CONVERGED)
    runs = [trials.run(name, config, tolerance) for tolerance in TOLERANCES]
    for run in (converged, *runs):
        if run.failure:
            raise SystemExit(run.failure)
    return [
        (tolerance, run.seconds, errors_per_strain(run, converged, gradient).max())
        for tolerance, run in zip(TOLERANCES, runs, strict=True)
    ]


def sweep_crowd(trials: Trials) -> Sweep:
    """Its strain is taken to be 1. That of the empty device is about as much."""
    kept = trials.folder / "crowd.csv"
    if not kept.exists():
        kept.write_text(output_of(trials.programs / "control_bench", "tolerances"))
    rows = csv.DictReader(io.StringIO(kept.read_text()))
    return [(float(r["tolerance"]), float(r["seconds"]), float(r["error"])) for r in rows]


def draw(sweeps: dict[str, Sweep]) -> Figure:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    left.loglog(TOLERANCES, TOLERANCES, "k--", label="the contract")
    for name, rows in sweeps.items():
        tolerances, seconds, errors = zip(*rows, strict=True)
        left.loglog(tolerances, errors, ".-", label=name)
        right.loglog(seconds, errors, ".-")
    left.set(xlabel="time.tolerance", ylabel="error in perimeters / max(1, strain)")
    right.set(xlabel="seconds on one thread")
    left.legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Trials.add_options(parser, "work/contract")
    parser.add_argument("--out", type=Path, default=Path("contract.png"))
    options = parser.parse_args()
    trials = Trials(options.programs, options.runs)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        sweeps = dict(zip(CASES, pool.map(lambda name: sweep(trials, name), CASES), strict=True))
    sweeps["crowd"] = sweep_crowd(trials)
    draw(sweeps).savefig(options.out, dpi=90)
    for name, rows in sweeps.items():
        print(name, *(f"{each:g}: {error / each:.2f} in {s:.2g} s;" for each, s, error in rows))


if __name__ == "__main__":
    main()
