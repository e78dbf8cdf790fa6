"""Shortcuts through a crowded shape: skipping a piece that would add nothing, and choosing which to draw first."""

import math

import numpy as np

from codo.render.kernels.ink import FULL, NONE, clamp
from codo.render.kernels.layout import TILE, Array, Record
from codo.support.jit import count_ones, helper, inline

ALIKE = 8.0  # pieces land alike when they agree to about one part in this of a pixel


@helper
def is_repeat(t: Record, node: Record, m: Record, salt: int) -> bool:
    """Whether the same node was lately drawn in the same place. `salt` tells tiles and clips apart."""
    name = np.uint64(salt * 1_000_003 + m.node) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(m.tint + 2**31)
    for x, y, w in ((node.cx, node.cy, 1.0), (node.ux, node.uy, 0.0), (node.vx, node.vy, 0.0)):
        for coordinate in (m.a * x + m.b * y + m.e * w, m.c * x + m.d * y + m.f * w):
            name = (name ^ np.uint64(math.floor(clamp(coordinate * ALIKE + 0.37, -4e18, 4e18)))) * np.uint64(
                0xBF58476D1CE4E5B9
            )
            name ^= name >> np.uint64(29)
    slot = name >> np.uint64(48)
    seen = t.visited[slot] == name
    t.visited[slot] = name
    return bool(seen)


@helper
def _find_spans(t: Record, node: Record, m: Record, points: Array) -> None:
    """How far left and right the hull reaches in each row of pixels, and in one more above and below."""
    for row in range(TILE + 2):
        t.spans[row, 0], t.spans[row, 1] = np.inf, -np.inf
    x1 = y1 = 0.0
    for k in range(node.corners + 1):
        u, v = points[node.corner + k % node.corners, 0], points[node.corner + k % node.corners, 1]
        x0, y0, x1, y1 = x1, y1, m.a * u + m.b * v + m.e, m.c * u + m.d * v + m.f + 1
        top, bottom = min(y0, y1), max(y0, y1)
        if k == 0 or not (bottom >= 0 and top < TILE + 2):
            continue
        for row in range(int(max(top, 0.0)), int(min(bottom, TILE + 1.0)) + 1):
            enter, leave = x0, x1
            if bottom > top:
                slope = (x1 - x0) / (y1 - y0)
                enter, leave = x0 + (max(top, row) - y0) * slope, x0 + (min(bottom, row + 1) - y0) * slope
            t.spans[row, 0] = min(t.spans[row, 0], enter, leave)
            t.spans[row, 1] = max(t.spans[row, 1], enter, leave)
    t.work += node.corners / 2 + 40


@inline
def _has_full_neighbour(t: Record, x: int, y: int) -> bool:
    for row in range(max(y - 1, 0), min(y + 2, TILE)):
        for column in range(max(x - 1, 0), min(x + 2, TILE)):
            if t.planes[t.plane, row * TILE + column] == FULL:
                return True
    return False


@helper
def is_inked(t: Record, node: Record, m: Record, points: Array) -> bool:
    """Whether each pixel well inside the piece's hull is full, and each that it touches has ink in or beside it."""
    _find_spans(t, node, m, points)
    for y in range(TILE):
        left, right = t.spans[y + 1, 0], t.spans[y + 1, 1]
        if not (right >= 0 and left < TILE):
            continue
        inner_left = max(t.spans[y, 0], left, t.spans[y + 2, 0]) + 1
        inner_right = min(t.spans[y, 1], right, t.spans[y + 2, 1]) - 2
        for x in range(int(max(left, 0.0)), int(min(right, TILE - 0.5)) + 1):
            pixel = y * TILE + x
            inked = t.planes[t.plane, pixel] | (t.specked[pixel] if t.specked_by[pixel] == t.ink else NONE)
            if count_ones(inked) < 62 and (inner_left < x < inner_right or not (inked or _has_full_neighbour(t, x, y))):
                return False
        t.work += 4
    return True


@helper
def best_turn(t: Record, node: Record, m: Record, nodes: Array, edges: Array) -> int:
    """The `turn` that takes first the part most squarely over the tile, or 0 if the parts look different.

    In their own order, the parts of a crowded shape creep over a tile a sliver at a time.
    """
    first, best, least = edges[node.first], 0, np.inf
    part = nodes[first.node]
    for k in range(node.count):
        edge = edges[node.first + k]
        if edge.node != first.node or edge.tint != first.tint:
            return 0
        u, v = edge.a * part.gx + edge.b * part.gy + edge.e, edge.c * part.gx + edge.d * part.gy + edge.f
        x, y = m.a * u + m.b * v + m.e - TILE / 2, m.c * u + m.d * v + m.f - TILE / 2
        distance = (x * x + y * y) / (edge.a**2 + edge.b**2 + edge.c**2 + edge.d**2)
        if distance < least:
            best, least = k, distance
    t.work += node.count
    return int((best + 1) % node.count)
