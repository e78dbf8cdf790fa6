"""The chaos game: counts the visits to each pixel."""

import numpy as np

from codo.render.kernels.layout import BY_DEPTH, GUIDE_BITS, RESTART, Array, Record
from codo.support.jit import inline, kernel

MOST_VISITS = 2**32 - 1


@inline
def _random(state: Array) -> tuple[Array, int, int]:
    """SplitMix64: the next state, and two numbers of 32 bits."""
    state += np.uint64(0x9E3779B97F4A7C15)
    z = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z ^= z >> np.uint64(31)
    return state, np.int64(z >> np.uint64(32)), np.int64(z & np.uint64(0xFFFFFFFF))  # type: ignore[return-value]


@inline
def _choose(choices: Array, guide: Array, number: int) -> Record:
    index = guide[np.uint64(number >> (32 - GUIDE_BITS))]
    while number >= choices[np.uint64(index)].below:
        index += 1
    return choices[np.uint64(index)]


@inline
def _count(counts: Array, u: float, v: float) -> None:
    row, column = np.uint64(np.int64(v)), np.uint64(np.int64(u))
    counts[row, column] += counts[row, column] < MOST_VISITS


@inline
def _play_plainly(
    maps: Array, guide: Array, view: Record, counts: Array, x: float, y: float, state: Array, skipped: int, points: int
) -> int:
    """The usual game, with nothing else in its loop."""
    height, width = counts.shape
    a, b, c, d, e, f = view.a, view.b, view.c, view.d, view.e, view.f
    first = second = 0
    for step in range(-skipped // 2 * 2, points):
        if step & 1:
            first = second
        else:
            state, first, second = _random(state)
        m = _choose(maps, guide, first)
        x, y = m.a * x + (m.b * y + m.e), m.d * y + (m.c * x + m.f)
        u, v = a * x + b * y + e, c * x + d * y + f
        if 0 <= u < width and 0 <= v < height and step >= 0:
            _count(counts, u, v)
    return 0


@kernel
def play(
    maps: Array, map_guide: Array, views: Array, view_guide: Array, starts: Array, counts: Array, marks: Array,
    marking: int, deepest: int, period: int, skipped: int, points: int, seed: int,
) -> int:  # fmt: skip
    """Plot `points` points after `skipped` steps, each through one of the `views`, which lead to pixels.

    With a `period`, a walk restarts that often, and only its end is plotted. A pixel keeps its highest mark.
    """
    state, first, second = _random(np.uint64(seed))
    state = np.uint64(first << 32 | second)
    x, y = starts[second % len(starts), 0], starts[second % len(starts), 1]
    height, width = counts.shape
    if len(views) == 1 and not marking and not period and maps[len(maps) - 1].mark != RESTART:
        return _play_plainly(maps, map_guide, views[0], counts, x, y, state, skipped, points)
    view, depth, countdown = views[0], deepest if not period else 0, period
    for step in range(-skipped, points * max(period, 1)):
        state, first, second = _random(state)
        m = _choose(maps, map_guide, first)
        x, y, depth = m.a * x + m.b * y + m.e, m.c * x + m.d * y + m.f, depth + 1
        if m.mark == RESTART:
            x, y, depth = starts[second % len(starts), 0], starts[second % len(starts), 1], 0
        countdown -= 1
        if step < 0 or countdown > 0:
            continue
        if len(views) > 1:
            view = _choose(views, view_guide, second)
        u, v = view.a * x + view.b * y + view.e, view.c * x + view.d * y + view.f
        if 0 <= u < width and 0 <= v < height:
            _count(counts, u, v)
            if marking:
                mark = view.mark if view.mark >= 0 else m.mark
                if marking == BY_DEPTH:
                    mark = 255 - 255 * min(depth + max(view.mark, 0), deepest) // deepest
                marks[int(v), int(u)] = max(marks[int(v), int(u)], mark & 255)
        if period:
            x, y, countdown = starts[second % len(starts), 0], starts[second % len(starts), 1], period
    return 0
