"""Dilute and dense suspensions between two cylinders."""

import dataclasses

import numpy as np
from matplotlib.figure import Figure

from couette import cell_free_layers
from mlarm.run_file import Reals
from paper.drawing import (
    Claim,
    draw_membranes,
    draw_walls,
    grid,
    line_style,
    mark_unstable,
    method_legend,
)
from paper.experiments import COLOURS, DENSE, DILUTE, RADIUS, TURN
from paper.runs import Case, Result, Workshop


def late(result: Result) -> Reals:
    """Picks the last tenth of the frames."""
    return np.asarray(result.run.time >= 0.9 * result.end)


def dilute_snapshots(cases: dict[str, Case]) -> Figure:
    shown = ["true", "MLARM", "fast"]
    figure, axes = grid(len(DILUTE), 3, 3, 3)
    for row, (name, fraction) in zip(axes, DILUTE.items(), strict=True):
        end = max(result.end for result in cases[name].values())
        for panel, time in zip(row, (0, end / 4, end), strict=True):
            draw_walls(panel, cases[name]["true"].run)
            panel.set_title(f"{fraction}, {time / TURN:.3g} turns")
            for method in shown:
                result = cases[name][method]
                if result.stopped and result.end < time:
                    mark_unstable(panel, result.end)
                    continue
                frame = np.abs(result.run.time - time).argmin()
                draw_membranes(panel, result.run.position[frame], method)
                if time == end:
                    rim = np.abs(result.centres[late(result)]).mean() * np.exp(
                        1j * np.linspace(0, 2 * np.pi, 200)
                    )
                    panel.plot(rim.real, rim.imag, "--", color=COLOURS[method], linewidth=0.7)
    method_legend(axes[0, 0], shown)
    return figure


def perturbation_fields(cases: dict[str, Case], workshop: Workshop, side: int) -> Figure:
    shown = ["true", "MLARM", "fast"]
    figure, axes = grid(len(DILUTE), len(shown), 3.1, 2.8)
    for row, (name, fraction) in zip(axes, DILUTE.items(), strict=True):
        sizes = []
        for method in shown:
            z, velocity = workshop.velocity_field(cases[name][method], side)
            outer, inner = (float(np.abs(wall).mean()) for wall in cases[name][method].run.walls)
            swirl = (
                (outer**2 / np.maximum(np.abs(z), inner) ** 2 - 1)
                * inner**2
                / (outer**2 - inner**2)
            )
            sizes.append(np.abs(velocity - 100j * z * swirl) / (100 * inner))
        for panel, method, size in zip(row, shown, sizes, strict=True):
            result = cases[name][method]
            image = panel.pcolormesh(
                z.real, z.imag, size, vmin=0, vmax=np.nanmax(sizes), cmap="YlGnBu"
            )
            draw_membranes(panel, result.run.position[-1], "true", 0.5)
            draw_walls(panel, result.run)
            panel.set_title(
                f"{fraction}, {result.label}, {result.end / TURN:.3g} turns", fontsize=10
            )
        figure.colorbar(image, ax=row, label="perturbation over wall speed", shrink=0.8)
    return figure


def mean_radius(cases: dict[str, Case]) -> tuple[Figure, list[Claim]]:
    widest_rim, most_irregular = 0.5, 0.25  # deviation of radii in r0, and of gaps over their mean
    figure, axes = grid(1, len(DILUTE), 4.5, 3.2)
    claims = []
    for panel, (name, fraction) in zip(axes[0], DILUTE.items(), strict=True):
        notes, held = [], True
        for method, result in cases[name].items():
            radius = np.abs(result.centres) / RADIUS
            panel.plot(
                result.run.time / TURN,
                radius.mean(axis=1),
                label=result.label,
                **line_style(method),
            )
            if method not in ("true", "MLARM", "converged"):
                continue
            angles = np.sort(np.angle(result.centres[late(result)]), axis=1)
            gaps = np.diff(angles, axis=1, append=angles[:, :1] + 2 * np.pi)
            spread, irregular = radius[late(result)].std(), gaps.std() / gaps.mean()
            mean = radius[late(result)].mean()
            notes.append(
                f"{result.label}: r = {mean:.2f} ± {spread:.2f} r0, gaps ± {100 * irregular:.0f} %"
            )
            if method != "converged":
                held &= not result.stopped and spread < widest_rim and irregular < most_irregular
        panel.set(xlabel="turns", ylabel="mean radial position / r0", title=fraction)
        panel.legend(fontsize=8)
        claims.append(
            Claim(f"At {fraction}, vesicles form an evenly spaced rim", "; ".join(notes), held)
        )
    return figure, claims


