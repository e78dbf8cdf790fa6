"""The exact bounding box of a shape.

The hull of straight pieces is exact already. Curves and clips make it an estimate, which steers a best-first search
through the pieces for the one that reaches furthest.
"""

from __future__ import annotations

import heapq
import itertools
import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from codo.analysis.convex import size_of
from codo.analysis.hulls import CURVE_SLACK, has_clips, has_curves, hull_points
from codo.geometry import curves, shapes
from codo.geometry.affine import IDENTITY, Affine
from codo.geometry.picture import Box
from codo.geometry.points import Floats
from codo.geometry.shapes import Curve, Shape, unfold

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

# Each takes one side of the box to the right.
_SIDES = (Affine(-1, 0, 0, -1), Affine(0, -1, 1, 0), IDENTITY, Affine(0, 1, -1, 0))


class Piece(NamedTuple):
    shape: Shape
    by: Affine
    filled: bool = False
    window: BaseGeometry | None = None


def bounds(shape: Shape, precision: float = 1e-12, effort: int = 5000) -> Box | None:
    """None for an empty shape. The search ends within `precision` of the size, or after `effort` pieces a side."""
    points = hull_points(shape)
    if not len(points):
        return None
    left, bottom, right, top = (
        _furthest_right(Piece(shape, side), precision * size_of(points), effort) for side in _SIDES
    )
    return Box(0.0 - left, 0.0 - bottom, right, top) if math.isfinite(left + bottom + right + top) else None


def _furthest_right(root: Piece, tolerance: float, effort: int) -> float:
    order = itertools.count()
    queue: list[tuple[float, int, float, Piece]] = []
    best, seen = -math.inf, set()
    pieces = [root]
    while True:
        for piece in pieces:
            least, most = _reach(piece, tolerance)
            best = max(best, least)
            if most > best:
                heapq.heappush(queue, (-most, -next(order), least, piece))
        if not queue or -queue[0][0] <= best + tolerance:
            return best
        most, _, least, piece = heapq.heappop(queue)
        if (effort := effort - 1 - len(pieces) // 64) < 0:
            return -most if least == -math.inf else best
        # Of two copies that face the same way, the one taken first reaches further.
        facing = (piece.shape, f"{piece.by.a:.12g} {piece.by.b:.12g}", piece.filled)
        pieces = [] if piece.window is None and facing in seen else _split(piece)
        if piece.window is None:
            seen.add(facing)


def _split(piece: Piece) -> list[Piece]:
    shape, by, filled, window = piece
    if isinstance(shape, shapes.Styled):
        filled = filled or shape.style.fill is not None
    if isinstance(shape, shapes.Clipped):
        from codo.analysis import regions

        region = regions.region(shape.region)
        inner = regions.convex(shape.region, by) if region is None else regions.placed(region, by)
        window = inner if window is None else inner & window
    return [Piece(part, step.then(by), filled, window) for part, step in unfold(shape)]


def _reach(piece: Piece, tolerance: float) -> tuple[float, float]:
    """Bounds on the largest x in the piece."""
    shape, by, _, window = piece
    if not len(points := hull_points(shape)):
        return -math.inf, -math.inf
    if window is not None:
        return _reach_within(piece, window, tolerance)
    if isinstance(shape, shapes.Arc | shapes.Bezier):
        furthest = _curve_reach(shape, by)
        return furthest, furthest
    x = points @ (by.a, by.b)
    furthest = float(x.max()) + by.e
    slack = CURVE_SLACK * float(np.ptp(x)) if has_curves(shape) else 0.0
    return -math.inf if has_clips(shape) else furthest, furthest + slack


def _reach_within(piece: Piece, window: BaseGeometry, tolerance: float) -> tuple[float, float]:
    from codo.analysis import regions

    shape, by, filled, _ = piece
    size = size_of(by.apply(hull_points(shape)))
    exact = isinstance(shape, Curve) or size <= 1e3 * tolerance
    if isinstance(shape, Curve):
        whole = regions.inside(shape, by) if filled and shape.closed else regions.outline(shape, by)
    else:
        whole = regions.convex(shape, by)
        whole = whole.buffer(CURVE_SLACK * size, quad_segs=2) if has_curves(shape) and not exact else whole
    if not exact and window.covers(whole) and not has_clips(shape):
        return _reach(piece._replace(window=None), tolerance)
    visible = whole & window if whole.is_valid else whole.centroid & window
    furthest = -math.inf if visible.is_empty else visible.bounds[2]
    return furthest if exact else -math.inf, furthest


def _curve_reach(curve: shapes.Arc | shapes.Bezier, by: Affine) -> float:
    def x_at(t: Floats) -> Floats:
        return curves.points_at(curve, t) @ (by.a, by.b) + by.e

    if isinstance(curve, shapes.Arc):
        low, high = sorted((curve.start, curve.end))
        if (math.atan2(by.b, by.a) - low) % math.tau <= high - low:
            return math.hypot(by.a, by.b) + by.e
        return float(x_at(np.array([0.0, 1.0])).max())
    t = np.linspace(0, 1, 64 * len(curve.points))
    for _ in range(5):
        peak = int(np.argmax(x_at(t)))
        t = np.linspace(t[max(peak - 1, 0)], t[min(peak + 1, len(t) - 1)], 65)
    return float(x_at(t).max())
