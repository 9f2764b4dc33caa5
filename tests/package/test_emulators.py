import json
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import CELL, command
from distributed import Client, LocalCluster

import mlarm

pytestmark = pytest.mark.filterwarnings("error::mlarm.AccuracyWarning")

CAPSULE = {
    "dimension": 3,
    "capsules": [{"radius": 1, "shear_modulus": 3, "bending_rigidity": 0.1}],
    "flow": {"type": "shear", "rate": 1},
    "time": {"strain": 2},
}
RANGES = {
    "capsules.0.shear_modulus": (1, 10),
    "capsules.0.viscosity_contrast": (0.5, 5),
    "flow.rate": (0.3, 1),
}
RATES = {"flow.rate": (100, 1000)}


def shape(run):
    last = run.table("capsules", start=run.time[-1]).iloc[0]
    return {"deformation": last["deformation"], "angle": last["angle"]}


def angle(run):
    return {"angle": run.table("vesicles")["angle"].iloc[-1]}


class Counting(ThreadPoolExecutor):
    """It stands for a kill once it has run so many cases."""

    def __init__(self, most=1000):
        super().__init__(2)
        self.count, self.most = 0, most

    def submit(self, *job):
        if self.count == self.most:
            raise KeyboardInterrupt
        self.count += 1
        return super().submit(*job)


@pytest.fixture(scope="module")
def one_key():
    return mlarm.emulate(CELL, RATES, angle)


def test_three_keys_take_under_a_hundred_runs_and_the_errors_cover_fresh_ones():
    emulator = mlarm.emulate(CAPSULE, RANGES, shape, batch=4)
    assert len(emulator.runs) <= 100 and emulator.unseen_miss < 0.01
    random = np.random.default_rng(1)
    fresh = pd.DataFrame({key: random.uniform(*ends, 60) for key, ends in RANGES.items()})
    true = pd.DataFrame(shape(mlarm.simulate(CAPSULE, row)) for row in fresh.to_dict("records"))
    found = emulator.predict(fresh)
    for name in true:
        misses, spread = (found[name] - true[name]).abs(), np.ptp(emulator.runs[name])
        assert max(misses.max(), found[f"{name}_error"].max()) < 0.01 * spread
        assert (misses < found[f"{name}_error"]).mean() >= 0.9
    assert np.shape(emulator.plot().axes) == (6,)


def test_it_goes_on_after_a_kill_and_keeps_its_runs_for_another_measure(one_key):
    with pytest.raises(KeyboardInterrupt):
        mlarm.emulate(CELL, RATES, angle, executor=Counting(10), folder="kept")
    kept, counting = len(list(Path("kept").glob("*.json"))), Counting()
    resumed = mlarm.emulate(CELL, RATES, angle, executor=counting, folder="kept")
    assert kept >= 6 and counting.count == len(resumed.runs) - kept
    pd.testing.assert_frame_equal(resumed.runs, one_key.runs)
    other = mlarm.emulate(
        CELL, RATES, lambda run: {"time": run.time[-1] * run.config["flow"]["rate"]}, folder="kept"
    )
    assert set(other.runs["flow.rate"]) <= set(resumed.runs["flow.rate"])


def test_dask_gives_the_same_emulator(one_key):
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster:
        measure = lambda run: {"angle": run.table("vesicles")["angle"].iloc[-1]}  # noqa: E731
        emulator = mlarm.emulate(CELL, RATES, measure, executor=Client(cluster), batch=4)
    at = {"flow.rate": np.linspace(100, 1000, 50)}
    assert emulator.predict(at)["angle"].to_numpy() == pytest.approx(
        one_key.predict(at)["angle"], abs=0.02 * np.ptp(one_key.runs["angle"])
    )


