"""Devices with several inlets and outlets, in µm and s."""

import numpy as np
import pytest

from mlarm.run_file import centroid, read_run


def device(polygon, openings, box, end, recycle=True):
    openings = [{"from": a, "to": b, "flow_rate": rate} for a, b, rate in openings]
    return {
        "fluid": {"viscosity": 1.2e-3},
        "vesicle": {"perimeter": 20, "bending_rigidity": 0.2, "viscosity_contrast": 3},
        "vesicles": [{"fill": {"count": 4, "seed": 2, "box": box}}],
        "flow": {
            "type": "walls",
            "walls": [{"polygon": polygon, "openings": openings}],
            "recycle": recycle,
        },
        "time": {"end": end, "save_every": 0.002, "tolerance": 3e-3},
    }


def tee(upper_share, **options):
    polygon = [[-70, -9], [-7, -9], [-7, -45], [7, -45], [7, 45], [-7, 45], [-7, 9], [-70, 9]]
    openings = [
        ([-70, -9], [-70, 9], 1e4),
        ([-7, 45], [7, 45], -1e4 * upper_share),
        ([-7, -45], [7, -45], -1e4 * (1 - upper_share)),
    ]
    return device(polygon, openings, [-60, -9, -15, 9], **options)


def test_the_faster_branch_takes_more_than_its_share(programs):
    """Zweifach and Fung's effect, by more than chance could give in three standard errors."""
    config = tee(0.75, end=4)
    config["vesicles"][0]["fill"]["count"] = 6
    run = read_run(programs.simulate(config))
    passages = programs.table("passages", "run.h5")
    assert len(passages) > 150
    chance = np.sqrt(0.75 * 0.25 / len(passages))
    assert 0.75 + 3 * chance < np.mean(passages["outlet"] == 1) < 1
    centres = centroid(run.position)
    for passage in passages:  # each is a jump in the path, from the side that it names
        frame = np.searchsorted(run.time, passage["time"], side="right")
        before, after = centres[frame - 1 : frame + 1, int(passage["vesicle"]) - 1]
        assert (before.imag > 0) == (passage["outlet"] == 1) and after.real < -40
    first = passages[passages["vesicle"] == 1]
    assert np.isnan(first["transit_time"][0])
    assert first["transit_time"][1:] == pytest.approx(np.diff(first["time"]))
    assert programs.table("flow", "run.h5", "--to=0")["flow_rate"] == pytest.approx(1e4, rel=1e-3)


def test_a_cell_comes_back_to_its_own_inlet(programs):
    config = tee(0.5, end=0.6)
    for opening in config["flow"]["walls"][0]["openings"]:
        opening["flow_rate"] *= -1
    config["vesicles"] = [{"center": [0, 25], "angle": 90}, {"center": [1, -20], "angle": 90}]
    programs.simulate(config)
    passages = programs.table("passages", "run.h5")
    assert len(passages) >= 4
    assert (passages["inlet"] == passages["vesicle"]).all() and (passages["outlet"] == 1).all()


def test_recycling_between_two_points_warns_of_a_second_outlet(programs):
    config = tee(0.3, end=0.3, recycle={"inlet": [-55, 0], "outlet": [0, 25]})
    with pytest.raises(AssertionError, match="recycle: true"):
        programs.simulate(config)
    assert 2 in programs.table("passages", "run.h5")["outlet"]
