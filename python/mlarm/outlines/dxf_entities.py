"""The lines and areas of single DXF entities."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.math import Vec3, arc_angle_span_deg
from ezdxf.render import TraceBuilder
from scipy.interpolate import CubicSpline

from mlarm.outlines.marks import CIRCLE_POINTS, Area, Mark, Stroke, filled, mapped, shares_along
from mlarm.run_file import Reals

LINES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "SPLINE")
WIDEST_PEN = 1 / 40  # a polyline's width is a real size, and seldom a pen's


def is_readable(entity: Any) -> bool:
    kind = entity.dxftype()
    if kind == "POLYLINE":
        return bool(entity.is_2d_polyline or entity.is_3d_polyline)
    return kind in (*LINES, "SOLID", "TRACE") or (kind == "HATCH" and bool(entity.dxf.solid_fill))


def _seen_from_above(vertices: Iterable[Any], matrix: Reals) -> Reals:
    return np.asarray(np.reshape([(*each.xyz, 1) for each in vertices], (-1, 4)) @ matrix[:, :2])


def _spline(entity: Any) -> list[Any]:
    if entity.closed and entity.control_point_count() == 0:  # ezdxf would leave it open
        fit = np.array(entity.fit_points, float)
        fit = fit[np.linalg.norm(fit - np.roll(fit, -1, 0), axis=1) > 0]
        fit = np.vstack([fit, fit[:1]])
        knots = np.linalg.norm(np.diff(fit, axis=0, prepend=fit[:1]), axis=1).cumsum()
        places = np.linspace(0, knots[-1], max(CIRCLE_POINTS, 8 * len(fit)) + 1)
        return [Vec3(each) for each in CubicSpline(knots, fit, bc_type="periodic")(places)]
    spline = entity.construction_tool()
    # Unless the knots at its ends are repeated, the curve is defined only between the inner ones.
    knots = np.unique(spline.knots()[spline.degree : spline.count + 1])
    count = 1 if spline.degree == 1 else max(8, CIRCLE_POINTS // (len(knots) - 1))
    places = np.interp(np.arange(count * (len(knots) - 1) + 1) / count, range(len(knots)), knots)
    points = list(spline.points(places))
    return [*points, points[0]] if entity.closed else points


def _curve(entity: Any) -> list[Any]:
    """Arcs are taken exactly, since ezdxf's paths only come near them."""
    kind, values = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [values.start, values.end]
    if kind == "SPLINE":
        return _spline(entity)
    if kind == "POLYLINE":
        return [*entity.points()] + ([*entity.points()][:1] if entity.is_closed else [])
    if kind == "ELLIPSE":
        turn = entity.construction_tool().param_span
        return list(entity.vertices(values.start_param + turn * shares_along(turn)))
    start, end = (values.start_angle, values.end_angle) if kind == "ARC" else (0, 360)
    span = arc_angle_span_deg(start, end)
    return list(entity.vertices(start + span * shares_along(math.radians(span))))


def _bulged(start: complex, end: complex, bulge: float) -> Any:
    """The points after `start`. This form needs no centre, which for a flat arc is far away."""
    if abs(bulge) < 1e-7 or start == end:
        return [end]
    half = 2 * math.atan(bulge)  # of the angle through which the arc turns
    shares = shares_along(2 * half)[1:-1]
    chords = np.sin(shares * half) / math.sin(half) * np.exp(1j * (shares - 1) * half)
    return [*(start + (end - start) * chords), end]


def _polyline(entity: Any, matrix: Reals) -> list[Mark]:
    values = entity.dxf
    if entity.dxftype() == "LWPOLYLINE":
        rows, height = np.array(entity.get_points("xybse")).reshape(-1, 5), values.elevation
        rows[:, 3:] = values.const_width or rows[:, 3:]
    else:
        own = [each.dxf for each in entity.vertices if not each.dxf.flags & 16]  # a spline's frame
        usual = {"start_width": values.default_start_width, "end_width": values.default_end_width}
        rows = np.array(
            [(*v.location.vec2, v.bulge, *(v.get(*each) for each in usual.items())) for v in own]
        ).reshape(-1, 5)
        height = values.elevation.z
    rows = np.vstack([rows, rows[:1]]) if entity.is_closed else rows
    if len(rows) < 2:
        return []
    plane = entity.ocs()
    axes = np.array([(*plane.ux, 0), (*plane.uy, 0), (*(plane.uz * height), 1)])
    to_page = axes @ matrix[:, [0, 1, 3]]
    corners, widths = rows[:, 0] + 1j * rows[:, 1], rows[:-1, 3:]
    arcs = map(_bulged, corners[:-1], corners[1:], rows[:, 2])
    points = np.concatenate([corners[:1], *arcs]).view(float).reshape(-1, 2)
    if np.ptp(widths) == 0:
        style = {"cap_style": "flat", "join_style": "mitre"}
        return [Stroke(points, to_page, widths[0, 0], WIDEST_PEN, style)]
    trace = TraceBuilder.from_polyline(entity, segments=CIRCLE_POINTS)
    bands = [filled([np.array([(v.x, v.y) for v in band])]) for band in trace.polygons()]
    return [Area(shapely.make_valid(mapped(shapely.union_all(bands), to_page)))]


def marks_of(entity: Any, matrix: Reals) -> list[Mark]:
    """`matrix` acts on the row (x, y, z, 1) from the right."""
    kind = entity.dxftype()
    if kind == "LWPOLYLINE" or (kind == "POLYLINE" and entity.is_2d_polyline):
        return _polyline(entity, matrix)
    if kind in ("SOLID", "TRACE"):
        return [Area(filled([_seen_from_above(entity.wcs_vertices(), matrix)]))]
    if kind == "HATCH":
        flattened = (
            each.flattening(math.inf, CIRCLE_POINTS // 4) for each in paths.from_hatch(entity)
        )
        return [Area(filled([_seen_from_above(each, matrix) for each in flattened], True))]
    points = _seen_from_above(_curve(entity), matrix)
    return [Stroke(points, np.eye(3))] if len(points) > 1 else []
