"""Three dimensions, against the answers of a solver that shares no code with mlarm."""

import h5py
import numpy as np
import pytest
from space_cases import SEMI_AXES, SHEAR, STILL, row_at, table_of

NEO_HOOKEAN = {"radius": 1, "law": "neo_hookean", "shear_modulus": 1.6666667}
NEO_HOOKEAN |= {"bending_rigidity": 0.016666667}
CELL = {"shape": "biconcave", "shear_modulus": 5, "dilation_ratio": 100, "bending_rigidity": 0.2}

# The particles, the flow, how good the answers are, and by time: three semi-axes and the tilt.
CASES = {
    "neo_hookean": (
        {"capsules": [NEO_HOOKEAN]},
        SHEAR,
        1.5e-4,
        {
            1: (1.44170, 0.67401, 1.02909, 32.744),
            2: (1.62629, 0.56301, 1.09233, 25.769),
            5: (1.63695, 0.52306, 1.16912, 20.179),
            10: (1.61861, 0.52555, 1.17683, 20.022),
        },
    ),
    "viscous_inside": (
        {
            "capsules": [
                {"radius": 1, "shear_modulus": 1, "bending_rigidity": 0.01, "viscosity_contrast": 5}
            ]
        },
        SHEAR,
        1.2e-4,
        {
            1: (1.19155, 0.84105, 0.99784, 31.749),
            2: (1.33587, 0.74736, 1.00165, 22.324),
            5: (1.41972, 0.67499, 1.04364, 10.457),
        },
    ),
    "viscous_membrane": (
        {
            "capsules": [
                {
                    "radius": 1,
                    "shear_modulus": 2,
                    "dilation_ratio": 10,
                    "bending_rigidity": 0.04,
                    "membrane_viscosity": 3,
                }
            ]
        },
        {"type": "extensional", "rate": 1},
        1.4e-4,
        {
            1: (1.42637, 0.67479, 1.03900, 0),
            2: (1.52136, 0.67432, 0.97480, 0),
            5: (1.56434, 0.68153, 0.93799, 0),
        },
    ),
    "drop": (
        {"drops": [{"radius": 1, "surface_tension": 3.3333333, "viscosity_contrast": 0.1}]},
        SHEAR,
        7e-4,
        {
            1: (1.35336, 0.76827, 0.96178, 36.313),
            2: (1.41989, 0.75528, 0.93247, 33.942),
            5: (1.43685, 0.75334, 0.92378, 33.202),
        },
    ),
    "vesicle": (
        {"vesicles": [{"semi_axes": [1.5, 0.9, 0.9], "bending_rigidity": 0.1}]},
        SHEAR,
        1.6e-4,
        {
            1: (1.48804, 0.85267, 0.95765, 25.178),
            2: (1.48146, 0.84394, 0.97185, 30.278),
            5: (1.48082, 0.84321, 0.97312, 31.179),
        },
    ),
}


def miss(row, expected):
    """As a length. A tilt counts as its radians times the difference of the two semi-axes."""
    *axes, angle = expected
    tilt = np.radians(abs(row["angle"] - angle)) * (axes[0] - axes[1])
    return max(tilt, *(abs(row[name] - each) for name, each in zip(SEMI_AXES, axes, strict=True)))


@pytest.mark.parametrize("tolerance", [1e-2, 1e-3, 1e-5])
@pytest.mark.parametrize("name", CASES)
def test_a_particle_keeps_half_of_the_bound(programs, name, tolerance):
    particles, flow, doubt, expected = CASES[name]
    table = table_of(programs, flow, max(expected), tolerance, 1, **particles)
    for time, values in expected.items():
        assert miss(row_at(table, time), values) < doubt + np.pi * tolerance, time
    assert table["volume"] == pytest.approx(table["volume"][0], rel=1e-10)
    if name == "vesicle":
        assert table["area"] == pytest.approx(table["area"][0], rel=0.1 * tolerance)


def test_a_capsule_tank_treads_with_its_period(programs):
    last = table_of(programs, SHEAR, 20, capsules=[NEO_HOOKEAN])[-1]
    assert 1 / last["tank_treading_frequency"] == pytest.approx(20.86, abs=0.05)


def test_a_red_cell_in_shear_and_the_cost_of_a_stiffer_area(programs):
    expected = {
        0.01: (4.2415, 1.3789, 4.3366, 2.98),
        0.02: (4.1869, 1.3263, 4.2762, 6.95),
        0.05: (4.518, 1.208, 4.142, 13.54),
        0.1: (4.770, 1.217, 3.890, 14.69),
        0.2: (5.04, 1.35, 3.42, 9.3),
    }
    cell = CELL | {"axis": [0, 1, 0], "viscosity_contrast": 0.33333333, "membrane_viscosity": 0.4}
    shear, fluid, steps = SHEAR | {"rate": 100}, {"viscosity": 0.03}, []
    for ratio in (1e4, 100):
        cells = [cell | {"dilation_ratio": ratio}]
        table = table_of(programs, shear, 0.25, 1e-3, 0.002, capsules=cells, fluid=fluid)
        with h5py.File(programs.folder / "run.h5") as file:
            steps.append(file.attrs["steps"])
    for time, values in expected.items():
        assert miss(row_at(table, time), values) < 0.2 * 1e-3 * 17.7 * 100 * time, time
    turns = np.cumsum(table["tank_treading_frequency"][::-1])[::-1] * 0.002
    assert table["tank_treading_frequency"][turns < 0.5].mean() / 100 == pytest.approx(
        0.029, abs=0.002
    )
    assert steps[0] < 1.15 * steps[1]


def test_tweezers_stretch_a_red_cell(programs):
    """The length is good to the last number of each row, and the width to 0.005."""
    expected = {
        0: (7.895, 7.895, 0.001),
        16.4: (9.481, 7.246, 0.001),
        47.56: (11.24, 6.502, 0.006),
        87.98: (12.94, 5.947, 0.03),
        193.1: (15.9, 5.047, 0.09),
    }
    force = {"times": [1, 1, 2, 2, 3, 3, 4, 4], "values": np.repeat([*expected], 2)[1:-1].tolist()}
    cell, fluid = CELL | {"pull": {"force": force}}, {"viscosity": 1e-3}
    table = table_of(programs, STILL, 5, 3e-3, 1, capsules=[cell], fluid=fluid)
    bound = 3e-3 * 17.7  # for each of the two ends
    for row, (length, width, doubt) in zip(table[1:], expected.values(), strict=True):
        assert row["extent_x"] == pytest.approx(length, abs=doubt + bound)
        assert row["extent_y"] == pytest.approx(width, abs=0.005 + bound / 2)
    assert table["degree"].max() <= 25  # the quick relaxation after a jump is no lasting error


def test_two_capsules_pass_each_other(programs):
    capsule = NEO_HOOKEAN | {"shear_modulus": 3.3333333, "bending_rigidity": 0.03}
    pair = [capsule | {"center": [-2.5 * way, 0.75 * way, 0]} for way in (1, -1)]
    table = table_of(programs, SHEAR, 6, 1e-3, 3, capsules=pair)
    expected = {
        3: (-0.2565, 0.9029, 1.4471, 0.5932, 1.1712, 26.54),
        6: (2.3556, 0.8869, 1.4209, 0.6255, 1.1256, 25.27),
    }
    for time, (x, y, *values) in expected.items():
        row = row_at(table, time)
        assert max(abs(row["x"] - x), abs(row["y"] - y), miss(row, values)) < 1e-3