def test_it_says_that_it_cannot_follow_the_onset_of_tumbling():
    def tumbles(run):
        return {"tumbles": run.table("motion")["angle"].min() < -45}

    config, ranges = CELL | {"time": {"end": 0.1}}, {"vesicle.viscosity_contrast": (1, 20)}
    with pytest.warns(mlarm.AccuracyWarning):
        emulator = mlarm.emulate(config, ranges, tumbles, most_runs=40)
    assert re.search("not met its tolerance.*tumbles errs.* near", emulator.warnings[0])
    runs = emulator.runs.set_index("vesicle.viscosity_contrast")["tumbles"]
    onset = (runs[runs == 0].index.max() + runs[runs == 1].index.min()) / 2
    assert emulator.predict({"vesicle.viscosity_contrast": onset})["tumbles_error"][0] > 0.2
    emulator.save("rough.emulator")
    with pytest.warns(mlarm.AccuracyWarning) as caught:
        mlarm.open_emulator("rough.emulator")
    assert str(caught[0].message) == f"rough.emulator: {emulator.warnings[0]}"


def test_runs_that_fail_or_warn_are_reported():
    with pytest.warns(mlarm.AccuracyWarning, match=r"runs failed, as at .*reduced_area"):
        emulator = mlarm.emulate(CELL, {"vesicle.reduced_area": (0.7, 1.2)}, angle, 0.05)
    runs = emulator.runs
    assert (runs["error"].notna() == (runs["vesicle.reduced_area"] > 0.999)).all()
    with pytest.warns(mlarm.AccuracyWarning, match="have failed, so the prediction is a guess"):
        guess = emulator.predict({"vesicle.reduced_area": 1.15})
    assert guess["angle_error"][0] > np.ptp(runs["angle"].dropna())
    coarse = CELL | {"vesicle": {"points": 20}, "time": {"end": 0.01, "tolerance": 1e-6}}
    with pytest.warns(mlarm.AccuracyWarning, match="runs warned, as at flow.rate"):
        assert mlarm.emulate(coarse, RATES, angle, 0.2).runs["warnings"].notna().any()
    with pytest.warns(mlarm.AccuracyWarning, match="one is the same in all runs"):
        mlarm.emulate(CELL, RATES, lambda run: {"one": 1})


@pytest.mark.parametrize(
    ("ranges", "measure", "words"),
    [
        ({"flow.rat": (1, 2)}, angle, "rat"),
        ({"flow.rate": (2, 1)}, angle, "flow.rate: a range must be finite, and rise"),
        ({"flow.rate": (1, np.inf)}, angle, "must be finite"),
        ({"flow.rate": [1, 2, 3]}, angle, "a range is two numbers"),
        ({f"key{k}": (0, 1) for k in range(7)}, angle, "1 to 6 keys"),
        (RATES, lambda run: {"angle": np.nan}, "'angle' is nan"),
        (RATES, lambda run: {"kind": "cell"}, "not a finite number"),
        (RATES, lambda run: {"a": 1, "a_error": 2}, "is kept for the error"),
    ],
)
def test_a_bad_request_is_refused(ranges, measure, words):
    with pytest.raises(mlarm.InputError, match=words):
        mlarm.emulate(CELL, ranges, measure)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"flow.rate": [500, 1001]}, "flow.rate: 1001 is outside the emulator's range"),
        ({"flow.rate": np.nan}, "outside"),
        ({"flow.rate": "fast"}, "must be a number"),
        ({"flow.rate": 500, "time.end": 1}, "time.end: is none of"),
        ({}, "flow.rate: needs a value"),
    ],
)
def test_a_prediction_is_refused_outside_the_ranges(one_key, values, words):
    with pytest.raises(mlarm.InputError, match=words):
        one_key.predict(values)


