"""Draws a shape into an array of pixels, tile by tile, on all threads."""

import threading
from contextlib import closing

import numpy as np
from numpy.typing import NDArray

from codo.geometry.points import Floats
from codo.geometry.shapes import Fractal, Shape
from codo.render.frame import Frame, too_small
from codo.render.kernels import layout
from codo.render.kernels.layout import TILE
from codo.render.plan import Plan
from codo.render.scene import flatten
from codo.support import work
from codo.support.native import Kernel, stop_flag

Pixels = NDArray[np.uint8]

# Work is counted in visits to a node, not in time, so that a picture is the same on every run.
TILE_ALLOWANCE = 2e6  # a shape that needs more in one tile is crowded
PIXEL_ALLOWANCE = 80  # and so is one that needs more for each pixel of the picture
DUST_ALLOWANCE = 25  # the same, for a shape that is all specks and so loses nothing as a cloud
LEAST_PIXELS = 500_000
LAST_ALLOWANCE = 1e7  # for each tile of a shape that is known to be crowded; past it, exactness is given up
BLOCK = 4  # tiles in one task

_draw_tile = Kernel("codo.render.kernels.walk", "draw_tile", "the renderer")


@np.errstate(all="ignore")
def rasterize(shape: Shape, frame: Frame) -> Pixels:
    """Rows of RGB pixels from the top; RGBA where the background is not opaque."""
    return draw_plan(Plan(shape, frame))


def draw_plan(plan: Plan) -> Pixels:
    """Draw piece by piece. A shape that turns out to be crowded gets clouds, and the picture starts again."""
    frame = plan.frame
    out = np.empty((frame.height, frame.width, 3 if frame.background.alpha == 1 else 4), np.uint8)
    while not _attempt(plan, out):
        pass
    return out


def _attempt(plan: Plan, out: Pixels) -> bool:
    """Finish `out`, or change the plan and return False."""
    owners = list(dict.fromkeys(plan.owners.values()))
    scene = flatten(plan, owners)
    is_new = np.array([False, *(owner not in plan.crowded for owner in owners)])
    allowed = np.array([np.inf, *(LAST_ALLOWANCE if owner in plan.crowded else TILE_ALLOWANCE for owner in owners)])
    background, stop = np.array(plan.frame.background, np.float32), stop_flag()
    room = max(layout.CURVE_POINTS, int(scene.nodes["count"].max()))
    local = threading.local()

    def buffers() -> tuple[layout.Array, ...]:
        if not hasattr(local, "buffers"):
            local.buffers = np.zeros(1, layout.WORKSPACE), np.empty(layout.DEEPEST, layout.FRAME), np.empty((room, 2))
        return local.buffers  # type: ignore[no-any-return]

    draw = _draw_tile.prepare(scene, *buffers(), allowed, allowed, background, out, 0, 0, stop)

    def draw_block(corners: list[tuple[int, int]]) -> Floats:
        spent = np.zeros((len(corners), len(allowed)))
        for (left, top), row in zip(corners, spent, strict=True):
            if draw(scene, *buffers(), allowed, row, background, out, left, top, stop) == layout.IMPRECISE:
                raise too_small(None)
            if (is_new & (row > allowed)).any():
                break
        return spent

    tiles = [(left, top) for top in range(0, out.shape[0], TILE) for left in range(0, out.shape[1], TILE)]
    blocks = [tiles[first : first + BLOCK] for first in range(0, len(tiles), BLOCK)]
    blocks = [
        blocks[k] for k in np.argsort(np.arange(len(blocks)) * 0.618034 % 1)
    ]  # so the first few are a fair sample
    total = np.zeros(len(allowed))
    most = np.array([0, *(DUST_ALLOWANCE if plan.is_small_dust(each) else PIXEL_ALLOWANCE for each in owners)])
    most *= max(LEAST_PIXELS, out.shape[0] * out.shape[1])
    with closing(work.parallel(draw_block, blocks, "Drawing", len(blocks))) as results:
        for done, spent in enumerate(results, 1):
            total += spent.sum(axis=0)
            over = (spent > allowed).any(axis=0)
            if (found := is_new & (over | (total > most * min(1.0, 0.2 + 1.5 * done / len(blocks))))).any():
                results.close()
                for index in np.flatnonzero(found):
                    plan.crowd(owners[index - 1])
                return False
            for index in np.flatnonzero(over):
                shape = owners[index - 1].shape
                place = shape.place if isinstance(shape, Fractal) else None
                work.warn("too many pieces overlap in this view to draw them all; some detail may be missing", place)
                if plan.gamble(owners[index - 1]):
                    return False
    return True
