"""What is run: the experiments, and the methods that each compares."""

from dataclasses import dataclass
from pathlib import Path

from mlarm.programs import ROOT

RADIUS = 0.128315  # r0, of the circle with the vesicle's area
TURN = 0.063  # of the inner cylinder, rounded to whole steps of every method

SHEAR_CA = (0.5, 1, 2, 4)
# The vesicle swings about the centre line, and comes to rest in a time of about 640 / Ca².
PARABOLIC_END = {3: 72.0, 6: 18.0, 8: 10.5, 9: 9.0}
PARABOLIC_CA = tuple(PARABOLIC_END)
DILUTE = {"couette_02": "2.2 %", "couette_04": "4.4 %"}
DENSE = {"couette_20": "20 %", "couette_30": "30 %", "couette_35": "35 %"}

METHODS = ("true", "MLARM", "same-DOF", "same-cost", "fast", "converged")
COLOURS = dict(
    zip(
        METHODS,
        ("black", "tab:red", "tab:orange", "tab:purple", "tab:blue", "tab:green"),
        strict=True,
    )
)


@dataclass(frozen=True)
class Job:
    case: str  # the config's name, then any capillary number
    method: str
    config: Path
    settings: tuple[str, ...]
    end: float
    cost: float  # a rough guess, to start the longest first


def _implicit(order: int, points: int, step: float) -> list[str]:
    return [
        "solver=implicit",
        "numerics={tolerance: 1e-6}",
        f"vesicle.points={points}",
        f"time.order={order}",
        f"time.step={step}",
    ]


def _settings(config: str, method: str, models: dict[str, str]) -> list[str]:
    """The configs describe MLARM; the other methods are changes to them."""
    confined = config.startswith("couette")
    # The paper's wall points are too few for `fast`, and are not converged.
    own_walls = ["flow={type: couette, inner_radius: 1, outer_radius: 2.2, angular_velocity: 100}"]
    match method:
        case "true":
            return _implicit(1, 96, 1e-4) + (["flow.wall_points=256"] if confined else [])
        case "same-DOF":
            return _implicit(1, 32 if confined else 16, 1e-4)
        case "same-cost":
            return _implicit(1, 48, 3e-4)
        case "converged" if confined:
            return _implicit(2, 48, 1e-4) + own_walls
        case "converged":
            return _implicit(2, 48, 2e-5 if config == "shear" else 5e-5)
        case "fast":
            fast = [f"model={models['fast']}", "vesicle.points=32", "numerics={}"]
            return fast + (own_walls if confined else [])
    return [f"model={models['paper' if confined else 'paper16']}"]


def all_jobs(quick: bool, dense_turns: float | None, models: dict[str, str]) -> list[Job]:
    """`dense_turns` limits the implicit runs of the dense suspensions."""
    cases: list[tuple[str, str, list[str], float, int]] = [
        *(
            (f"shear_{ca:g}", "shear", [f"flow.rate={ca / RADIUS**3:.6f}"], 0.06, 1)
            for ca in SHEAR_CA
        ),
        *(
            (f"parabolic_{ca:g}", "parabolic", [f"flow.speed={ca / RADIUS**2:.6f}"], end, 1)
            for ca, end in PARABOLIC_END.items()
        ),
        ("curved", "curved", [], 1.8, 1),
        *((name, name, [], 24 * TURN, int(name[-2:]) * 3) for name in DILUTE | DENSE),
    ]
    jobs = []
    for case, config, flow, full_end, size in cases:
        for method in METHODS:
            if method == "converged" and case in DENSE:
                continue
            end = full_end
            settings = _settings(config, method, models) + flow
            implicit = "solver=implicit" in settings
            if case in DENSE and implicit:
                end = min(24 if case == "couette_20" else 8, dense_turns or 24) * TURN
            if quick:
                lone = min(full_end / 10, 0.3)
                end = 0.2 * TURN if case in DENSE else TURN if case in DILUTE else lone
                settings += ["time.save_every=0.0009"] if size > 1 else []
            cost = end * size * (10 if method == "true" else 1.5 if implicit else 0.3)
            path = ROOT / "configs/paper" / f"{config}.yaml"
            jobs.append(Job(case, method, path, tuple(settings), end, cost))
    return jobs
