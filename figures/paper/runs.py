"""Makes the runs, side by side, and keeps them: a second call resumes or only reads."""

import io
import re
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from paper.experiments import Job
from run_file import Points, Reals, Run, centroid, read_run


@dataclass(frozen=True)
class Result:
    method: str
    path: Path
    stopped: bool  # the solver could not go on

    @cached_property
    def run(self) -> Run:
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
        command = [str(self.programs / name), *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise RuntimeError(done.stderr.strip().rpartition("\n")[2] or f"{name} was killed")
        return done.stdout

    def _simulate(self, job: Job, out: Path, end: float, *options: str) -> str:
        settings = [f"--set={setting}" for setting in (*job.settings, f"time.end={end:.9g}")]
        return self.call(
            "simulate", job.config, "--out", out, "--resume", "--threads=1", *settings, *options
        )

    def complete(self, job: Job) -> Result:
        out = self.folder / f"{job.case}_{job.method}.h5"
        cause = out.with_suffix(".stopped")
        if not (out.exists() and cause.exists()):
            try:
                self._simulate(job, out, job.end)
                cause.unlink(missing_ok=True)
            except RuntimeError as error:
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
        text = self.call("analyze", "field", result.path, f"--grid={side}")
        rows: Reals = np.genfromtxt(io.StringIO(text), delimiter=",", skip_header=1)
        x, y, u, v = (rows[:, k].reshape(side, side) for k in range(4))
        return x + 1j * y, u + 1j * v
