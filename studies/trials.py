"""Runs a problem at several tolerances, and measures how far the membranes are apart."""

import argparse
import json
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from mlarm.programs import ROOT, ProgramError, output_of
from mlarm.run_file import Points, Reals, read_run, refined

Config = dict[str, Any]
FRAMES = 10


@dataclass(frozen=True)
class Trial:
    """A run, with the message that ended it if it stopped early."""

    path: Path
    seconds: float
    failure: str

    @property
    def warnings(self) -> str:
        with h5py.File(self.path, "r", locking=False) as file:
            text = file.attrs.get("warnings", "")
        return text.decode() if isinstance(text, bytes) else str(text)

    @property
    def warned(self) -> bool:
        return bool(self.warnings)

    @property
    def strain(self) -> float:
        with h5py.File(self.path, "r", locking=False) as file:
            return float(file.attrs["strain"])

    @property
    def gradient(self) -> float:
        """The mean one that the particles have met."""
        return self.strain / (float(read_run(self.path).time[-1]) or 1)


@dataclass(frozen=True)
class Trials:
    """Keeps the runs in `folder`, so that a second call only reads them."""

    programs: Path
    folder: Path

    @staticmethod
    def add_options(parser: argparse.ArgumentParser, folder: str) -> None:
        parser.add_argument("--programs", type=Path, default=ROOT / "build" / "bin")
        parser.add_argument("--runs", type=Path, default=Path(folder), help="where runs are kept")

    def run(self, name: str, config: Config, tolerance: float | None) -> Trial:
        stem = self.folder / f"{name}_{tolerance}"
        out, source, record = (Path(f"{stem}.{suffix}") for suffix in ("h5", "yaml", "json"))
        if not record.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            times = {"save_every": config["time"]["end"] / FRAMES, **config["time"]}
            if tolerance is not None:
                times["tolerance"] = tolerance
            source.write_text(json.dumps({**config, "time": times}))
            began, failure = time.perf_counter(), ""
            try:
                options = (f"--out={out}", "--overwrite", "--threads=1")
                output_of(self.programs / "simulate", source, *options)
            except ProgramError as error:
                if error.status == 2:
                    raise
                failure = str(error)
            record.write_text(json.dumps([time.perf_counter() - began, failure]))
        return Trial(out, *json.loads(record.read_text()))


def membrane_distance(a: Points, b: Points) -> float:
    """The greatest distance from a place on either smooth curve to the other."""

    def farthest(places: Points, curve: Points) -> float:
        terms = [refined(curve, 8, order) / np.prod(range(1, order + 1)) for order in range(4)]
        nearest = np.abs(places[:, None] - terms[0]).argmin(axis=1)
        c0, c1, c2, c3 = (term[nearest] for term in terms)
        along, step = np.zeros(len(places)), 2 * np.pi / len(terms[0])
        for _ in range(4):
            miss = places - (c0 + along * (c1 + along * (c2 + along * c3)))
            slope = c1 + along * (2 * c2 + 3 * along * c3)
            along = np.clip(along + (miss / slope).real, -step, step)
        return float(np.abs(miss).max())

    return max(farthest(refined(a, 2), b), farthest(refined(b, 2), a))


def unbroken_outlines(path: Path) -> list[list[Points]]:
    """Those of all particles in each frame, without the jumps of recycling."""
    tracks: list[Points] = []
    with h5py.File(path, "r", locking=False) as file:
        for group in (file, *(file[kind] for kind in ("rigid_bodies", "drops") if kind in file)):
            places = group["position"][:] @ np.array([1, 1j])
            if "shift" in group:
                places += (group["shift"][:] @ np.array([1, 1j]))[..., None]
            tracks.extend(places.swapaxes(0, 1))
    return [list(frame) for frame in zip(*tracks, strict=True)]


def error_between(found: list[Points], right: list[Points]) -> float:
    """In perimeters: the greatest of any particle, or in a crowd the root mean square."""
    lengths = [2 * np.pi * np.abs(refined(each, 1, 1)).mean() for each in right]
    errors = np.array(list(map(membrane_distance, found, right))) / lengths
    return float(np.sqrt((errors**2).mean()) if len(errors) > 10 else errors.max())


def errors_per_strain(trial: Trial, converged: Trial, gradient: float) -> Reals:
    """What the tolerance bounds: the error in perimeters over max(1, strain), in each frame."""
    frames = (unbroken_outlines(each.path) for each in (trial, converged))
    errors = np.array(list(map(error_between, *frames)))
    return np.asarray(errors / np.maximum(1, gradient * read_run(trial.path).time[: len(errors)]))