def layers_until(result: Result, end: float) -> Reals:
    frames = result.run.time <= end * (1 + 1e-9)
    return np.array(
        cell_free_layers(dataclasses.replace(result.run, position=result.run.position[frames]))
    )


def dense_distributions(cases: dict[str, Case]) -> tuple[Figure, list[Claim]]:
    """Methods are compared over the turns that "true" has."""
    tolerance = 0.15  # about what two random starts differ by
    figure, axes = grid(1, len(DENSE), 3.8, 3.3, sharey=True)
    claims = []
    for panel, (name, fraction) in zip(axes[0], DENSE.items(), strict=True):
        case = cases[name]
        end = case["true"].end
        outer, inner = (float(np.abs(wall).mean()) for wall in case["true"].run.walls)
        edges = np.linspace(inner, outer, 41)
        for method, result in case.items():
            radii = np.abs(result.centres[result.run.time <= end * (1 + 1e-9)])
            density, _ = np.histogram(radii, edges, density=True)
            panel.plot(
                (edges[1:] + edges[:-1]) / 2,
                density,
                label=result.label,
                **line_style(method),
            )
        layers = {method: layers_until(case[method], end) for method in ("true", "MLARM", "fast")}
        panel.axvspan(inner, inner + layers["true"][0], color="0.9")
        panel.axvspan(outer - layers["true"][1], outer, color="0.9")
        panel.set(
            xlabel="distance of a centre",
            xlim=(inner, outer),
            title=f"{fraction}, {end / TURN:.3g} turns",
        )
        panel.legend(fontsize=7)
        measured = f"Inner and outer, over {end / TURN:.3g} turns. " + "; ".join(
            f"{case[method].label}: {a:.3f}, {b:.3f}" for method, (a, b) in layers.items()
        )
        held = (
            case["MLARM"].end >= end
            and np.abs(layers["MLARM"] / layers["true"] - 1).max() < tolerance
        )
        claims.append(
            Claim(
                f"At {fraction}, MLARM captures the cell-free layers",
                measured,
                bool(held) if end > 7.9 * TURN else None,
            )
        )
    axes[0, 0].set_ylabel("probability density")
    return figure, claims


def timing(costs: dict[str, dict[str, float]]) -> tuple[Figure, list[Claim]]:
    """`costs` has the milliseconds of each dense case and method; NaN for an unstable run."""
    figure, axes = grid(1, 1, 7, 3.2)
    methods = list(next(iter(costs.values())))
    for k, method in enumerate(methods):
        heights = np.array([costs[name][method] for name in DENSE])
        places = np.arange(len(DENSE)) + (k - 2) * 0.17
        axes[0, 0].bar(places, heights, 0.17, color=COLOURS[method], label=method, log=True)
        for place, height in zip(places, heights, strict=True):
            note = "unstable" if np.isnan(height) else f"{height:.3g}"
            axes[0, 0].text(place, np.fmax(height, 1), note, ha="center", va="bottom", fontsize=7)
    axes[0, 0].set_xticks(range(len(DENSE)), list(DENSE.values()))
    axes[0, 0].set(ylabel="ms for Δt = 1e-4, one thread", ylim=(1, None))
    axes[0, 0].legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    claims = []
    for factor, rival in ((10, "same-DOF"), (25, "true")):
        ratios = np.array([costs[name][rival] / costs[name]["MLARM"] for name in DENSE])
        measured = ", ".join(
            f"{'unstable' if np.isnan(ratio) else f'{ratio:.1f}×'} at {fraction}"
            for ratio, fraction in zip(ratios, DENSE.values(), strict=True)
        )
        claims.append(
            Claim(
                f"MLARM is {factor}× faster than {rival}", measured, bool((ratios >= factor).all())
            )
        )
    return figure, claims
