"""Times the installed package against the executable, on one thread and the same config."""

import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import mlarm

ROOT = Path(__file__).resolve().parents[1]
CASES = {"examples/couette": 0.25, "examples/capillary": 0.3}  # with the time to run to


def seconds_of(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def compare(name: str, end: float, out: Path) -> None:
    config = ROOT / f"configs/{name}.yaml"
    options = (f"--set=time.end={end}", f"--out={out}", "--overwrite", "--threads=1")
    command = (ROOT / "build/bin/simulate", config, *options)
    ways: list[Callable[[], object]] = [
        lambda: subprocess.run(command, check=True, capture_output=True),
        lambda: mlarm.simulate(config, {"time.end": end}, threads=1, progress=False),
    ]
    rounds = [[seconds_of(way) for way in ways] for _ in range(7)]
    executable, package = map(min, zip(*rounds, strict=True))
    print(f"{name}: {executable:.3f} s, and {package:.3f} s in Python: {package / executable:.3f}x")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for case in CASES.items():
            compare(*case, Path(folder, "run.h5"))
