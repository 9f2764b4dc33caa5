"""Written against the package of commit 9a0dbb5. It must run, unchanged, with every later one."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import mlarm

CELL = {
    "vesicles": [{"center": [0, 0], "reduced_area": 0.8}],
    "flow": {"type": "shear", "rate": 500},
    "time": {"end": 0.004, "save_every": 0.001},
}

run = mlarm.simulate(
    CELL,
    {"flow.rate": 400},
    out="cell.h5",
    overwrite=True,
    resume=False,
    verify=True,
    threads=1,
    callback=lambda simulation: False,
    progress=False,
)
assert isinstance(run, mlarm.Run) and run.verdict.startswith("verify: holds")
assert run.config["flow"]["rate"] == 400 and run.steps > 0 and not run.warnings
assert run.position.shape[:2] == run.tension.shape[:2] == (5, 1) and not len(run.walls)
assert np.array_equal(run.read("position", 2), mlarm.open(run.path).position[2])
table = run.table("vesicles", start=0.001, end=0.003)
assert len(table) == 3 and np.allclose(table["area"], 0.8 / (4 * np.pi))
field = run.field(frame=-1, grid=5, box=[-20, -20, 20, 20])
assert isinstance(field, mlarm.Field) and np.allclose(field.u, 400 * field.y, atol=1)
run.plot("angle", axes=run.snapshot(frame=0).figure.add_subplot()).figure.savefig("cell.png")
assert "<img" in run.movie().to_jshtml()
run.save("copy.h5")
longer = mlarm.simulate(
    CELL, {"flow.rate": 400, "time.end": 0.006}, out="copy.h5", resume=True, progress=False
)
assert len(longer.time) == 7

angles = np.linspace(0, 2 * np.pi, 64, endpoint=False)
disc = np.column_stack([np.cos(angles), np.sin(angles)])
simulation = mlarm.Simulation(
    {
        "rigid_bodies": [disc],
        "tracers": [[0, 5]],
        "flow": lambda points, time: np.tile([2 * time, 0.0], (len(points), 1)),
        "time": {"end": 1, "save_every": 0.1},
    }
)
assert not simulation.advance(callback=lambda now: now.time > 0.45, progress=False)
assert simulation.advance(0.5, progress=False) and abs(simulation.time - 1) < 1e-9
assert np.allclose(simulation.particles("rigid_bodies")[0].mean(axis=0), [1, 0], atol=1e-3)
assert np.allclose(simulation.tracers, [[1, 5]], atol=1e-3)
assert len(simulation.position) == len(simulation.tension) == 0 < simulation.steps

with ThreadPoolExecutor(2) as pool:
    swept = mlarm.sweep(
        CELL,
        {"vesicles.0.reduced_area": [0.7, 2]},
        lambda each: {"area": each.table("vesicles")["area"].iloc[-1]},
        pool,
        folder="cases",
        progress=False,
    )
assert list(swept) == ["vesicles.0.reduced_area", "area", "error", "warnings"]
assert abs(swept["area"][0] - 0.7 / (4 * np.pi)) < 1e-6 and "reduced_area" in swept["error"][1]

Path("post.svg").write_text(
    '<svg xmlns="http://www.w3.org/2000/svg"><circle cx="5" cy="5" r="2"/></svg>'
)
(outline,) = mlarm.read_outlines("post.svg", scale=1)
assert np.allclose(np.ptp(outline, axis=0), 4, rtol=0.01)

try:
    mlarm.simulate(CELL, {"time.end": -1})
    raise AssertionError("a wrong end was taken")
except mlarm.InputError as error:
    assert isinstance(error, ValueError) and issubclass(mlarm.RunFailure, RuntimeError)
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    mlarm.simulate(CELL, {"solver": "implicit", "time.step": 1e-3}, progress=False)
assert [each.category for each in caught if "resolve" in str(each.message)] == [
    mlarm.AccuracyWarning
]
print("the released package works")
