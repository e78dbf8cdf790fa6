"""`==`: the same, but for rounding."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from codo.geometry import shapes
from codo.geometry.affine import IDENTITY, Affine
from codo.geometry.colour import Colour
from codo.geometry.figures import Step
from codo.geometry.points import Point, Vector, as_points
from codo.geometry.shapes import Shape, Style, piece_count, unfold
from codo.geometry.system import IFS
from codo.language.meter import spend
from codo.language.values import List, Value, as_shape, leaves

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
        elif (isinstance(a, Shape) or isinstance(b, Shape)) and _is_drawable(a) and _is_drawable(b):
            pieces = [sorted(_pieces(as_shape(each)), key=_rank) for each in (a, b)]
            if len(pieces[0]) != len(pieces[1]):
                return False
            waiting += zip(map(List, pieces[0]), map(List, pieces[1]), strict=True)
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


def _is_drawable(value: Value) -> bool:
    return isinstance(value, Shape | Point) or (
        isinstance(value, List) and all(isinstance(each, Shape | Point) for each in leaves([value]))
    )


def _rank(piece: tuple[Value, ...]) -> float:
    """Nearly the same for equal pieces, and all but never for others."""
    numbers = [len(piece)] + [
        number
        for each in piece
        for number in (
            (each.x, each.y) if isinstance(each, Point) else each if isinstance(each, Affine | Colour) else ()
        )
    ]
    return sum(number * math.sin(k) for k, number in enumerate(numbers, 1))


def _pieces(root: Shape) -> Iterator[tuple[Value, ...]]:
    """Each piece as plain values, which are the same however the shape was built."""
    waiting = [(root, IDENTITY, Style())]
    while waiting:
        shape, by, style = waiting.pop()
        spend(30)
        match shape:
            case shapes.Styled():
                style = shape.style.under(style)
            case shapes.Clipped():
                yield "clip", shapes.moved(shape.region, by)
            case shapes.Fractal() if shape.colouring or piece_count(shape) > _MOST_UNFOLDED:
                colouring = (shape.colouring.by, *shape.colouring.colours) if shape.colouring else ()
                level = (shape.base, float(shape.level)) if isinstance(shape, shapes.Iterated) else ()
                points = (float(shape.points),) if isinstance(shape, shapes.Chaos) else ()
                yield type(shape).__name__, shape.system, by, *style, *colouring, *level, *points
                continue
            case shapes.Path() | shapes.Bezier():
                spend(4 * len(shape.points))
                yield type(shape).__name__, shape.closed, *style, *as_points(by.apply(shape.points))
            case shapes.Arc():
                yield shape.start, shape.end, by, *style
            case shapes.Dot():
                yield by.point(shape.at), *style
            case shapes.Label():
                yield by.point(shape.at), shape.text, shape.size, *style
        waiting += [(part, step.then(by), style) for part, step in unfold(shape)]
