"""The emulators here learn formulas of a run's config, so that the truth is known exactly."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import CELL

import mlarm

pytestmark = pytest.mark.filterwarnings("error::mlarm.AccuracyWarning")

RIGIDITY, CONTRAST, RATE = "vesicle.bending_rigidity", "vesicle.viscosity_contrast", "flow.rate"
RANGES = {RIGIDITY: (1, 10), CONTRAST: (1, 5), RATE: (0, 200)}
RATES = np.linspace(10, 200, 12)


def formulas(rigidity, contrast, rate):
    return {
        "length": 8 + 3 * np.log1p(rate / rigidity / 10),
        "lag": (1 + contrast) / (2 + rigidity) * (1 + rate / 400),
        "hump": -(np.log(rigidity / 3) ** 2) + 0 * rate,
    }


@pytest.fixture(scope="module")
def emulator():
    def measure(run):
        own = run.config["vesicle"]
        rate = run.config["flow"]["rate"]
        return formulas(own["bending_rigidity"], own["viscosity_contrast"], rate)

    config = CELL | {"time": {"end": 1e-6, "save_every": 1e-6, "tolerance": 1e-2}}
    return mlarm.emulate(config, RANGES, measure, batch=4)


def data_for(rigidity, contrast, random=None, rates=RATES, **errors):
    exact = formulas(rigidity, contrast, rates)
    columns = {RATE: rates}
    for name, error in errors.items():
        noise = error * random.normal(size=len(rates)) if random else 0
        columns |= {name: exact[name] + noise, f"{name}_error": error}
    return pd.DataFrame(columns)


def quiet_fit(*arguments, **options):
    with warnings.catch_warnings(action="ignore"):
        return mlarm.fit(*arguments, **options)


@pytest.mark.parametrize("has_errors", [True, False])
def test_the_intervals_hold_the_truth_95_times_in_100(emulator, has_errors):
    random, held, alarms = np.random.default_rng(2), [], 0
    for _ in range(200):
        truth = {RIGIDITY: random.uniform(1.5, 8), CONTRAST: random.uniform(1.5, 4.5)}
        data = data_for(*truth.values(), random, length=0.4, lag=0.05)
        data = data if has_errors else data[[RATE, "length", "lag"]]
        result = quiet_fit(emulator, data, list(truth))
        held.append([low < truth[key] < high for key, (low, high) in result.intervals.items()])
        alarms += any("does not" in line or "do not" in line for line in result.warnings)
    assert np.mean(held, axis=0) == pytest.approx(0.95, abs=0.035) and alarms <= 5


def test_the_emulators_error_is_in_the_interval_of_many_exact_rows(emulator):
    random, held, widths = np.random.default_rng(3), [], []
    for truth in random.uniform(1.2, 9, 60):
        data = data_for(truth, 2, rates=np.full(300, random.uniform(20, 200)), length=1e-6)
        low, high = quiet_fit(emulator, data.assign(**{CONTRAST: 2}), RIGIDITY).intervals[RIGIDITY]
        held.append(low < truth < high)
        widths.append(high / low - 1)
    assert np.mean(held) >= 0.9 and np.median(widths) < 0.02


def test_each_row_is_fitted_as_it_would_be_alone(emulator):
    random = np.random.default_rng(4)
    truth = {RIGIDITY: random.uniform(2, 7, 10_000), CONTRAST: random.uniform(2, 4, 10_000)}
    rates = random.uniform(80, 200, 10_000)
    data = data_for(*truth.values(), random, rates, length=0.1, lag=0.02)
    result = quiet_fit(emulator, data, list(truth), each=True)
    for key, (low, high) in result.intervals.items():
        assert ((low < truth[key]) & (truth[key] < high)).mean() == pytest.approx(0.95, abs=0.015)
    alone = mlarm.fit(emulator, data[17:18], list(truth))
    assert result.table[RIGIDITY][17] == pytest.approx(alone.values[RIGIDITY], rel=1e-3)
    assert result.table[f"{CONTRAST}_high"][17] == pytest.approx(alone.intervals[CONTRAST][1], 1e-3)
    assert len(result.plot().axes) == 4 and len(alone.plot().axes) == 2


def test_two_experiments_together_determine_what_neither_does(emulator):
    lengths, lags = data_for(3, 2, length=0.1), data_for(3, 2, lag=0.01)
    with pytest.warns(mlarm.AccuracyWarning, match=f"do not determine {CONTRAST}"):
        result = mlarm.fit(emulator, lengths, [RIGIDITY, CONTRAST])
    assert result.intervals[CONTRAST] == (1, 5) and len(result.warnings) == 1
    assert result.values[RIGIDITY] == pytest.approx(3, rel=0.01)
    ridge = quiet_fit(emulator, lags, [RIGIDITY, CONTRAST])
    assert sum("do not determine" in line for line in ridge.warnings) == 2
    both = mlarm.fit([emulator, emulator], [lengths, lags], [RIGIDITY, CONTRAST])
    assert list(both.values.values()) == pytest.approx([3, 2], rel=0.01) and both.chi_square < 0.1


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (data_for(12, 2, length=0.5), "lies at the upper end of its range"),
        (data_for(0.9, 2, length=0.5), "lies at the lower end of its range"),
        (data_for(9.8, 2, length=0.2), "is cut off by the end"),
        (data_for(2, 2, hump=0.01), "do not determine"),
        (data_for(3, 2, length=0.1).assign(length=12), "does not fit"),
        (pd.DataFrame({RATE: RATES, "length": 9 + RATES**2 / 5000}), "does not fit"),
        (pd.DataFrame({RATE: [50], "length": [11]}), "no column 'length_error'"),
        (data_for(3, 2, length=0.1).assign(lagg=1), "'lagg' is not used. Is it 'lag'"),
        (
            data_for(3, 2, length=0.1, lag=0.1).assign(lag=[0.8] * 11 + [np.nan]),
            "row 11, column 'lag': is empty",
        ),
    ],
)
def test_a_doubt_is_named(emulator, data, words):
    result = quiet_fit(emulator, data.assign(**{CONTRAST: 2}), [RIGIDITY])
    assert any(words in line for line in result.warnings), result


PLAIN = "flow.rate,viscosity_contrast,length\n20,2,9.5\n80.5,2,11.92\n150,2,13.4\n"


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.replace("\n", "\r").encode(),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace(",", "   ").encode(),
        b"sep=;\nrate;Viscosity contrast;Length (\xb5m)\n20;2;9,5\n80,5;2;11,92\n150;2;13,4\n;;\n",
        b"Stretched cells, day 2\n\n# " + PLAIN.replace("\n", ",\n\n").encode(),
        b',rate,viscosity_contrast,length,note\n0,2E1,2,"9,5",\n1,"80,5",+2,"11,92","a, b"\n'
        b'2,150,2,"13,4"',
    ],
)
def test_a_table_is_read_as_it_was_saved(emulator, content):
    Path("plain.csv").write_text(PLAIN)
    Path("saved.csv").write_bytes(content)
    plain, saved = (mlarm.fit(emulator, name, [RIGIDITY]) for name in ("plain.csv", "saved.csv"))
    assert saved.intervals == plain.intervals
    assert plain.intervals == mlarm.fit(emulator, pd.read_csv("plain.csv"), [RIGIDITY]).intervals


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN.replace("flow.rate", "speed"), "no column for flow.rate.*It has: 'speed'"),
        (PLAIN.replace("length", "size"), "no column for length or lag or hump"),
        (PLAIN.replace("11.92", "11.9x"), "line 3, column 'length': '11.9x' is no number"),
        (PLAIN.replace("11.92", ""), "line 3, column 'length': is empty"),
        (PLAIN.replace("150", "250"), "line 4, column 'flow.rate': 250 is outside"),
        (PLAIN.replace("11.92", "11,92"), "line 3: has 4 cells, but the header has 3"),
        (PLAIN.replace("11.92", "1e999"), "is not finite"),
        ("rate;viscosity_contrast;length\n20;2;9,500\n", "may mark decimals or thousands"),
        ("rate,viscosity_contrast,length,length_error\n20,2,9,-1\n", "cannot be negative"),
        ("rate,viscosity_contrast,length,Length\n20,2,9,9\n", "two columns for length"),
        (PLAIN.partition("\n")[0], "has 0 rows"),
        ("", "has no column"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(emulator, text, words):
    Path("data.csv").write_text(text)
    with pytest.raises(mlarm.InputError, match=f"data.csv.*{words}"):
        mlarm.fit(emulator, "data.csv", [RIGIDITY])
