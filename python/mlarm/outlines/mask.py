"""Masks and labels. The lower left corner is the origin, and a pixel has the size 1."""

from typing import Any

import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError
from skimage import measure

from mlarm.outlines.regions import largest_first
from mlarm.outlines.request import Request, place
from mlarm.run_file import Reals

SPECK = 4  # pixels; a smaller patch or hole is noise


def _from_colours(image: Image.Image, invert: bool) -> tuple[Reals, Reals]:
    pixels = np.asarray(image.convert("RGBA"))
    grey, opacity = np.asarray(image.convert("RGBA").convert("L"), float), pixels[..., 3] / 255
    colours = np.where(opacity > 0, pixels[..., :3] @ np.array([1, 1 << 8, 1 << 16]), 0)
    keys = np.asarray(image, float) if image.mode == "P" else colours.astype(float)
    if 0 < opacity.max() > opacity.min() and np.ptp(grey[opacity >= opacity.max() / 2]) < 32:
        # One ink on a clear ground. If the ink is dark, it is meant with `invert` or without.
        levels = -opacity if invert and grey[opacity == opacity.max()].mean() < 128 else opacity
    else:
        levels = grey * opacity + (255 if invert else 0) * (1 - opacity)
    if np.count_nonzero((keys != keys.min()) & (keys != keys.max())) == 0:
        return levels, _above_ground(levels, invert)
    edge = np.concatenate([keys[0], keys[-1], keys[:, 0], keys[:, -1]])
    values, counts = np.unique(edge, return_counts=True)
    has_black = not invert and ((keys == 0) & (colours == 0)).any()
    return levels, np.where(keys == (0 if has_black else values[counts.argmax()]), 0, keys + 1)


def _above_ground(levels: Reals, invert: bool) -> Reals:
    return np.asarray(levels.max() - levels if invert else levels - levels.min())


def _pixels(request: Request) -> tuple[Reals, Reals]:
    """The brightness of each pixel, and a number for its colour that is 0 for the background."""
    try:
        with Image.open(request.path) as file:
            file.seek(request.index_among(getattr(file, "n_frames", 1), "pages"))
            image = ImageOps.exif_transpose(file) or file
            if len(image.getbands()) > 1 or image.mode == "P":
                levels, keys = _from_colours(image, request.invert)
                return levels[::-1], keys[::-1]
            levels = np.asarray(image, float)
    except UnidentifiedImageError:
        if request.path.suffix.lower() not in (".tif", ".tiff"):
            raise
        with tifffile.TiffFile(request.path) as stack:  # Pillow has no labels of 64 bits
            levels = stack.pages[request.index_among(len(stack.pages), "pages")].asarray() * 1.0
    return levels[::-1], _above_ground(levels, request.invert)[::-1]


def contours(inside: NDArray[np.bool_]) -> list[Reals]:
    """Along the edges of the true pixels, as x for columns and y for rows."""
    found = measure.find_contours(np.pad(inside, 1).astype(float), 0.5)
    return [each[:, ::-1] - 0.5 for each in found]


def _neighbours(values: NDArray[Any]) -> list[NDArray[Any]]:
    wide = np.pad(values, 1, "edge")
    return [wide[:-2, 1:-1], wide[2:, 1:-1], wide[1:-1, :-2], wide[1:-1, 2:]]


def _is_flat(values: NDArray[Any]) -> NDArray[np.bool_]:
    return np.asarray(np.all([each == values for each in _neighbours(values)], axis=0))


def _labels(keys: Reals) -> NDArray[np.int_] | None:
    """A number for each patch of one colour, unless the patches have soft edges. Such an edge is
    made of slivers, which have no pixel that is surrounded by their own colour."""
    numbers = np.searchsorted(np.unique(np.append(keys, 0)), keys)
    labels = np.asarray(measure.label(numbers, connectivity=1))
    is_solid = np.bincount(labels[_is_flat(labels)], minlength=labels.max() + 1) > 0
    is_rim = (labels > 0) & np.any([each == 0 for each in _neighbours(labels)], axis=0)
    return labels if is_rim.any() and is_solid[labels[is_rim]].mean() > 0.5 else None


def _patches(request: Request) -> NDArray[np.int_]:
    """A number for each connected patch of white, or for each label of a picture of cells."""
    levels, keys = _pixels(request)
    if not np.isfinite(levels).all():
        raise request.fault("has pixels that are not finite")
    if not request.walls and (labels := _labels(keys)) is not None:
        return labels
    if np.ptp(levels) == 0:
        raise request.fault("has only one colour")
    shares = _above_ground(levels, request.invert) / np.ptp(levels)
    if ((shares > 0.2) & (shares < 0.8)).mean() > 0.15:
        raise request.fault("is not black and white; threshold it first")
    if (dim := (shares > 0.1) & (shares <= 0.5) & _is_flat(levels)).sum() > SPECK:
        where = place((np.argwhere(dim)[0, ::-1] + 0.5) * request.scale)
        request.note(f"grey patches, such as the one at {where}, count as background")
    return np.asarray(measure.label(shares > 0.5, connectivity=1))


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
