"""One vesicle in shear, parabolic and curved flow."""

from collections.abc import Callable, Iterable

import numpy as np
from matplotlib.figure import Figure

from mlarm.run_file import Points, Reals, inclination, refined
from paper.drawing import Claim, bare, draw_membranes, grid, line_style, mark_unstable
from paper.experiments import COLOURS, METHODS, PARABOLIC_CA, RADIUS
from paper.runs import Case, Result

SETTLED = 0.01  # the most that y may still move, in r0; a vesicle on its way is asymmetric too


def last_shape(result: Result) -> Points:
    return np.asarray(result.run.position[-1, 0] - result.centres[-1, 0])


def equilibrium_shapes(cases: dict[str, Case], flow: str, numbers: tuple[float, ...]) -> Figure:
    """Each method over "true", a column for each capillary number."""
    figure, axes = grid(len(METHODS) - 1, len(numbers), 1.8, 1.25)
    for column, number in enumerate(numbers):
        case = cases[f"{flow}_{number:g}"]
        end = max(result.end for result in case.values())
        axes[0, column].set_title(f"Ca = {number:g}, t = {end:g}", fontsize=10)
        for row, method in enumerate(METHODS[1:]):
            for shown in ("true", method):
                if case[shown].stopped:
                    mark_unstable(axes[row, column], case[shown].end)
                else:
                    draw_membranes(
                        axes[row, column],
                        last_shape(case[shown]),
                        shown,
                        2.6 if shown == "true" else 1.3,
                    )
            bare(axes[row, column], 0.25, 0.18)
            axes[row, 0].set_ylabel(method, color=COLOURS[method])
    figure.suptitle(f'{flow.capitalize()} flow; "true" is black')
    return figure


def phase_angle(case: Case) -> Figure:
    figure, axes = grid(1, 1, 7, 3)
    for method, result in case.items():
        shapes = result.run.position[:, 0]
        axis = np.unwrap(inclination(shapes), period=np.pi)
        phase = np.unwrap(np.angle(shapes[:, 0] - result.centres[:, 0])) - axis
        axes[0, 0].plot(
            result.run.time,
            np.degrees(phase),
            label=result.label,
            **line_style(method),
        )
    axes[0, 0].set(xlabel="t", ylabel="phase angle, degrees", title="Shear at Ca = 2")
    axes[0, 0].legend(fontsize=8)
    return figure


def distance(a: Points, b: Points) -> float:
    """The greatest distance from a point of one curve to the other, in r0."""
    return float(np.abs(refined(a, 4)[:, None] - refined(b, 64)).min(axis=1).max()) / RADIUS


def asymmetry(result: Result) -> float:
    """Of the last shape, from its mirror image across the flow."""
    return distance(last_shape(result), last_shape(result).conj())


def shape_error(result: Result, true: Result) -> float:
    """A slipper may settle on either side of the centre line."""
    shape = last_shape(result)
    return min(distance(side, last_shape(true)) for side in (shape, shape.conj()))


