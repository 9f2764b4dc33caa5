"""Draws cases at random, and checks each against a run at a hundredth of the tolerance."""

import argparse
import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from mlarm.run_file import read_run, refined
from trials import FRAMES, Config, Trial, Trials, errors_per_strain

TOLERANCE = 1e-4  # the default for one vesicle
KINDS = ("shear", "extension", "capillary", "slit")


def draw_case(kind: str, random: np.random.Generator) -> tuple[Config, float]:
    """A config for a vesicle of unit perimeter, and the gradient of its flow."""

    def spread(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    reduced_area = random.uniform(0.4, 0.99)
    gradient = spread(0.1, 1000) / (np.sqrt(reduced_area) / (2 * np.pi)) ** 3
    vesicle = {"reduced_area": reduced_area, "viscosity_contrast": spread(0.1, 20)}
    if kind in ("shear", "extension"):
        place = {"center": [0, 0], "angle": random.uniform(-90, 90)}
        flow: Config = {"type": "shear" if kind == "shear" else "extensional", "rate": gradient}
        end = (10 if kind == "shear" else 3) / gradient
    else:
        width = random.uniform(0.45, 0.8)
        place = {"center": [-0.7, random.uniform(-0.04, 0.04)], "angle": random.uniform(-20, 20)}
        flow_rate = gradient * width**2 / 3  # the gradient is the mean across the channel
        flow = {"type": "channel", "length": 3.5, "width": width, "flow_rate": flow_rate}
        if kind == "slit":
            flow["constriction"] = {"width": random.uniform(0.15, 0.35), "length": 0.25}
        end = 1.2 * width / flow_rate  # the mean flow carries it 1.2 perimeters
    return {"vesicle": vesicle, "vesicles": [place], "flow": flow, "time": {"end": end}}, gradient


def restarted(config: Config, converged: Trial, frame: int, height: float) -> Config:
    """The rest of the case from one frame on, with ripples of this height on the vesicle."""
    shape = refined(read_run(converged.path).position[frame, 0], 2)
    normal = 1j * refined(shape, 1, 1)
    alpha = np.linspace(0, 2 * np.pi, len(shape), endpoint=False)
    ripples = sum(np.cos(k * alpha + k**2) for k in range(3, 25))
    shape += height * ripples / np.abs(ripples).max() * normal / np.abs(normal)
    file = Path(f"{converged.path.absolute()}_{height}.npy")
    np.save(file, np.column_stack([shape.real, shape.imag]))
    time = {"end": config["time"]["end"] * (1 - frame / FRAMES)}
    return {**config, "vesicles": [{"file": str(file), "smoothing": 0}], "time": time}


def judge(trials: Trials, seed: int, number: int) -> tuple[str, str, float, float]:
    """The kind of flow, the outcome, the error over what is allowed, and the run's seconds."""
    kind, name = KINDS[number % len(KINDS)], f"{seed}_{number}"
    config, gradient = draw_case(kind, np.random.default_rng([seed, number]))
    trial = trials.run(name, config, TOLERANCE)
    if trial.failure:
        return kind, "plugged" if "plugged" in trial.failure else "FAILED", np.nan, trial.seconds
    converged = trials.run(name, config, TOLERANCE / 100)
    shares = errors_per_strain(trial, converged, gradient) / TOLERANCE
    share = float(shares.max())
    if share <= 1:
        outcome = "kept, but warned" if trial.warned else "kept"
        outcome = "kept until the check stopped" if converged.failure else outcome
        return kind, outcome, share, trial.seconds
    if trial.warned:
        return kind, "missed, and warned", share, trial.seconds
    # It is unstable if ripples of a tenth of the tolerance, just before the miss, cause one too.
    frame = max(0, int(np.argmax(shares > 1)) - 1)
    smooth, rough = (
        trials.run(f"{name}_{height}", restarted(config, converged, frame, height), TOLERANCE / 100)
        for height in (0, TOLERANCE / 10)
    )
    unstable = errors_per_strain(rough, smooth, gradient).max() > TOLERANCE
    return kind, "unstable" if unstable else "MISSED", share, trial.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Trials.add_options(parser, "work/robustness")
    parser.add_argument("--cases", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    trials = Trials(options.programs, options.runs)
    results = []
    with ThreadPoolExecutor(options.jobs) as pool:
        judged = pool.map(lambda number: judge(trials, options.seed, number), range(options.cases))
        for number, (kind, outcome, share, seconds) in enumerate(judged):
            results.append((kind, outcome, share, seconds))
            print(f"case {number}, {kind}: {outcome}, {share:.2g}, {seconds:.1f} s", flush=True)
    print(
        "\n| Flow | Outcomes | Median error | Greatest | Median seconds | Most |\n"
        + "| --- " * 6
        + "|"
    )
    for kind in KINDS:
        own = [result for result in results if result[0] == kind]
        tally = ", ".join(f"{n} {what}" for what, n in Counter(r[1] for r in own).most_common())
        shares, times = [r[2] for r in own], [r[3] for r in own]
        errors = f"{np.nanmedian(shares):.2f} | {np.nanmax(shares):.2f}"
        print(f"| {kind} | {tally} | {errors} | {np.median(times):.2f} | {max(times):.0f} |")


if __name__ == "__main__":
    main()
