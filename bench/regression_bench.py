"""Compares ways of regression on the runs of the shipped emulators.

Each way learns from nine tenths of the runs and predicts the rest, ten times over. The table has
the root mean square of the misses, in per cent of the spread. It needs the Python package.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.interpolate import RBFInterpolator
from sklearn.ensemble import GradientBoostingRegressor
from sklearn.linear_model import RidgeCV
from sklearn.model_selection import KFold
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures

from mlarm.emulating.ranges import Ranges
from mlarm.emulating.regression import Calibration, Regression
from mlarm.emulating.tuning import first_settings, tuned
from mlarm.emulators import SHIPPED, open_emulator
from mlarm.run_file import Reals

Way = Callable[[Ranges, Reals, Reals, Reals], Any]  # from known points and values, at new points


def _process(box: Ranges, points: Reals, values: Reals, new: Reals) -> Any:
    settings = tuned(box, points, values, first_settings(box), True)
    return Regression(box, points, values, settings, Calibration()).mean_and_slopes(new)[:, 0]


def _splines(box: Ranges, points: Reals, values: Reals, new: Reals) -> Any:
    places = box.scale.places
    return RBFInterpolator(places(points), values, kernel="quintic")(places(new))


def _way_of(model: Any) -> Way:
    def way(box: Ranges, points: Reals, values: Reals, new: Reals) -> Any:
        known, wanted = (2 * box.scale.places(each) - 1 for each in (points, new))
        return model.fit(known, values).predict(wanted)

    return way


WAYS: dict[str, Way] = {
    "Gaussian process": _process,
    "Quintic splines": _splines,
    "Polynomial": _way_of(make_pipeline(PolynomialFeatures(4), RidgeCV(np.logspace(-8, 0, 9)))),
    "Small network": _way_of(
        MLPRegressor(
            hidden_layer_sizes=(32, 32),
            activation="tanh",
            solver="lbfgs",
            max_iter=1000,
            random_state=0,
        )
    ),
    "Boosted trees": _way_of(GradientBoostingRegressor(random_state=0)),
}


def _miss(way: Way, box: Ranges, points: Reals, values: Reals) -> float:
    scaled = (values - values.mean()) / values.std()
    misses = [
        way(box, points[known], scaled[known], points[new]) - scaled[new]
        for known, new in KFold(10, shuffle=True, random_state=0).split(points)
    ]
    return float(100 * np.sqrt(np.mean(np.concatenate(misses) ** 2)) / np.ptp(scaled))


def main() -> None:
    warnings.filterwarnings("ignore", module="sklearn")
    print(f"| Measurement | {' | '.join(WAYS)} |\n{'| --- ' * (1 + len(WAYS))}|")
    for path in sorted(SHIPPED.glob("*.emulator")):
        emulator = open_emulator(path)
        points = emulator.runs[emulator.box.keys].to_numpy()
        for name in emulator.measurements:
            values = emulator.runs[name].to_numpy()
            row = [f"{_miss(way, emulator.box, points, values):.2f}" for way in WAYS.values()]
            print(f"| {name} | {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
