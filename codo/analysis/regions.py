"""Curves and the regions that they enclose, as shapely geometry. Only clipping and self-crossing shapes need this."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from codo.analysis.convex import size_of
from codo.analysis.hulls import hull_points
from codo.geometry import curves, shapes
from codo.geometry.affine import IDENTITY, Affine
from codo.geometry.points import Floats
from codo.geometry.shapes import Curve, Shape, piece_count, unfold
from codo.support import limits
from codo.support.work import check_cancelled

SMOOTH = 2e-8  # how far a flattened curve may stray, as a share of its size
MOST_REGION_PIECES = 20_000


def outline(curve: Curve, by: Affine) -> BaseGeometry:
    points = _corners(curve, by)
    return shapely.LineString(np.concatenate((points, points[:1])) if curve.closed or len(points) < 2 else points)


def inside(curve: Curve, by: Affine) -> BaseGeometry:
    """What a closed curve encloses, by the non-zero rule."""
    points = _corners(curve, by)
    if len(points) < 3:
        return shapely.Polygon()
    if shapely.Polygon(points).is_valid:
        return shapely.Polygon(points)
    limits.CROSSINGS.check(_crossings(points))
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(outline(curve, by))]))
    within = shapely.get_coordinates(shapely.point_on_surface(faces))
    return shapely.union_all(faces[_windings(points, within) != 0])


def convex(shape: Shape, by: Affine) -> BaseGeometry:
    return shapely.MultiPoint(by.apply(hull_points(shape))).convex_hull


def region(shape: Shape) -> BaseGeometry | None:
    """The union of the shape's closed parts; None if they are too many to list."""
    if "region" not in shape.memo:
        shape.memo["region"] = _region(shape) if piece_count(shape) <= MOST_REGION_PIECES else None
    found: BaseGeometry | None = shape.memo["region"]
    return found


def placed(geometry: BaseGeometry, by: Affine) -> BaseGeometry:
    return shapely.make_valid(shapely.transform(geometry, by.apply))


def length_within(corners: Floats, window: BaseGeometry) -> float:
    """Side by side, so that a stretch that is drawn twice counts twice."""
    sides = shapely.linestrings(np.stack((corners[:-1], corners[1:]), axis=1))
    return float(np.sum(shapely.length(shapely.intersection(sides, window))))


def points_within(points: Floats, clip: Shape) -> Floats:
    window = region(clip)
    return points[shapely.intersects_xy(convex(clip, IDENTITY) if window is None else window, *points.T)]


def _region(root: Shape) -> BaseGeometry:
    found = []
    waiting: list[tuple[Shape, Affine, BaseGeometry | None]] = [(root, IDENTITY, None)]
    while waiting:
        shape, by, clip = waiting.pop()
        if isinstance(shape, Curve) and shape.closed:
            found.append(inside(shape, by) if clip is None else inside(shape, by) & clip)
        if isinstance(shape, shapes.Clipped):
            window = placed(region(shape.region) or shapely.Polygon(), by)
            clip = window if clip is None else window & clip
        waiting += [(part, step.then(by), clip) for part, step in unfold(shape) if piece_count(part)]
    return shapely.union_all(found)


def _corners(curve: Curve, by: Affine) -> Floats:
    return by.apply(curves.flatten(curve, SMOOTH * size_of(hull_points(curve))))


def _windings(corners: Floats, points: Floats) -> Floats:
    (x, y), total = points.T, np.zeros(len(points))
    for (ax, ay), (bx, by) in zip(corners.tolist(), np.roll(corners, -1, axis=0).tolist(), strict=True):
        check_cancelled()
        crosses = (ay <= y) != (by <= y)
        total += np.sign(by - ay) * (crosses & (((bx - ax) * (y - ay) > (by - ay) * (x - ax)) == (by > ay)))
    return total


def _crossings(corners: Floats) -> float:
    """About how often the closed path crosses itself, from a sample of the pairs of its sides."""
    z = corners @ (1, 1j)
    first, second = np.random.default_rng(0).integers(len(z), size=(2, min(len(z) ** 2, 10**6)))
    a, b, c, d = z[first - 1], z[first], z[second - 1], z[second]

    def parts(p: Floats, q: Floats, r: Floats, s: Floats) -> Floats:
        return np.sign(((q - p).conj() * (r - p)).imag) * np.sign(((q - p).conj() * (s - p)).imag)

    apart = np.abs(np.abs(first - second) - len(z) / 2) < len(z) / 2 - 1
    crossing = apart & (parts(a, b, c, d) < 0) & (parts(c, d, a, b) < 0)
    return float(crossing.mean()) * len(z) ** 2 / 2
