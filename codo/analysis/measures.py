"""Length, area and corners. Lazy shapes are measured by recurrence, not piece by piece."""

import heapq
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from codo.analysis.convex import NOTHING, area_of, size_of
from codo.analysis.hulls import has_clips, has_curves, hull_points
from codo.geometry import curves, shapes
from codo.geometry.affine import IDENTITY, Affine, apply_rows
from codo.geometry.points import Floats
from codo.geometry.shapes import Curve, Iterated, Shape, after_rounds, folded, piece_count, unfold
from codo.geometry.system import IFS
from codo.support import limits
from codo.support.errors import CodoError, overflow
from codo.support.work import check_cancelled, warn

_DIRECTIONS = 2**15  # sides that point alike to within π over this are added up: the error is under 2e-9
_CLIPPED_PIECES = 20_000


def length(shape: Shape) -> float:
    return _clipped_measure(shape, _placed_length, "length") if has_clips(shape) else _length(shape)


def area(shape: Shape) -> float:
    """The sum over the closed parts, each filled by the non-zero rule. Overlaps count twice."""
    return _clipped_measure(shape, _placed_area, "area") if has_clips(shape) else _area(shape)


def vertices(shape: Shape) -> Floats:
    """The corners in order. A corner that two parts share is given once."""
    if isinstance(shape, shapes.Moved):
        return shape.map.apply(vertices(shape.inner))
    points, simple = _corners(shape), piece_count(shape) == 1
    if simple or not len(points):
        return points
    cells = np.floor((points - points[0]) / (size_of(points) or 1.0) * 1e10 + 0.37) @ (1, 1j)
    return points[np.sort(np.unique(cells, return_index=True)[1])]


def is_convex(points: Floats) -> bool:
    """Whether a closed path turns one way, once round."""
    if len(points) <= 3:
        return True
    z = points[:, 0] + 1j * points[:, 1]
    sides = np.concatenate((z[1:], z[:1])) - z
    sides = sides[sides != 0]
    with np.errstate(all="ignore"):
        turns = np.angle(np.concatenate((sides[1:], sides[:1])) / sides)
    return bool(np.abs(turns).sum() < math.tau + 1e-9)


def _copies_total(shape: shapes.Fractal, measure: Callable[[Shape], float], factor: float, what: str) -> float:
    """A measure that each round multiplies by `factor`, summed over the base and the condensation copies."""
    added = measure(shape.system.condensation) if shape.system.condensation else 0.0
    if isinstance(shape, Iterated):
        return after_rounds(measure(shape.base), factor, added, shape.level)
    _check_copies(shape, what, converges=not added or factor < 1 - 1e-12)
    return added / (1 - factor) if added else 0.0


def _check_copies(shape: shapes.Fractal, what: str, *, converges: bool) -> None:
    if not shape.system.condensation:
        raise CodoError(
            f"the {what} of an attractor is that of its condensation copies, and this IFS has no condensation set",
            hint=f"measure a level, as in {what.title()}(Iterate(F, X, 5)), or ask for Dimension(F)",
        )
    if not converges:
        raise CodoError(f"the {what} is infinite: the condensation copies multiply faster than they shrink")


@folded
def _area(shape: Shape) -> float:
    match shape:
        case shapes.Path(points, closed=True) if is_convex(points):
            return area_of(points)
        case shapes.Path(closed=True):
            from codo.analysis import regions

            return regions.inside(shape, IDENTITY).area
        case shapes.Arc(closed=True):
            return math.pi
        case shapes.Moved():
            return _placed_area(shape.inner, shape.map)
        case shapes.Fractal():
            return _copies_total(shape, _area, math.fsum(abs(each.det) for each in shape.system.maps), "area")
    return math.fsum(map(_area, shape.parts))


def _placed_area(shape: Shape, by: Affine) -> float:
    return _area(shape) * abs(by.det)


@folded
def _length(shape: Shape) -> float:
    match shape:
        case shapes.Arc():
            return abs(shape.end - shape.start)
        case shapes.Moved():
            return _placed_length(shape.inner, shape.map)
        case shapes.Fractal() if shape.system.is_similar:
            return _copies_total(shape, _length, math.fsum(each.ratio for each in shape.system.maps), "length")
        case shapes.Fractal() | shapes.Path() | shapes.Bezier():
            return _total(_sides(shape))
    return math.fsum(map(_length, shape.parts))


def _placed_length(shape: Shape, by: Affine) -> float:
    return _length(shape) * by.ratio if by.is_similarity else _total(by.linear.apply(_sides(shape)))


def _total(sides: Floats) -> float:
    return float(np.hypot(*sides.T).sum())


@folded
def _sides(shape: Shape) -> Floats:
    """Vectors whose lengths add up to the shape's length, and still do after any linear map."""
    match shape:
        case shapes.Path(points, closed):
            return np.diff(np.concatenate((points, points[:1])) if closed else points, axis=0)
        case shapes.Arc() | shapes.Bezier():
            nodes, weights = np.polynomial.legendre.leggauss(8)
            panels = 256
            t = ((np.arange(panels)[:, None] + (nodes + 1) / 2) / panels).ravel()
            return curves.velocities_at(shape, t) * np.tile(weights / 2 / panels, panels)[:, None]
        case shapes.Moved():
            return shape.map.linear.apply(_sides(shape.inner))
        case shapes.Fractal():
            return _sides_after_rounds(shape)
    return _merged(np.concatenate([NOTHING, *map(_sides, shape.parts)]))


