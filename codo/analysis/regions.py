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
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(outline(curve, by))]))
    return shapely.union_all([face for face in faces if _winding(points, face.representative_point().coords[0])])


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


def _winding(corners: Floats, point: tuple[float, ...]) -> int:
    x, y = (corners - point).T
    angles = np.arctan2(y, x)
    turns = (np.diff(angles, append=angles[0]) + np.pi) % (2 * np.pi) - np.pi
    return round(float(turns.sum()) / (2 * np.pi))
