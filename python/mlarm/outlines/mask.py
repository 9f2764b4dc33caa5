"""Black-and-white pictures. The lower left corner is the origin, and a pixel has the size 1."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from skimage import measure

from mlarm.outlines.loops import largest_first, place
from mlarm.outlines.request import Request
from mlarm.run_file import Reals

SPECK = 4  # pixels; a smaller patch or hole is noise


def _levels(request: Request) -> Reals:
    with Image.open(request.path) as image:
        image.seek(request.index_among(getattr(image, "n_frames", 1), "pages"))
        if len(image.getbands()) == 1 and image.mode != "P":
            return np.asarray(image, float)[::-1]
        grey, alpha = np.moveaxis(np.asarray(image.convert("RGBA").convert("LA"), float), 2, 0)
    return np.asarray(
        grey * alpha / 255 if np.ptp(grey[alpha > 0]) > 0 or grey.max() > 0 else alpha
    )[::-1]


def contours(inside: NDArray[np.bool_]) -> list[Reals]:
    """Along the edges of the true pixels, as x for columns and y for rows."""
    found = measure.find_contours(np.pad(inside, 1).astype(float), 0.5)
    return [each[:, ::-1] - 0.5 for each in found]


def _patches(request: Request) -> NDArray[np.int_]:
    """A number for each connected patch of white, or for each label of a picture of cells."""
    levels = _levels(request)
    low, high = levels.min(), levels.max()
    if low == high:
        raise request.fault("has only one colour")
    shares = (levels - low) / (high - low)
    grey = (shares > 0.2) & (shares < 0.8)
    has_flat_patches = (levels[1:] == levels[:-1])[levels[1:] > low].mean() > 0.7
    if not request.walls and not request.invert and low == 0 and grey.any() and has_flat_patches:
        labels = measure.label(levels.astype(int), connectivity=1)
        if np.bincount(labels.ravel())[1:].min() > SPECK:  # a soft edge would give tiny ones
            return np.asarray(labels)
    if grey.mean() > 0.15:
        raise request.fault("is not black and white; threshold it first")
    return np.asarray(measure.label((shares > 0.5) != request.invert, connectivity=1))


def _edge_crossings(patches: NDArray[np.int_], request: Request) -> None:
    """Says where the fluid runs off the picture, since that is where openings go."""
    rows, columns = patches.shape
    edge = np.ones(patches.shape, bool)
    edge[1:-1, 1:-1] = False
    if (patches[edge] > 0).mean() > 0.5:
        request.note("most of its edge is fluid. If the fluid is the other colour, set 'invert'")
        return
    for region in measure.regionprops(measure.label(edge & (patches > 0))):
        y0, x0, y1, x1 = region.bbox
        ends = np.array([[x0, y0], [x1, y1]], float)
        if x1 - x0 == 1 or y1 - y0 == 1:
            axis = 0 if x1 - x0 == 1 and x0 in (0, columns - 1) else 1
            ends[:, axis] = 0 if ends[0, axis] == 0 else (columns, rows)[axis]
        elif (x0 == 0) == (y0 == 0):  # it goes round a corner
            ends[:, 1] = ends[::-1, 1]
        request.note(
            f"the fluid meets its edge from {' to '.join(map(place, ends * request.scale))}"
        )


def read(request: Request) -> list[Reals]:
    patches = _patches(request)
    outlines, specks, cut = [], 0, 0
    for region in measure.regionprops(patches):
        y0, x0, y1, x1 = region.bbox
        if not request.walls and (min(x0, y0) == 0 or y1 == len(patches) or x1 == patches.shape[1]):
            cut += 1
            continue
        for outline in contours(region.image if request.walls else region.image_filled):
            x, y = outline.T
            if abs(np.dot(x[:-1], y[1:]) - np.dot(x[1:], y[:-1])) / 2 < SPECK:
                specks += 1
            else:
                outlines.append((outline + [x0, y0]) * request.scale)
    if specks or cut:
        request.note(f"{specks} speck(s), and {cut} cell(s) that its edge cuts, are left out")
    if request.walls:
        _edge_crossings(patches, request)
    return largest_first(outlines) if request.walls else outlines
