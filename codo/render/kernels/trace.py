"""A curve node as a polyline in the tile's pixels: smooth near the tile, and as coarse as may be elsewhere."""

import math

from codo.render.kernels.layout import ARC, PATH, TILE, Array, Record
from codo.support.jit import helper, inline

SMOOTH = 0.03  # pixels that a chord may stray from its curve


@helper
def _point_at(node: Record, points: Array, s: float) -> tuple[float, float]:
    first, degree = node.first, node.count - 1
    if node.form == ARC:  # its one "point" holds the two angles
        angle = points[first, 0] + (points[first, 1] - points[first, 0]) * s
        return math.cos(angle), math.sin(angle)
    start, step, near = (first, 1, s) if s <= 0.5 else (first + degree, -1, 1 - s)
    weight, x, y = 1.0, 0.0, 0.0
    for _ in range(degree):
        weight *= 1 - near
    for k in range(degree + 1):
        x, y = x + weight * points[start + step * k, 0], y + weight * points[start + step * k, 1]
        weight *= near / (1 - near) * (degree - k) / (k + 1)
    return x, y


@inline
def _placed(m: Record, x: float, y: float) -> tuple[float, float]:
    return m.a * x + m.b * y + m.e, m.c * x + m.d * y + m.f


@helper
def trace(t: Record, node: Record, m: Record, points: Array, line: Array) -> int:
    """Write the polyline into `line`, and return the number of its corners."""
    if node.form == PATH:
        for k in range(node.count):
            line[k, 0], line[k, 1] = _placed(m, points[node.first + k, 0], points[node.first + k, 1])
        t.work += node.count / 2
        return int(node.count)
    bend = node.bend * math.hypot(math.hypot(m.a, m.b), math.hypot(m.c, m.d)) / 8
    x, y = _point_at(node, points, 0.0)
    x0, y0 = _placed(m, x, y)
    line[0, 0], line[0, 1] = x0, y0
    count, done, waiting = 1, 0.0, 1
    t.intervals[0] = 1.0
    while waiting:
        end = t.intervals[waiting - 1]
        x, y = _point_at(node, points, end)
        x1, y1 = _placed(m, x, y)
        stray = bend * (end - done) ** 2
        reach = stray + node.pad + 2
        far = max(x0, x1) < -reach or min(x0, x1) > TILE + reach or max(y0, y1) < -reach or min(y0, y1) > TILE + reach
        if far or not stray > SMOOTH or waiting == 60 or count + waiting >= len(line):
            line[count, 0], line[count, 1] = x0, y0 = x1, y1
            count, done, waiting = count + 1, end, waiting - 1
        else:
            t.intervals[waiting] = (done + end) / 2
            waiting += 1
        t.work += 2
    return count
