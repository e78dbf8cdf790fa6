"""Plays a chaos game into pixels, and shades the counts."""

from __future__ import annotations

import math
import queue
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from codo.analysis import walkers
from codo.analysis.clouds import Sampler
from codo.analysis.dynamics import Fate, contraction_of
from codo.analysis.graph import Graph, Node, deepest_copy
from codo.analysis.hulls import hull_points, long_run
from codo.geometry.affine import IDENTITY, Affine, apply_rows, as_rows, compose_rows, stretches_of, translation
from codo.geometry.colour import Colour, gradient
from codo.geometry.points import Floats
from codo.geometry.shapes import Chaos, Fractal, Iterated, Shape
from codo.render.frame import Frame
from codo.render.kernels import layout
from codo.support import work
from codo.support.native import Kernel

BATCH = 2**22  # points; each batch has its own seed, so the number of threads changes nothing
GRID_BYTES = 2**30  # for all threads' counts together; a larger picture is played on one thread
FAINTEST = 0.3  # the opacity of a pixel that was visited once
LONGEST_WORD = 40  # above this level an iterate has the density of its attractor
_BEAM = 4096

_play = Kernel("codo.render.kernels.game", "play", "the chaos game")


class Sprite(NamedTuple):
    """Pixels from (left, top). A texel is 256·index + opacity; with no palette, the node's own ink is used."""

    texels: NDArray[np.uint16]
    left: int
    top: int
    palette: tuple[Colour, ...] = ()


def play(node: Node, to_pixels: Affine, frame: Frame) -> Sprite:
    shape = node.shape
    assert isinstance(shape, Fractal)
    width = node.widest * frame.pen
    low, high = np.zeros(2), np.array([frame.width, frame.height], float)
    if isinstance(shape, Iterated) or long_run(shape).fate is not Fate.UNBOUNDED:
        corners = to_pixels.apply(node.hull)
        room = width + 2 + np.ptp(corners, axis=0) / 100
        low, high = np.maximum(low, np.floor(corners.min(axis=0) - room)), np.minimum(high, corners.max(axis=0) + room)
    if not (high >= low + 1).all():
        return Sprite(np.zeros((0, 0), np.uint16), 0, 0)
    left, top, right, bottom = int(low[0]), int(low[1]), int(high[0]), int(high[1])
    counts, marks = _count(node, to_pixels.then(translation(-left, -top)), (bottom - top, right - left))
    colours, by = shape.colouring if shape.colouring and (not node.endless or node.backdrop) else ((), "")
    texels = _shade(counts, marks, by, graded=isinstance(shape, Chaos), backdrop=node.backdrop)
    palette = colours[:256] if by == "map" else tuple(gradient(colours, 256)) if colours else ()
    return Sprite(_widened(texels, width), left, top, palette[::-1] if by == "depth" else palette)


