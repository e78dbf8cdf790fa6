"""Maps points onto a grid, and keeps only those that land somewhere new."""

from typing import Any

import numpy as np

from codo.support.jit import inline, kernel

Array = Any
CLOSED = 0xFFFF


@inline
def _is_new(grid: Array, u: float, v: float, fine: int) -> bool:
    """Each cell has 4×4 parts. They fill one by one at the edge of the set, where an error would wear it away.

    A cell whose eight neighbours are all taken is inside the set, and closes after one point. So does every cell
    unless `fine` is set.
    """
    if not (4 <= u < 4 * grid.shape[1] - 4 and 4 <= v < 4 * grid.shape[0] - 4):
        return False
    x, y = int(u) >> 2, int(v) >> 2
    cell = grid[np.uint64(y), np.uint64(x)]
    part = 1 << ((int(v) & 3) * 4 + (int(u) & 3))
    if cell & (part if fine else CLOSED):
        return False
    if cell:
        least = cell
        for dy in range(-1, 2):
            for dx in range(-1, 2):
                least = min(least, grid[y + dy, x + dx])
        if least:
            grid[y, x] = CLOSED
            return False
    grid[y, x] = cell | part
    return True


@kernel
def scatter(
    grid: Array, frame: Array, rows: Array, tints: Array, ends: Array, points: Array, inks: Array,
    kept: Array, kept_inks: Array, count: int, repeat: int, fine: int, stop: Array,
) -> int:  # fmt: skip
    """Append to the first `count` kept points the new images of `points` under `rows`, and return the new count.

    With `repeat`, `points` is `kept` itself, and the images of the images are taken too: Monro and Dudbridge's queue,
    with exact coordinates.
    """
    left, bottom, across, up = frame[0], frame[1], frame[2], frame[3]
    for sweep in range(1 if repeat else len(rows)):
        source = 0
        while source < (count if repeat else len(points)) and not stop[0]:
            x, y = points[source, 0], points[source, 1]
            for k in range(sweep, len(rows) if repeat else sweep + 1):
                u = rows[k, 0] * x + rows[k, 1] * y + rows[k, 4]
                v = rows[k, 2] * x + rows[k, 3] * y + rows[k, 5]
                if _is_new(grid, (u - left) * across, (v - bottom) * up, fine):
                    if count == len(kept):
                        return count
                    outer, inner = tints[k], inks[source, 1]
                    if inner < 0:
                        inner = max(outer + inner + 1, -(2**24)) if outer < 0 else min(outer - inner - 1, ends[outer])
                    kept[count, 0], kept[count, 1] = u, v
                    kept_inks[count, 0], kept_inks[count, 1] = inks[source, 0], inner
                    count += 1
            source += 1
    return count