def test_its_file_is_plain_data_with_a_version_and_the_config(one_key):
    one_key.save(path := Path("cell.emulator"))
    opened, at = mlarm.open_emulator(path), {"flow.rate": [100, 321, 1000]}
    pd.testing.assert_frame_equal(opened.predict(at), one_key.predict(at), check_exact=True)
    fields = json.loads(text := path.read_text())
    assert fields["format_version"] == 1 and opened.config == CELL
    for content, words in [
        (json.dumps(fields | {"format_version": 2}).encode(), "needs a newer mlarm"),
        (json.dumps(fields | {"runs": fields["runs"][:1]}).encode(), "is damaged"),
        (text[: len(text) // 2].encode(), "is damaged"),
        (pickle.dumps(one_key), "no emulator"),
    ]:
        path.write_bytes(content)
        with pytest.raises(mlarm.InputError, match=f"cell.emulator: .*{words}"):
            mlarm.open_emulator(path)
    with pytest.raises(mlarm.InputError, match="overwrite"):
        one_key.save(path)


def test_a_file_with_any_field_spoilt_is_refused_or_predicts_numbers(one_key):
    one_key.save(path := Path("cell.emulator"))
    text, random = path.read_text(), np.random.default_rng(0)
    for _ in range(300):
        parent = fields = json.loads(text)
        while True:
            keys = list(parent) if isinstance(parent, dict) else range(len(parent))
            key = keys[random.integers(len(keys))]
            if not (isinstance(parent[key], dict | list) and parent[key]) or random.random() < 0.2:
                break
            parent = parent[key]
        parent[key] = [None, "x", [], {}, -1, 0, 1e300, [[1]]][random.integers(8)]
        path.write_text(json.dumps(fields))
        try:
            emulator = mlarm.emulators.read_emulator(path)
        except mlarm.InputError:
            continue
        assert np.isfinite(emulator.predict({"flow.rate": 1000}).to_numpy()).all(), key


def test_the_commands_find_a_modulus_again():
    Path("capsule.yaml").write_text(yaml.safe_dump(CAPSULE))
    words = ("emulate", "capsule.yaml", "--vary=capsules.0.shear_modulus=1,10", "--measure")
    assert "wrote capsule.emulator" in command(*words, "deformation")
    assert "--overwrite" in command(*words, "deformation", status=2)
    few = command(*words, "angle", "--most-runs=6", "--out=few", "--strict", status=3)
    assert "warning: the emulator has not met" in few
    true = shape(mlarm.simulate(CAPSULE, {"capsules.0.shear_modulus": 3.7}))["deformation"]
    Path("cells.csv").write_text(f"cell,deformation,deformation_error\n=A1,{true},1e-3\nb,0.9,1e-3")
    words = ("fit", "capsule.emulator", "cells.csv", "--unknown=shear_modulus", "--each")
    text = command(*words, "--out=fit.csv", "--plot=fit", "--strict", status=3)
    assert "in 1 of 2 rows, the best capsules.0.shear_modulus lies at the lower end" in text
    first = pd.read_csv("fit.csv").iloc[0]
    assert 3.6 < first.iloc[4] < 3.7 < first.iloc[5] < 3.8 and first["cell"] == "'=A1"
    assert Path("fit.png").exists() and Path("capsule.emulator.png").exists()
    assert "another input" in command(*words, "--out=cells.csv", "--overwrite", status=2)


def test_the_shipped_emulators_have_met_their_tolerances():
    for name in ("tweezers", "relaxation", "tank_treading", "ektacytometry"):
        emulator = mlarm.open_emulator(name)
        assert not emulator.warnings and emulator.unseen_miss < emulator.tolerance <= 0.03
        emulator.plot().savefig(f"{name}.png")


def test_a_shipped_emulator_predicts_a_new_run_of_its_config():
    emulator = mlarm.open_emulator("tweezers")
    point = {"red_cells.0.shear_modulus": 7.3, "red_cells.0.pull.force": 61}
    true = mlarm.simulate(emulator.config, point).table("red_cells").iloc[-1]
    found = emulator.predict(point).iloc[0]
    assert abs(found["length"] - true["extent_x"]) < found["length_error"] < 0.1
    assert abs(found["width"] - true["extent_y"]) < found["width_error"] < 0.05