def _count(node: Node, to_pixels: Affine, size: tuple[int, int]) -> tuple[NDArray[np.uint32], NDArray[np.uint8]]:
    shape = node.shape
    assert isinstance(shape, Fractal)
    colours, by = shape.colouring or ((), "")
    marking = {"map": layout.BY_MAP, "depth": layout.BY_DEPTH}.get(by, layout.UNMARKED)
    period = (
        shape.level
        if isinstance(shape, Iterated) and (shape.level <= LONGEST_WORD or not contraction_of(shape.system))
        else 0
    )
    if isinstance(shape, Chaos):
        points, seed, chances = shape.points, shape.seed, shape.system.probabilities
        views = as_rows([to_pixels]), np.ones(1), np.full(1, -1)
    else:
        points, seed, chances = (
            (3 * 10**7 + 16 * size[0] * size[1]) // max(period // 4, 1),
            0,
            walkers.chances(shape.system),
        )
        views = (
            _pieces_in_view(shape, chances, to_pixels, size)
            if not period
            else (as_rows([to_pixels]), np.ones(1), np.full(1, -1))
        )
    rows, numbers = shape.system.rows, np.arange(len(chances)) % (min(len(colours), 256) or 1)
    source = shape.base if isinstance(shape, Iterated) and period else shape.system.condensation
    starts = _points_of(source, to_pixels) if source else np.empty((0, 2))
    if len(starts) and not period:
        share = _restart_chance(shape)
        rows, chances = np.concatenate((rows, as_rows([IDENTITY]))), np.append(chances * (1 - share), share)
        numbers = np.append(numbers, layout.RESTART)
    if not len(starts):
        starts = hull_points(shape) if period else long_run(shape).seeds
    view_marks = (
        np.where(views[2] >= 0, views[2] % (min(len(colours), 256) or 1), -1)
        if by == "map"
        else np.full(len(views[1]), -1)
    )
    tables = (
        *_choices(rows, chances, numbers),
        *_choices(views[0], views[1], view_marks),
        np.ascontiguousarray(starts),
    )
    settings = (marking, max(deepest_copy(shape), 1) if by == "depth" else 1, period, 0 if period else 2000)
    grids: queue.SimpleQueue[tuple[NDArray[np.uint32], NDArray[np.uint8]]] = queue.SimpleQueue()
    batch = BATCH // max(period, 1)
    batches = -(-points // batch)
    threads = max(1, min(work.current().threads, batches, GRID_BYTES // (5 * size[0] * size[1])))
    every = [(np.zeros(size, np.uint32), np.zeros(size if marking else (1, 1), np.uint8)) for _ in range(threads)]
    for pair in every:
        grids.put(pair)
    run = _play.prepare(*tables, *every[0], *settings, 0, 0)

    def play_batch(index: int) -> None:
        pair = grids.get()
        try:
            run(*tables, *pair, *settings, min(batch, points - index * batch), (seed * 1_000_003 + index) % 2**63)
        finally:
            grids.put(pair)

    for _ in work.parallel(play_batch, range(batches), "Playing the chaos game", batches, threads):
        pass
    counts, marks = every.pop()
    for more, more_marks in every:
        counts += np.minimum(more, ~counts, out=more) if points >= 2**32 else more
        np.maximum(marks, more_marks, out=marks)
    return counts, marks


def _choices(rows: Floats, chances: Floats, marks: NDArray[np.int64]) -> tuple[layout.Array, NDArray[np.int64]]:
    """The table to choose from, and for the top bits of a random number, where to start looking."""
    table = np.zeros(len(rows), layout.CHOICE)
    for name, column in zip("abcdef", rows.T, strict=True):
        table[name] = column
    table["below"], table["mark"] = np.round(np.cumsum(chances) / chances.sum() * 2**32), marks
    table["below"][-1] = 2**32
    tops = np.arange(2**layout.GUIDE_BITS, dtype=np.int64) << (32 - layout.GUIDE_BITS)
    return table, np.searchsorted(table["below"], tops, side="right")


def _points_of(shape: Shape, to_pixels: Affine) -> Floats:
    graph = Graph(shape)
    if not graph.root:
        return np.empty((0, 2))
    node, by, _ = graph.root
    cell = max(0.5 / max(by.then(to_pixels).ratio, 1e-300), node.size / 2000)
    return by.apply(Sampler(graph).cloud(node, cell).points)


def _restart_chance(shape: Fractal) -> float:
    """How often the game jumps to the condensation set: about the share of all copies' area that the first has."""
    return min(max(1 - sum(abs(each.det) for each in shape.system.maps), 0.1), 0.9)


def _pieces_in_view(
    shape: Fractal, chances: Floats, to_pixels: Affine, size: tuple[int, int]
) -> tuple[Floats, Floats, NDArray[np.int64]]:
    """The pieces that meet a view, no larger than it, with their chances and first maps.

    Plotting the game through them gives what a far longer game would leave in the view.
    """
    hull = long_run(shape).hull
    centre, reach = hull.mean(axis=0), float(np.hypot(*np.ptp(hull, axis=0))) * 1.5
    middle, view = np.array(size[::-1]) / 2, math.hypot(*size) / 2
    rows, weights, firsts = as_rows([to_pixels]), np.ones(1), np.full(1, -1)
    count = len(chances)
    for _ in range(2000):
        work.check_cancelled()
        radii = stretches_of(rows)[0] * reach
        shown = weights / np.maximum(radii / (8 * view), 1) ** 2
        large = radii > 8 * view
        if not large.any() or shown[large].sum() < 1e-6 * shown[~large].sum():
            break
        split = np.flatnonzero(large)
        split = split[np.argsort(-shown[split], kind="stable")[: _BEAM // count + 1]]
        whole = np.setdiff1d(np.arange(len(rows)), split)
        parts = compose_rows(shape.system.rows[None], rows[split, None]).reshape(-1, 6)
        rows = np.concatenate((rows[whole], parts))
        weights = np.concatenate((weights[whole], np.outer(weights[split], chances).ravel()))
        first = np.where(firsts[split, None] < 0, np.arange(count), firsts[split, None])
        firsts = np.concatenate((firsts[whole], first.ravel()))
        radii = stretches_of(rows)[0] * reach
        near = np.flatnonzero(np.hypot(*(apply_rows(rows, centre) - middle).T) < radii + view)
        if not len(near):
            break
        near = near[np.argsort(-(weights / np.maximum(radii / (8 * view), 1) ** 2)[near], kind="stable")[: 4 * _BEAM]]
        rows, weights, firsts = rows[near], weights[near] / weights[near].max(), firsts[near]
    return rows, weights / np.maximum(stretches_of(rows)[0] * reach / (8 * view), 1) ** 2 + 1e-300, firsts


def _shade(
    counts: NDArray[np.uint32], marks: NDArray[np.uint8], by: str, *, graded: bool, backdrop: bool
) -> NDArray[np.uint16]:
    """Opacity or colour by the log of the count. The densest few pixels do not set the scale."""
    sample = counts.ravel()[:: max(counts.size // 500_000, 1) | 1]
    sample = sample[sample > 0] if np.count_nonzero(sample) > 1000 else counts[counts > 0]
    least, most = np.quantile(sample, (0.01, 0.998)).tolist() if len(sample) else (1.0, 1.0)
    step = int(most) // 2**16 + 1
    visits = np.maximum(np.arange(2**16 + 1) * float(step), 1)
    least = least if by == "density" else 0.5
    levels = (np.log(visits / least) / math.log(most / least)).clip(0, 1) if most > least else np.ones(len(visits))
    if by == "density":
        table = np.round(levels * 255).astype(np.uint16) << 8 | 255
    else:
        table = np.round(255 * (FAINTEST + (1 - FAINTEST) * (levels if graded else 1.0 + 0 * levels))).astype(np.uint16)
    table[0] = 255 if backdrop else 0
    texels = np.empty(counts.shape, np.uint16)
    for top in range(0, len(counts), 64):
        work.check_cancelled()
        rows = slice(top, top + 64)
        index = counts[rows] if step == 1 else (counts[rows].astype(np.int64) + step - 1) // step
        texels[rows] = table.take(index, mode="clip")
        if by in ("map", "depth"):
            texels[rows] |= marks[rows].astype(np.uint16) << 8
    return texels


def _widened(texels: NDArray[np.uint16], width: float) -> NDArray[np.uint16]:
    """Each point as a disc of this width, by growing it in turn as a cross and as a square."""
    for turn in range(min(round((width - 1) / 2 + 0.01), max(texels.shape))):
        work.check_cancelled()
        before = texels.copy()
        np.maximum(texels[1:], before[:-1], out=texels[1:])
        np.maximum(texels[:-1], before[1:], out=texels[:-1])
        before = texels.copy() if turn % 2 else before
        np.maximum(texels[:, 1:], before[:, :-1], out=texels[:, 1:])
        np.maximum(texels[:, :-1], before[:, 1:], out=texels[:, :-1])
    return texels
