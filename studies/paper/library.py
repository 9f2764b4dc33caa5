"""The library's shapes, and the energy of its principal components."""

from pathlib import Path

import h5py
import numpy as np
from matplotlib.figure import Figure

from mlarm.run_file import Points, centroid, inclination
from paper.drawing import Claim, draw_membranes, grid
from paper.runs import Result

SAMPLE = 100


def sample_of_data(data: Path) -> tuple[Points, str]:
    random = np.random.default_rng(1)
    with h5py.File(data, "r") as file:
        count = len(file["shapes"])
        pairs = file["shapes"][np.sort(random.choice(count, min(SAMPLE, count), replace=False))]
    return pairs[..., 0] + 1j * pairs[..., 1], f"{len(pairs)} of the library's {count:,} shapes"


def sample_of_run(dense: Result) -> tuple[Points, str]:
    """Without a data set, the shapes come from the kind of flow that the library is drawn from."""
    random = np.random.default_rng(1)
    shapes = random.choice(np.concatenate(dense.run.position[len(dense.run.time) // 2 :]), SAMPLE)
    upright = np.exp(1j * (np.pi / 2 - inclination(shapes)))
    title = f"{SAMPLE} shapes from Couette flow at 35 %, the source of the library"
    return (shapes - centroid(shapes)[:, None]) * upright[:, None], title


def library_shapes(shapes: Points, title: str) -> Figure:
    figure, axes = grid(1, 1, 9, 4)
    number = np.arange(len(shapes))
    draw_membranes(
        axes[0, 0], shapes + (0.3 * (number % 20) - 0.5j * (number // 20))[:, None], "true"
    )
    axes[0, 0].set(title=title, aspect="equal", xlim=(-0.2, 5.9), ylim=(-2.3, 0.3))
    axes[0, 0].axis("off")
    return figure


def pca_energy(model: Path) -> tuple[Figure, Claim]:
    with h5py.File(model / "basis.h5", "r") as file:
        variance = file["variance"][:]
    missing = variance[::-1].cumsum()[::-1] / variance.sum()  # by the number of modes kept
    figure, axes = grid(1, 1, 5, 3)
    axes[0, 0].semilogy(np.arange(1, 49), missing[1:49], "k.-")
    axes[0, 0].axhline(0.01, color="0.5", linestyle=":")
    axes[0, 0].set(
        xlabel="PCA modes", ylabel="share of the energy left out", xticks=range(0, 49, 8)
    )
    measured = f"{100 * (1 - missing[16]):.3f} %"
    return figure, Claim("16 PCA modes hold 99 % of the energy", measured, missing[16] < 0.01)
