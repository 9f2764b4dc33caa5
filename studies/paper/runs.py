"""Makes the runs, side by side, and keeps them: a second call resumes or only reads."""

import re
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from mlarm.programs import ProgramError, output_of, read_table, resume_run
from mlarm.run_file import Frames, Points, centroid, read_run
from paper.experiments import Job


@dataclass(frozen=True)
class Result:
    method: str
    path: Path
    stopped: bool  # the solver could not go on

    @cached_property
    def run(self) -> Frames:
        return read_run(self.path)

    @cached_property
    def centres(self) -> Points:
        """[frames, vesicles]"""
        return centroid(self.run.position)

    @property
    def end(self) -> float:
        return float(self.run.time[-1])

    @property
    def label(self) -> str:
        return f"{self.method} (unstable at t = {self.end:.3g})" if self.stopped else self.method


Case = dict[str, Result]  # by method


@dataclass(frozen=True)
class Workshop:
    programs: Path
    folder: Path

    def call(self, name: str, *arguments: str | Path) -> str:
        return output_of(self.programs / name, *arguments)

    def _simulate(self, job: Job, out: Path, end: float, *options: str) -> str:
        settings = (*job.settings, f"time.end={end:.9g}")
        return resume_run(self.programs, job.config, out, settings, *options)

    def complete(self, job: Job) -> Result:
        out = self.folder / f"{job.case}_{job.method}.h5"
        cause = out.with_suffix(".stopped")
        if not (out.exists() and cause.exists()):
            try:
                self._simulate(job, out, job.end)
                cause.unlink(missing_ok=True)
            except ProgramError as error:
                if "even in far shorter steps" not in str(error):
                    raise
                cause.write_text(f"{error}\n")
        return Result(job.method, out, cause.exists())

    def complete_all(self, jobs: list[Job], workers: int) -> dict[str, Case]:
        cases: dict[str, Case] = {}
        with ThreadPoolExecutor(workers) as pool:
            started = {
                job: pool.submit(self.complete, job)
                for job in sorted(jobs, key=lambda job: -job.cost)
            }
            try:
                for count, (job, future) in enumerate(started.items(), 1):
                    print(
                        f"run {count} of {len(jobs)}: {job.case}, {future.result().label}",
                        flush=True,
                    )
            finally:
                pool.shutdown(cancel_futures=True)
        for job in jobs:
            cases.setdefault(job.case, {})[job.method] = started[job].result()
        return cases

    def milliseconds_per_step(self, job: Job, result: Result) -> float:
        """For 1e-4 of simulated time, in a copy of the run that goes on for a few steps."""
        span, usual_step = 1.8e-3, 1e-4
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(shutil.copy(result.path, folder))
            steps_before = read_run(copy, slice(1)).steps
            profile = self._simulate(job, copy, result.end + span, "--profile")
            steps = read_run(copy, slice(1)).steps - steps_before
        phases = dict(re.findall(r"^(\w+) +([\d.]+) ", profile, re.MULTILINE))
        return (float(phases["total"]) - float(phases["output"])) * steps * usual_step / span

    def velocity_field(self, result: Result, side: int) -> tuple[Points, Points]:
        """The points of a grid and the velocity there at the last frame; NaN in the solid."""
        table = read_table(self.programs / "analyze", "field", result.path, f"--grid={side}")
        x, y, u, v = (table[column].reshape(side, side) for column in "xyuv")
        return x + 1j * y, u + 1j * v
