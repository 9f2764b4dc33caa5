"""Runs one case of a sweep, and keeps its result.

A case's name is a hash of its config, its files and any model of the user's own. Its JSON holds
`format_version`, `changes`, a hash of the `measure` function, and the `result`. If the function has
changed values that it captured, `measure_afterwards` is its hash at the end of the sweep. An
emulator's folder also has a `.plan` file, which lists the points of each batch.
"""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from mlarm.configs import plain
from mlarm.errors import InputError
from mlarm.hooks import gathered_warnings, polled_by
from mlarm.run_file import open_run
from mlarm.runs import Run
from mlarm.scratch import ScratchFolder
from mlarm.simulations import Simulation
from mlarm.sweeping.fingerprint import fingerprint
from mlarm.sweeping.inputs import Case
from mlarm.sweeping.stopping import StopSignal

Measure = Callable[[Run], Mapping[str, Any]]


@dataclass(frozen=True)
class Result:
    values: dict[str, Any]
    warnings: list[str]
    error: str | None = None
    outcome: str | None = None  # two runs with the same have the same frames

    @staticmethod
    def of_fault(fault: BaseException, warnings: list[str] | None = None) -> "Result":
        return Result({}, warnings or [], f"{type(fault).__name__}: {fault}")


def _outcome(run: Run) -> str:
    digest = hashlib.sha256(run.time.tobytes())
    with open_run(run.path) as file:
        for name in ("position", "tension", "wall_load", *(f"{key}/position" for key in file)):
            digest.update(file[name][-1].tobytes() if name in file else b"")
    return digest.hexdigest()[:20]


def _run(case: Case, out: Path | None) -> Run:
    scratch = ScratchFolder() if out is None else None
    path = scratch.path / "run.h5" if scratch else Path(out or "")
    is_new = not path.exists()
    case.check_inputs()
    with Simulation(case.source, out=path, resume=True, threads=1) as simulation:
        try:
            case.check_inputs()  # the set-up has now read them all
        except InputError:
            if is_new:
                path.unlink()
            raise
        simulation.advance(progress=False)
    return Run(path, flow=case.source.flow, threads=1, keeps=scratch)


def run_case(
    case: Case, measure: Measure, out: Path | None, taken: set[str], stop: StopSignal
) -> Result:
    """`taken` are the names of the table's other columns."""
    with gathered_warnings() as lines, polled_by(stop.check):
        try:
            run = _run(case, out)
            values = plain(dict(measure(run)), "measure")
            if twice := values.keys() & taken:
                raise InputError(f"measure: the table has a column '{twice.pop()}' already")
            return Result(values, lines, outcome=_outcome(run))
        except Exception as error:
            return Result.of_fault(error, lines)


class Keeper:
    """The run files and results in a sweep's folder. Without a folder it keeps nothing."""

    def __init__(self, folder: str | os.PathLike[str] | None, measure: Measure) -> None:
        self.folder = None if folder is None else Path(folder).absolute()
        self.measure = measure
        self._fingerprint = fingerprint(measure) if self.folder else None
        self._records: dict[Path, dict[str, Any]] = {}
        if self.folder is not None:
            self.folder.mkdir(parents=True, exist_ok=True)

    def run_file(self, case: Case) -> Path | None:
        if self.folder is not None and case.source.flow is not None:
            raise InputError("folder: cannot tell whether a flow that is a function has changed")
        return None if self.folder is None else self.folder / f"{case.name}.h5"

    def kept(self, case: Case) -> Result | None:
        if (run := self.run_file(case)) is None or self._fingerprint is None:
            return None
        try:
            record = json.loads(run.with_suffix(".json").read_text())
            measures = (record["measure"], record.get("measure_afterwards"))
            if record["format_version"] != 1 or self._fingerprint not in measures:
                return None
            self._records[run] = record
            return Result(**record["result"])
        except (OSError, ValueError, KeyError, TypeError):
            return None  # the case is then measured again

    def keep(self, case: Case, changes: dict[str, Any], result: Result) -> None:
        if (run := self.run_file(case)) is not None and result.error is None:
            record = {
                "format_version": 1,
                "changes": plain(changes, ""),
                "measure": self._fingerprint,
            }
            self._write(run, {**record, "result": asdict(result)})

    def finish(self) -> None:
        """A function may change what it has captured, as by keeping a log. It is still the same."""
        if (
            self._fingerprint is not None
            and (now := fingerprint(self.measure)) != self._fingerprint
        ):
            for run, record in self._records.items():
                self._write(run, {**record, "measure_afterwards": now})

    def _write(self, run: Path, record: dict[str, Any]) -> None:
        self._records[run] = record
        run.with_suffix(".partial").write_text(json.dumps(record))
        run.with_suffix(".partial").replace(run.with_suffix(".json"))
