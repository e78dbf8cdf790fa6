"""The figures of the course: polygons on the unit circle, and turtle paths."""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from codo.geometry.affine import cos_sin
from codo.geometry.points import ORIGIN, Floats
from codo.geometry.shapes import Dot, Path, Shape, group


class Step(NamedTuple):
    """One command to the turtle."""

    command: Literal["Forward", "Turn", "Move", "Resize"]
    amount: float


def corners(n: int) -> Floats:
    """n points on the unit circle, from (0, 1), counter-clockwise."""
    angles = math.tau * np.arange(n) / n
    points = np.stack((-np.sin(angles), np.cos(angles)), axis=1)
    return np.where(np.abs(points) < 1e-15, 0.0, points)


def star(n: int, k: int) -> Shape:
    """Every k-th corner joined. Where n and k share a factor, that takes several polygons."""
    points, loops = corners(n), math.gcd(n, k)
    order = np.arange(n // loops) * (k % n)
    return group([Path(points[(first + order) % n], len(order) > 2) for first in range(loops)])


def wheel(n: int) -> Shape:
    points = corners(n)
    return group([Path(points, True), *(Path(np.array([(0.0, 0.0), point]), False) for point in points)])


def rosette(n: int) -> Shape:
    points = corners(n)
    diagonals = [Path(points[[i, j]], False) for i in range(n) for j in range(i + 2, n - (i == 0))]
    return group([Path(points, True), *diagonals])


def turtle(steps: Iterable[Step]) -> Shape:
    """The turtle's trail. A stretch that ends where it began is closed, and can be filled."""
    x = y = heading = 0.0
    stride = 1.0
    trails = [[(x, y)]]
    for command, amount in steps:
        if command == "Turn":
            heading = math.remainder(heading + amount, math.tau)
        elif command == "Resize":
            stride *= amount
        else:
            cos, sin = cos_sin(heading)
            x, y = x + cos * amount * stride, y + sin * amount * stride
            if command == "Move":
                trails.append([])
            trails[-1].append((x, y))
    if not math.isfinite(x + y):
        raise OverflowError
    paths = [_trail(np.array(trail)) for trail in trails if len(trail) > 1]
    return group(paths) if paths else Dot(ORIGIN)


def _trail(points: Floats) -> Path:
    closed = len(points) > 3 and math.dist(points[0], points[-1]) <= 1e-9 * float(np.ptp(points, axis=0).max())
    return Path(points[:-1] if closed else points, closed)
