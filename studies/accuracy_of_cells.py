"""The tables of accuracy.py for other reduced areas and viscosity contrasts."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from couette import crossings, drift_rows
from mlarm.programs import ROOT, kept_run
from mlarm.run_file import read_run
from shear_states import ShearState, critical_contrast, shear_state

PAIRS = 40
CONVERGED = ["solver=implicit", "vesicle.points=48", "time.step=5e-5"]
SUSPENSIONS = {
    "Contrast 5": "{viscosity_contrast: 5, fill: {area_fraction: 0.3}}",
    "Stiff and soft": "{fill: {area_fraction: 0.3, populations: ["
    "{share: 1, bending_rigidity: 5, reduced_area: 0.85, viscosity_contrast: 5, perimeter: 0.9},"
    "{share: 1, bending_rigidity: 0.5}]}}",
}


def random_kinds(programs: Path, seed: int) -> dict[str, str]:
    random = np.random.default_rng(seed)
    areas = random.uniform(0.55, 0.95, PAIRS)
    # Half are even in the logarithm, and half in the contrast itself, so that many tumble.
    contrasts = [*(0.2 * 50 ** random.random(PAIRS // 2)), *random.uniform(0.2, 10, PAIRS // 2)]

    def both(area: float, contrast: float) -> tuple[ShearState, ShearState]:
        fast = shear_state(programs, area, contrast)
        settled = not fast.tumbles and fast.angle > 10  # so far from tumbling, it settles early
        shorter = ["time.end=0.08"] if settled else []
        return fast, shear_state(programs, area, contrast, CONVERGED + shorter)

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        pairs = list(pool.map(both, areas, contrasts))
    angles = [abs(a.angle - b.angle) for a, b in pairs if not b.tumbles]
    periods = [100 * abs(a.period / b.period - 1) for a, b in pairs if np.isfinite(b.period)]
    return {
        f"Steady angle, {len(angles)} pairs": f"{np.median(angles):.3f}°, {np.max(angles):.3f}°",
        f"Tumbling period, {len(periods)} pairs": (
            f"{np.median(periods):.2f} %, {np.max(periods):.2f} %"
        ),
        "Exact steps, most in a run": f"{100 * max(a.exact_share for a, _ in pairs):.2f} %",
    }


def onset_of_tumbling(programs: Path, label: str) -> dict[str, str]:
    fast = critical_contrast(programs, float(label), 2, 10)
    exact = critical_contrast(programs, float(label), fast / 1.06, fast * 1.06, CONVERGED)
    return {"`implicit`": f"{exact:.2f}", "`fast`": f"{100 * (fast / exact - 1):+.1f} %"}


def suspension(programs: Path, folder: Path, label: str) -> dict[str, str]:
    config = ROOT / "configs/couette.yaml"
    name = label.lower().replace(" ", "_")
    cells = [f"vesicles=[{SUSPENSIONS[label]}]"]
    fast = read_run(kept_run(programs, config, folder / f"{name}.h5", cells))
    two_turns = [*cells, "solver=implicit", "numerics.tolerance=1e-5", "time.end=0.128"]
    exact = read_run(kept_run(programs, config, folder / f"{name}_implicit.h5", two_turns))
    torques = fast.wall_torque[1 : len(exact.time), 1], exact.wall_torque[1:, 1]
    return {
        "Turns completed": f"{fast.time[-1] * 100 / (2 * np.pi):.0f}",
        "Crossings": str(crossings(fast)),
        **drift_rows(fast),
        "Exact steps": f"{100 * fast.exact_share:.2f} %",
        "Mean torque over 2 turns, against `implicit`": (
            f"{100 * (torques[0].mean() / torques[1].mean() - 1):+.1f} %"
        ),
    }