def _sides_after_rounds(shape: shapes.Fractal) -> Floats:
    added = _sides(shape.system.condensation) if shape.system.condensation else NOTHING
    finite = isinstance(shape, Iterated)
    sides = _sides(shape.base) if isinstance(shape, Iterated) else NOTHING
    for done in range(shape.level if isinstance(shape, Iterated) else 3000):
        check_cancelled()
        limits.UNSETTLED_LEVELS.check(done * (1 + len(sides) // 1000))
        with np.errstate(all="ignore"):
            before, sides = _total(sides), _merged(np.concatenate((_mapped_sides(shape.system, sides), added)))
        if not math.isfinite(after := _total(sides)) or (not finite and after > 1e9 * _total(added)):
            if finite:
                raise overflow()
            break
        if after == 0 or (not finite and after - before <= 1e-13 * after):
            finite = finite or bool(shape.system.condensation)
            break
    if not finite:
        _check_copies(shape, "length", converges=False)
    return sides


def _mapped_sides(system: IFS, sides: Floats) -> Floats:
    linear, counts = np.unique(system.rows * (1, 1, 1, 1, 0, 0), axis=0, return_counts=True)
    linear *= counts[:, None]
    step = 2**20 // max(len(sides), 1) + 1
    parts = (apply_rows(linear[k : k + step, None], sides).reshape(-1, 2) for k in range(0, len(linear), step))
    return np.concatenate([NOTHING, *map(_merged, parts)])


def _merged(sides: Floats) -> Floats:
    if len(sides) < 64 or not np.isfinite(sides).all():
        return sides
    sides = np.where((sides[:, 1:] < 0) | ((sides[:, 1:] == 0) & (sides[:, :1] < 0)), -sides, sides)
    angles = np.arctan2(sides[:, 1], sides[:, 0])
    labels = np.unique(np.floor(angles * 1e12), return_inverse=True)[1]
    if labels.max() > _DIRECTIONS:
        labels = (angles * (_DIRECTIONS / math.pi)).astype(np.intp).clip(0)
    return np.stack([np.bincount(labels, column) for column in sides.T], axis=1)


def _clipped_measure(root: Shape, whole: Callable[[Shape, Affine], float], what: str) -> float:
    """Pieces inside every clip are measured whole; pieces across an edge are split, largest first."""
    from codo.analysis import regions

    order = itertools.count()
    queue: list[tuple[float, int, Shape, Affine, Any]] = [(0.0, 0, root, IDENTITY, None)]
    total = doubtful = 0.0
    for spent in itertools.count():
        if not queue:
            break
        check_cancelled()
        _, _, shape, by, window = heapq.heappop(queue)
        if isinstance(shape, Curve) and window is not None:
            if what == "length":
                corners = np.array(regions.outline(shape, by).coords)
                total += regions.length_within(corners, window)
            elif shape.closed:
                total += (regions.inside(shape, by) & window).area
            continue
        if window is not None:
            hull = regions.convex(shape, by)
            hull = hull.buffer(hull.length / 500, quad_segs=2) if has_curves(shape) else hull
            if not window.intersects(hull):
                continue
            if window.covers(hull):
                window = None
            elif spent > _CLIPPED_PIECES and not has_clips(shape):
                doubtful += (amount := whole(shape, by))
                total += amount * window.covers(hull.centroid)
                continue
        if window is None and not has_clips(shape):
            total += whole(shape, by)
            continue
        if isinstance(shape, shapes.Clipped):
            region = regions.region(shape.region)
            if region is None or spent > 10 * _CLIPPED_PIECES:
                raise CodoError(f"this passes the limit of {_CLIPPED_PIECES:,} pieces in a clip that is measured")
            window = regions.placed(region, by) if window is None else regions.placed(region, by) & window
        for part, step in unfold(shape):
            size = size_of(hull_points(part)) * step.then(by).ratio
            heapq.heappush(queue, (-size, next(order), part, step.then(by), window))
    if doubtful > 1e-9 * total:
        warn(f"this {what} is an estimate: pieces along the clip's edge leave it uncertain by {doubtful:.2g}")
    return total


@folded
def _corners(shape: Shape) -> Floats:
    match shape:
        case shapes.Dot() | shapes.Label():
            return hull_points(shape)
        case shapes.Path():
            return shape.points
        case shapes.Arc() | shapes.Bezier():
            return NOTHING if shape.closed else curves.points_at(shape, np.array([0.0, 1.0]))
        case shapes.Moved():
            return shape.map.apply(_corners(shape.inner))
        case shapes.Clipped():
            from codo.analysis import regions

            return regions.points_within(_corners(shape.inner), shape.region)
        case shapes.Iterated():
            return _corners_after_rounds(shape)
        case shapes.Fractal():
            raise CodoError("an attractor has no end of corners", hint="ask for those of a level: Iterate(F, X, 3)")
    parts = [_corners(part) for part in shape.parts]
    limits.ITEMS.check(sum(map(len, parts)))
    return np.concatenate([NOTHING, *parts])


def _corners_after_rounds(shape: Iterated) -> Floats:
    system = shape.system
    points, added = _corners(shape.base), _corners(system.condensation) if system.condensation else NOTHING
    limits.ITEMS.check(after_rounds(len(points), len(system.maps), len(added), shape.level))
    limits.UNSETTLED_LEVELS.check(shape.level)
    with np.errstate(all="ignore"):
        for _ in range(shape.level):
            points = np.concatenate((apply_rows(system.rows[:, None], points).reshape(-1, 2), added))
    if not np.isfinite(points).all():
        raise overflow()
    return points
