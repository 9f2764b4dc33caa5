"""Makes every figure and movie of the paper, and a table of its claims, from our own runs.

Runs are kept, so the same command goes on where it stopped.
"""

import argparse
import math
import os
import sys
from pathlib import Path

from mlarm.programs import ROOT
from paper import library, single, suspensions
from paper.drawing import Claim, save
from paper.experiments import DENSE, DILUTE, PARABOLIC_CA, SHEAR_CA, Job, all_jobs
from paper.movies import write_movie
from paper.runs import Case, Workshop

GROUPS = ("single", "dilute", "dense")
MODELS = {"paper": ("paper", 32), "paper16": ("paper", 16), "fast": ("fast", 30)}  # data, modes


def retrain(workshop: Workshop, quick: bool) -> dict[str, str]:
    """The models' folders. What exists already is kept."""
    folders = {}
    for name, (kind, modes) in MODELS.items():
        print(f"training {name}", flush=True)
        data, model = workshop.folder / f"{kind}.h5", workshop.folder.resolve() / f"model_{name}"
        if not data.exists():
            fewer = (
                ["--set=couette.shapes=3500"]
                if kind == "paper"
                else ["--set=couette.shapes=1200", "--set=random_flows.shapes=2000"]
            )
            config = ROOT / f"configs/datagen/{kind}.yaml"
            parts = workshop.folder / "parts"
            workshop.call(
                "datagen", config, "--out", data, "--parts", parts, *(fewer if quick else [])
            )
        if not (model / "manifest.yaml").exists():
            workshop.call("pca", "--data", data, "--model", model, f"--modes={modes}")
        if not (model / "trained").exists():
            workshop.call("train", "--net=all", "--data", data, "--model", model)
            (model / "trained").touch()
        folders[name] = str(model)
    return folders


def dense_costs(
    workshop: Workshop, jobs: list[Job], cases: dict[str, Case]
) -> dict[str, dict[str, float]]:
    costs: dict[str, dict[str, float]] = {}
    for job in jobs:  # one at a time, so that they do not slow each other
        if job.case in DENSE:
            result = cases[job.case][job.method]
            cost = math.nan if result.stopped else workshop.milliseconds_per_step(job, result)
            costs.setdefault(job.case, {})[job.method] = cost
    return costs


def claims_table(claims: list[Claim], quick: bool) -> str:
    verdicts = {True: "Yes", False: "No", None: "Cannot tell"}
    rows = [("The paper's claim", "Measured", "Held"), ("---",) * 3]
    for claim in claims:
        verdict = "Runs too short" if quick else verdicts[claim.held]
        rows.append((claim.statement, claim.measured, verdict))
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def single_figures(cases: dict[str, Case], out: Path) -> list[Claim]:
    save(single.equilibrium_shapes(cases, "shear", SHEAR_CA), out / "shear_shapes.png")
    save(single.phase_angle(cases["shear_2"]), out / "shear_phase.png")
    save(single.equilibrium_shapes(cases, "parabolic", PARABOLIC_CA), out / "parabolic_shapes.png")
    save(single.lateral_positions(cases), out / "parabolic_positions.png")
    save(single.trajectories(cases["curved"]), out / "curved_trajectories.png")
    radii, migration = single.migration(cases["curved"])
    save(radii, out / "curved_migration.png")
    return [migration, *single.slipper_claims(cases)]


def dilute_figures(cases: dict[str, Case], workshop: Workshop, out: Path) -> list[Claim]:
    save(suspensions.dilute_snapshots(cases), out / "dilute_snapshots.png")
    save(suspensions.perturbation_fields(cases, workshop, 240), out / "dilute_perturbation.png")
    radii, rims = suspensions.mean_radius(cases)
    save(radii, out / "dilute_radius.png")
    return rims


def dense_figures(
    cases: dict[str, Case], costs: dict[str, dict[str, float]], out: Path
) -> list[Claim]:
    distributions, layers = suspensions.dense_distributions(cases)
    save(distributions, out / "dense_distributions.png")
    bars, speeds = suspensions.timing(costs)
    save(bars, out / "timing.png")
    return layers + speeds


def group_of(job: Job) -> str:
    return "dense" if job.case in DENSE else "dilute" if job.case in DILUTE else "single"


def reproduce(options: argparse.Namespace) -> None:
    out, quick = options.out, options.quick
    kind = "runs" + ("_quick" if quick else "") + ("_retrained" if options.retrain else "")
    workshop = Workshop(options.bin, out / kind)
    workshop.folder.mkdir(parents=True, exist_ok=True)
    models = retrain(workshop, quick) if options.retrain else {name: name for name in MODELS}
    groups = options.only or GROUPS
    jobs = [job for job in all_jobs(quick, options.dense_turns, models) if group_of(job) in groups]
    cases = workshop.complete_all(jobs, options.jobs)

    data = workshop.folder / "paper.h5" if options.retrain else options.data
    if data is not None:
        save(library.library_shapes(*library.sample_of_data(data)), out / "library.png")
    elif "dense" in groups:
        sample = library.sample_of_run(cases["couette_35"]["true"])
        save(library.library_shapes(*sample), out / "library.png")
    spectrum, energy = library.pca_energy(ROOT / "models" / models["paper"])
    save(spectrum, out / "pca_energy.png")
    claims = [energy]
    if "single" in groups:
        claims += single_figures(cases, out)
    if "dilute" in groups:
        claims += dilute_figures(cases, workshop, out)
    if "dense" in groups:
        claims += dense_figures(cases, dense_costs(workshop, jobs, cases), out)
    table = claims_table(claims, quick)
    (out / "claims.md").write_text(table, encoding="utf-8")
    for name in filter(cases.__contains__, ("parabolic_6", "curved", *DILUTE, *DENSE)):
        write_movie(
            cases[name], out / f"{name}.gif", 40 if quick else 250, follow=name == "parabolic_6"
        )
        print(f"wrote {out / name}.gif", flush=True)
    print(table)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "--out",
        type=Path,
        default=Path("out/paper"),
        help="for figures and runs (default: out/paper)",
    )
    add("--quick", action="store_true", help="every figure, from short runs")
    add(
        "--only", choices=GROUPS, action="append", help="this group of experiments; may be repeated"
    )
    add("--retrain", action="store_true", help="start from datagen, not from the shipped models")
    add("--dense-turns", type=float, help="stop the implicit runs of dense flow this early")
    add("--data", type=Path, help="a data set whose shapes to show")
    add("--jobs", type=int, default=len(os.sched_getaffinity(0)), help="runs at a time")
    add("--bin", type=Path, default=ROOT / "build/bin", help="the executables")
    options = parser.parse_args()
    if options.jobs < 1 or (options.dense_turns is not None and not options.dense_turns >= 0.1):
        parser.error("--jobs must be at least 1, and --dense-turns at least 0.1")
    if options.data is not None and not options.data.is_file():
        parser.error(f"--data: {options.data}: no such file")
    try:
        reproduce(options)
    except (OSError, ValueError) as error:
        sys.exit(f"reproduce: {error}")


if __name__ == "__main__":
    main()
