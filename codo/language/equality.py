"""`==`: the same, but for rounding."""

from collections.abc import Iterator, Sequence

import numpy as np

from codo.geometry import shapes
from codo.geometry.affine import IDENTITY, Affine
from codo.geometry.colour import Colour
from codo.geometry.figures import Step
from codo.geometry.points import Point, Vector
from codo.geometry.shapes import Shape, Style, piece_count, unfold
from codo.geometry.system import IFS
from codo.language.meter import spend
from codo.language.values import List, Value

TOLERANCE = 1e-9
_MOST_UNFOLDED = 10_000


def equal(first: Value, second: Value) -> bool:
    waiting = [(first, second)]
    while waiting:
        a, b = waiting.pop()
        if a is b:
            continue
        if isinstance(a, List) and isinstance(b, List) and a.count == b.count:
            spend(2 + 2 * a.count)
            waiting += zip(a.items, b.items, strict=True)
        elif isinstance(a, Shape) and isinstance(b, Shape):
            spelt = list(_spelling(a)), list(_spelling(b))
            if len(spelt[0]) != len(spelt[1]):
                return False
            waiting += zip(*spelt, strict=True)
        elif isinstance(a, IFS) and isinstance(b, IFS):
            spend(100 + 20 * (len(a.maps) + len(b.maps)))
            if first_stranger(a, b) is not None or first_stranger(b, a) is not None:
                return False
            waiting.append((a.condensation, b.condensation))
        elif type(a) is not type(b) or not _atoms_equal(a, b):
            return False
    return True


def _atoms_equal(a: Value, b: Value) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        return abs(a - b) <= TOLERANCE * max(1.0, abs(a), abs(b))
    if isinstance(a, Point | Vector) and isinstance(b, Point | Vector):
        return _near((a.x, a.y), (b.x, b.y))
    if isinstance(a, Affine | Colour) and isinstance(b, Affine | Colour):
        return _near(a, b)
    if isinstance(a, Step) and isinstance(b, Step):
        return a.command == b.command and _atoms_equal(a.amount, b.amount)
    return a == b


def _near(a: Sequence[float], b: Sequence[float]) -> bool:
    slack = TOLERANCE * max(1.0, *map(abs, a), *map(abs, b))
    return all(abs(x - y) <= slack for x, y in zip(a, b, strict=True))


def first_stranger(system: IFS, other: IFS) -> int | None:
    """The index of the first map that the other system lacks.

    Maps that are nearly equal have nearly the same key, so each is compared with its neighbours only.
    """
    mix = np.sqrt([2, 3, 5, 7, 11, 13]) / 16
    rows, others = system.rows, other.rows[np.argsort(other.rows @ mix)]
    keys, slack = others @ mix, 2 * TOLERANCE * np.abs(rows).max(axis=1, initial=1.0)
    lows, highs = np.searchsorted(keys, rows @ mix - slack), np.searchsorted(keys, rows @ mix + slack, side="right")
    for index, (each, low, high) in enumerate(zip(system.maps, lows, highs, strict=True)):
        spend(int(high - low) // 16)
        if not (np.abs(others[low:high] - each).max(axis=1) <= slack[index] / 2).any():
            return index
    return None


def _spelling(root: Shape) -> Iterator[Value]:
    """Values that are equal for two shapes made of the same pieces in the same order, however they were built."""
    waiting = [(root, IDENTITY, Style())]
    while waiting:
        shape, by, style = waiting.pop()
        spend(10)
        match shape:
            case shapes.Styled():
                style = shape.style.under(style)
            case shapes.Clipped():
                yield from ("clip", shapes.moved(shape.region, by))
            case shapes.Fractal() if shape.colouring or piece_count(shape) > _MOST_UNFOLDED:
                yield from (type(shape).__name__, shape.system, by, *style)
                yield from (shape.colouring.by, *shape.colouring.colours) if shape.colouring else ()
                yield from (shape.base, float(shape.level)) if isinstance(shape, shapes.Iterated) else ()
                yield from (float(shape.points),) if isinstance(shape, shapes.Chaos) else ()
                continue
            case shapes.Path() | shapes.Bezier():
                spend(2 * len(shape.points))
                yield from (type(shape).__name__, shape.closed, *style)
                yield from (Point(x, y) for x, y in by.apply(shape.points).tolist())
            case shapes.Arc():
                yield from (shape.start, shape.end, by, *style)
            case shapes.Dot():
                yield from (by.point(shape.at), *style)
            case shapes.Label():
                yield from (by.point(shape.at), shape.text, shape.size, *style)
        waiting += [(part, step.then(by), style) for part, step in unfold(shape)]
