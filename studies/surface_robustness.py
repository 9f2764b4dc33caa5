"""Draws single particles in three dimensions at random, and checks each against a run at a tenth of
its tolerance, without the network. The distances are measured here, by code that the solver does
not share."""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.spatial import cKDTree

from mlarm.run_file import Reals
from mlarm.space_file import read_surfaces, refined_surface
from robustness import Result, print_results
from surface_cases import surface_case
from trials import Trials

STEPS = 128  # from pole to pole


def _samples(points: Reals) -> tuple[Reals, Reals]:
    """Points all over a surface, and its normals there, as long as their shares of the area."""
    mesh = refined_surface(points, STEPS)[:, :-1]
    normals = np.cross(mesh[2:] - mesh[:-2], (np.roll(mesh, -1, 1) - np.roll(mesh, 1, 1))[1:-1]) / 4
    return mesh[1:-1].reshape(-1, 3), normals.reshape(-1, 3)


def surface_error(a: Reals, b: Reals) -> float:
    """The greatest distance between two surfaces, over 2π times the radius of the first's volume.

    Along the mean of the two normals, a chord of a circle has no length. So that direction leaves
    out the part of the distance between two samples that lies along the surface.
    """
    (x, along_x), (y, along_y) = _samples(a), _samples(b)
    radius = np.cbrt(np.sum((x - x.mean(0)) * along_x) / (4 * np.pi))
    n, m = (each / np.linalg.norm(each, axis=1, keepdims=True) for each in (along_x, along_y))
    to_y, to_x = cKDTree(y).query(x)[1], cKDTree(x).query(y)[1]
    chords, normals = np.vstack([x - y[to_y], y - x[to_x]]), np.vstack([n + m[to_y], m + n[to_x]])
    distances = np.abs(np.sum(chords * normals, axis=1)) / np.linalg.norm(normals, axis=1)
    return float(distances.max() / (2 * np.pi * radius))


def judge(trials: Trials, seed: int, number: int) -> Result:
    case, name = surface_case(seed, number), f"{seed}_{number}"
    config = case.config
    config["time"]["save_every"] = config["time"]["end"] / 40
    trial = trials.run(name, config, case.tolerance)
    if trial.warned or trial.failure:  # it claims nothing, and a tighter run would take long
        return Result(case.kind, "warned" if trial.warned else "stopped", np.nan, trial.seconds)
    tighter = trials.run(name, config | {"solver": "implicit"}, case.tolerance / 10)
    own, other = (read_surfaces(each.path, slice(None)) for each in (trial, tighter))
    frames = zip(own.time, own.position[case.kind], other.position[case.kind], strict=False)
    share = max(surface_error(a[0], b[0]) / max(1, t * case.rate) for t, a, b in frames)
    outcome = "MISSED" if share > case.tolerance else "unchecked" if tighter.failure else "kept"
    return Result(case.kind, outcome, share / case.tolerance, trial.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Trials.add_options(parser, "work/surface_robustness")
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    trials = Trials(options.programs, options.runs)
    with ThreadPoolExecutor(options.jobs) as pool:
        judged = pool.map(lambda number: judge(trials, options.seed, number), range(options.cases))
        print_results(judged, ("kept", "warned", "stopped", "unchecked", "MISSED"))


if __name__ == "__main__":
    main()
