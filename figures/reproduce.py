"""Makes every figure and movie of the paper, and a table of its claims, from our own runs.

Runs are kept, so the same command goes on where it stopped.
"""

import argparse
import io
import math
import os
import sys
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from paper import library, single, suspensions
from paper.drawing import Claim
from paper.experiments import DENSE, DILUTE, PARABOLIC_CA, ROOT, SHEAR_CA, Job, all_jobs
from paper.movies import write_movie
from paper.runs import Case, Workshop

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


def save(figure: Figure, path: Path) -> None:
    """With a palette, which makes the file a third of the size."""
    plain = io.BytesIO()
    figure.savefig(plain, dpi=90)
    Image.open(plain).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
        path, optimize=True
    )
    print(f"wrote {path}", flush=True)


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


def reproduce(options: argparse.Namespace) -> None:
    out, quick = options.out, options.quick
    kind = "runs" + ("_quick" if quick else "") + ("_retrained" if options.retrain else "")
    workshop = Workshop(options.bin, out / kind)
    workshop.folder.mkdir(parents=True, exist_ok=True)
    models = retrain(workshop, quick) if options.retrain else {name: name for name in MODELS}
    jobs = all_jobs(quick, options.dense_turns, models)
    cases = workshop.complete_all(jobs, options.jobs)

    data = workshop.folder / "paper.h5" if options.retrain else options.data
    figures = {
        "library": library.library_shapes(*library.sample_of(data, cases["couette_35"]["true"]))
    }
    figures["pca_energy"], energy = library.pca_energy(ROOT / "models" / models["paper"])
    figures["shear_shapes"] = single.equilibrium_shapes(cases, "shear", SHEAR_CA)
    figures["shear_phase"] = single.phase_angle(cases["shear_2"])
    figures["parabolic_shapes"] = single.equilibrium_shapes(cases, "parabolic", PARABOLIC_CA)
    figures["parabolic_positions"], slippers = single.lateral_positions(cases)
    figures["curved_trajectories"] = single.trajectories(cases["curved"])
    figures["curved_migration"], migration = single.migration(cases["curved"])
    figures["dilute_snapshots"] = suspensions.dilute_snapshots(cases)
    figures["dilute_perturbation"] = suspensions.perturbation_fields(cases, workshop, 240)
    figures["dilute_radius"], rims = suspensions.mean_radius(cases)
    figures["dense_distributions"], layers = suspensions.dense_distributions(cases)
    figures["timing"], speeds = suspensions.timing(dense_costs(workshop, jobs, cases))
    for name, figure in figures.items():
        save(figure, out / f"{name}.png")
    table = claims_table([energy, migration, slippers, *rims, *layers, *speeds], quick)
    (out / "claims.md").write_text(table, encoding="utf-8")
    for name in ("parabolic_6", "curved", *DILUTE, *DENSE):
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
    except (OSError, RuntimeError, ValueError) as error:
        sys.exit(f"reproduce: {error}")


if __name__ == "__main__":
    main()
