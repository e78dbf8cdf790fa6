"""The convex hull of any shape, lazy ones too, without listing the pieces."""

from dataclasses import replace

import numpy as np

from codo.analysis.convex import NOTHING, convex_hull, images, intersection, size_of
from codo.analysis.dynamics import Dynamics, as_played, contraction_of, dynamics_of
from codo.analysis.symmetry import symmetry_of
from codo.geometry import curves, shapes
from codo.geometry.points import Floats
from codo.geometry.shapes import Iterated, Shape, folded
from codo.support import limits
from codo.support.errors import located, overflow
from codo.support.work import warn

CURVE_SLACK = 0.003  # a curve sticks out of its sampled hull by less than this share of the hull's width
EXACT = 1e-12
_FEW_POINTS = 400
_LONG_CHAIN = 2000


@folded
def hull_points(shape: Shape) -> Floats:
    """A few points of the shape that have the same convex hull. For a clipped shape the hull may be too large."""
    match shape:
        case shapes.Dot(at) | shapes.Label(at):
            return np.array([(at.x, at.y)])
        case shapes.Path():
            return _few(shape.points)
        case shapes.Arc():
            return curves.sample(shape, 48)
        case shapes.Bezier():
            return _few(curves.sample(shape, 16 * len(shape.points)))
        case shapes.Moved():
            with np.errstate(all="ignore"):
                return _few(shape.map.apply(hull_points(shape.inner)))
        case shapes.Clipped():
            return intersection(_with_slack(shape.inner), _with_slack(shape.region))
        case shapes.Iterated():
            with located(shape.place):
                same = settled(shape, EXACT)
                return level_hulls(same)[same.level] if isinstance(same, Iterated) else hull_points(same)
        case shapes.Fractal():
            return long_run(shape).hull
    parts = [hull_points(part) for part in shape.parts]
    return parts[0] if len(parts) == 1 else _few(np.concatenate([NOTHING, *parts]))


@folded
def has_curves(shape: Shape) -> bool:
    return isinstance(shape, shapes.Arc | shapes.Bezier) or any(map(has_curves, shape.parts))


@folded
def has_clips(shape: Shape) -> bool:
    return isinstance(shape, shapes.Clipped) or any(map(has_clips, shape.parts))


def long_run(shape: shapes.Fractal) -> Dynamics:
    """The fate of the shape's system, with any warning or error put where the shape was made."""
    with located(shape.place):
        dynamics = dynamics_of(shape.system, _condensation_hull(shape))
        dynamics = as_played(shape.system, dynamics) if shape.as_played else dynamics
    if dynamics.caution:
        warn(dynamics.caution, shape.place)
    return dynamics


def level_hulls(shape: Iterated) -> list[Floats]:
    """The hulls of levels 0 up to the shape's, at least."""
    limits.UNSETTLED_LEVELS.check(shape.level)
    condensation = _condensation_hull(shape)
    hulls: list[Floats] = shape.system.memo.get(("levels", shape.base), [hull_points(shape.base)])
    if len(hulls) <= shape.level:
        hulls = hulls.copy()  # another thread may be reading it
        while len(hulls) <= shape.level:
            hulls.append(convex_hull(np.concatenate((images(shape.system.rows, hulls[-1]), condensation))))
        shape.system.memo["levels", shape.base] = hulls
    return hulls


def settled(shape: Iterated, precision: float) -> Shape:
    """A cheaper shape that differs by less than `precision` times the size: a lower level, or the attractor."""
    system = shape.system
    if len(system.maps) == 1 and shape.level > _LONG_CHAIN:
        return shape.memo.setdefault("doubled", _doubled(shape))  # type: ignore[no-any-return]
    base, condensation = hull_points(shape.base), _condensation_hull(shape)
    if not len(base) and not len(condensation):
        return shapes.EMPTY
    if shape.level < 16 or not (contraction := contraction_of(system)):
        return shape
    symmetry = symmetry_of(system)
    rounds = 0
    if symmetry.others:
        limit = dynamics_of(system, condensation).hull
        gap = size_of(np.concatenate((base, limit)))
        rounds = contraction.steps_to(precision * size_of(limit) / gap if gap else 1.0)
    if not symmetry.period:
        if shape.level < rounds or not system.maps:
            return shape if system.maps else replace(shape, level=1)
        return shapes.Attractor(system=system, colouring=shape.colouring, place=shape.place)
    enough = (rounds + 1) * (symmetry.turns[-1].steps + 1)
    return shape if shape.level <= enough else replace(shape, level=enough + (shape.level - enough) % symmetry.period)


def _doubled(shape: Iterated) -> Shape:
    """Many rounds of a single map, as a tree whose depth is the logarithm of their number."""
    [step] = shape.system.maps
    result, copies = shape.base, shape.system.condensation or shapes.EMPTY
    for bit in reversed(bin(shape.level)[2:]):
        if bit == "1":
            result = shapes.Group((shapes.moved(result, step), copies))
        copies, step = shapes.Group((shapes.Moved(copies, step), copies)), step.then(step)
    return result


def _condensation_hull(shape: shapes.Fractal) -> Floats:
    return hull_points(shape.system.condensation) if shape.system.condensation else NOTHING


def _with_slack(shape: Shape) -> Floats:
    points = hull_points(shape)
    if len(points) and has_curves(shape):
        points = points + (points - points.mean(axis=0)) * 3 * CURVE_SLACK
    return points


def _few(points: Floats) -> Floats:
    if len(points) > _FEW_POINTS:
        return convex_hull(points)
    if not np.isfinite(points).all():
        raise overflow()
    return points