def wander(result: Result) -> float:
    """How far y moves in the last fifth of the run, in r0."""
    y = result.centres[:, 0].imag
    return float(np.ptp(y[-len(y) // 5 :])) / RADIUS


def across_ca(cases: dict[str, Case], method: str, measure: Callable[[Result], float]) -> Reals:
    """NaN for an unstable run."""
    results = [cases[f"parabolic_{number:g}"][method] for number in PARABOLIC_CA]
    return np.array([np.nan if result.stopped else measure(result) for result in results])


def lateral_positions(cases: dict[str, Case]) -> Figure:
    figure, axes = grid(1, 2, 4.5, 3.2)
    last, history = axes[0]
    for method in METHODS:
        y = across_ca(cases, method, lambda result: abs(result.centres[-1, 0].imag) / RADIUS)
        moving = across_ca(cases, method, wander) >= SETTLED
        last.semilogy(PARABOLIC_CA, y, marker="o", label=method, markersize=4, **line_style(method))
        last.plot(np.array(PARABOLIC_CA)[moving], y[moving], "x", color=COLOURS[method], ms=10)
        six = cases["parabolic_6"][method]
        history.plot(six.run.time, six.centres[:, 0].imag / RADIUS, **line_style(method))
    last.set(xlabel="Ca", ylabel="last |y| / r0", title="Crossed: not settled. Missing: unstable")
    history.set(xlabel="t", ylabel="y / r0", title="Ca = 6")
    history.legend(*last.get_legend_handles_labels(), fontsize=8, ncols=3)
    return figure


def slipper_claims(cases: dict[str, Case]) -> list[Claim]:
    least_asymmetry = 0.1

    def listed(values: Iterable[float], form: str) -> str:
        return ", ".join("unstable" if np.isnan(value) else f"{value:{form}}" for value in values)

    claims = []
    at = f"At Ca = {listed(PARABOLIC_CA, 'g')}"
    true_settled = bool((across_ca(cases, "true", wander) < SETTLED).all())
    for method in ("true", "MLARM"):
        lopsided, moves = (across_ca(cases, method, measure) for measure in (asymmetry, wander))
        measured = (
            f"{at}, the shape is {listed(lopsided, '.2f')} r0 from its mirror image, and in the"
            f" last fifth of the run y moves by {listed(moves, '.3f')} r0"
        )
        held = bool(((lopsided > least_asymmetry) & (moves < SETTLED)).all())
        statement = f"With {method}, the vesicle settles as a slipper at every Ca"
        claims.append(Claim(statement, measured, held if true_settled else None))

    runs = [cases[f"parabolic_{number:g}"] for number in PARABOLIC_CA]
    learned, coarse = (
        np.array([np.nan if c[m].stopped else shape_error(c[m], c["true"]) for c in runs])
        for m in ("MLARM", "same-DOF")
    )
    better = learned < np.where(np.isnan(coarse), np.inf, coarse)
    claims.append(
        Claim(
            "Below Ca = 9, MLARM's slipper is closer to true than same-DOF's",
            f"{at}, MLARM is off by {listed(learned, '.3f')} r0,"
            f" and same-DOF by {listed(coarse, '.3f')} r0",
            bool(better[np.array(PARABOLIC_CA) < 9].all()) if true_settled else None,
        )
    )
    return claims


def arrival(result: Result, goal: float = 3) -> float:
    """When the vesicle reaches `goal` times r0; NaN if it does not."""
    radius = np.abs(result.centres[:, 0]) / RADIUS
    at = int(np.argmax(radius < goal))
    if at == 0:
        return np.nan
    return float(np.interp(goal, radius[[at, at - 1]], result.run.time[[at, at - 1]]))


def trajectories(case: Case) -> Figure:
    figure, axes = grid(2, 3, 2.7, 2.8)
    for panel, (method, result) in zip(axes.flat, case.items(), strict=True):
        time = arrival(result)
        before = ~(result.run.time > time)
        path = result.centres[before, 0]
        panel.plot(path.real, path.imag, color="0.6", linewidth=0.5)
        draw_membranes(panel, result.run.position[before, 0][[0, -1]], method)
        bare(panel, float(np.abs(path).max()) + 0.25)
        outcome = f"3 r0 at t = {time:.3f}"
        if np.isnan(time):
            outcome = f"{abs(path[-1]) / RADIUS:.1f} r0 at t = {result.end:.3g}"
            outcome += ", unstable" if result.stopped else ""
        panel.set_title(f"{method}\n{outcome}", fontsize=10)
    return figure


def migration(case: Case) -> tuple[Figure, Claim]:
    figure, axes = grid(1, 2, 4.5, 3.2)
    for method, result in case.items():
        before = ~(result.run.time > arrival(result))
        radius = np.abs(result.centres[before, 0]) / RADIUS
        axes[0, 0].plot(result.run.time[before], radius, label=method, **line_style(method))
    axes[0, 0].set(xlabel="t", ylabel="r / r0")
    axes[0, 0].legend(fontsize=8)

    goal = max(3, float(np.abs(case["true"].centres).min()) / RADIUS + 0.05)  # in a short run

    def error(method: str, yardstick: str) -> float:
        """Of the mean velocity from 10 r0 to the goal, in per cent."""
        return 100 * (arrival(case[yardstick], goal) / arrival(case[method], goal) - 1)

    for offset, yardstick in ((-0.2, "true"), (0.2, "converged")):
        errors = [error(method, yardstick) for method in case]
        axes[0, 1].bar(
            np.arange(len(case)) + offset,
            errors,
            0.4,
            color=COLOURS[yardstick],
            label=f"against {yardstick}",
        )
    names = [m + ("\n(not there)" if np.isnan(arrival(r, goal)) else "") for m, r in case.items()]
    axes[0, 1].set_xticks(range(len(case)), names, fontsize=7)
    axes[0, 1].set(ylabel=f"error in velocity to {goal:.2g} r0, %", xlim=(-0.6, len(case) - 0.4))
    axes[0, 1].legend(fontsize=8)
    pairs = [("MLARM", "true"), *((method, "converged") for method in ("MLARM", "true", "fast"))]
    measured = "; ".join(
        f"{a} against {b}: {error(a, b):+.1f} %".replace("+nan %", "did not arrive")
        for a, b in pairs
    )
    held = None if np.isnan(arrival(case["true"])) else bool(abs(error("MLARM", "true")) <= 6)
    return figure, Claim("MLARM's migration velocity is within 6 % of true", measured, held)
