"""Draws tiles, each by a depth-first walk over the scene with a stack of matrices."""

import math

from codo.render.kernels import crowd, ink, outline
from codo.render.kernels.ink import index
from codo.render.kernels.layout import (
    BROAD_PEN,
    CLIP,
    CURVE,
    DOT,
    FINEST,
    GROUP,
    IMPRECISE,
    SPRITE,
    TILE,
    Array,
    Record,
    Scene,
)
from codo.render.kernels.trace import trace
from codo.support.jit import helper, inline, kernel


@inline
def stretch_of(m: Record) -> float:
    return (math.hypot(m.a + m.d, m.c - m.b) + math.hypot(m.a - m.d, m.c + m.b)) / 2


@inline
def placed_box(node: Record, m: Record) -> tuple[float, float, float, float, float, float]:
    """The node's parallelogram in pixels: its centre and its two half sides."""
    x, y = m.a * node.cx + m.b * node.cy + m.e, m.c * node.cx + m.d * node.cy + m.f
    ux, uy = m.a * node.ux + m.b * node.uy, m.c * node.ux + m.d * node.uy
    return x, y, ux, uy, m.a * node.vx + m.b * node.vy, m.c * node.vx + m.d * node.vy


@inline
def _dot(t: Record, paints: Array, tints: Array, paint: int, tint: int, x: float, y: float) -> None:
    ink.dip(t, paints, tints, paint, tint)
    if paints[paint].width <= 1:
        ink.speck(t, x, y)
    elif paints[paint].width < 6 or not ink.is_disc_hidden(t, x, y, paints[paint].width / 2):
        outline.capsule(t, x, y, x, y, paints[paint].width / 2)
        ink.lay(t)


@helper
def _curve(
    t: Record, node: Record, m: Record, paints: Array, tints: Array, line: Array, count: int, size: float
) -> None:
    t.once = False
    if node.stroke >= 0:
        ink.dip(t, paints, tints, node.stroke, m.tint)
        outline.stroke(t, line, count, node.closed != 0, max(paints[node.stroke].width, 0.25))
        ink.lay(t)
    if node.fill >= 0:
        ink.dip(t, paints, tints, node.fill, m.tint)
        outline.fill(t, line, count, node.convex != 0)
        if node.stroke < 0 and not (t.masking and size > 3):
            outline.keep_visible(t, line, count, node.convex != 0, size)
        ink.lay(t)


@helper
def _stamp(t: Record, node: Record, m: Record, scene: Scene) -> bool:
    """Draw the coarsest cloud of the node that is fine enough here, if there is one."""
    stretch = stretch_of(m)
    for cloud in scene.clouds[node.cloud : node.cloud + node.clouds]:
        if stretch > cloud.stretch:
            continue
        t.once = True
        for chunk in scene.chunks[cloud.first : cloud.first + cloud.count]:
            x, y = m.a * chunk.cx + m.b * chunk.cy + m.e, m.c * chunk.cx + m.d * chunk.cy + m.f
            rx = abs(m.a) * chunk.rx + abs(m.b) * chunk.ry + node.pad
            ry = abs(m.c) * chunk.rx + abs(m.d) * chunk.ry + node.pad
            if not (x + rx > 0 and x - rx < TILE and y + ry > 0 and y - ry < TILE):
                continue
            if ink.is_hidden(t, x - rx, y - ry, x + rx, y + ry):
                continue
            for k in range(chunk.first, chunk.first + chunk.count):
                u, v = scene.dots[k, 0], scene.dots[k, 1]
                tint = ink.within(scene.tints, m.tint, scene.dot_inks[k, 1])
                x, y = m.a * u + m.b * v + m.e, m.c * u + m.d * v + m.f
                _dot(t, scene.paints, scene.tints, scene.dot_inks[k, 0], tint, x, y)
            t.work += chunk.count / 2
        return True
    return False


@inline
def step_down(outer: Record, edge: Record, m: Record, tints: Array) -> None:
    m.a, m.b = outer.a * edge.a + outer.b * edge.c, outer.a * edge.b + outer.b * edge.d
    m.c, m.d = outer.c * edge.a + outer.d * edge.c, outer.c * edge.b + outer.d * edge.d
    m.e, m.f = outer.a * edge.e + outer.b * edge.f + outer.e, outer.c * edge.e + outer.d * edge.f + outer.f
    m.node, m.tint = edge.node, ink.within(tints, outer.tint, edge.tint)


@inline
def _passes_by(x: float, y: float, ux: float, uy: float, vx: float, vy: float, pad: float) -> bool:
    """Whether the sides along u of the parallelogram (x, y) ± u ± v leave the tile on one side."""
    distance = abs(ux * (y - TILE / 2) - uy * (x - TILE / 2))
    slack = (abs(ux) + abs(uy)) * (TILE / 2 + pad) + 1e-15 * (abs(ux * y) + abs(uy * x))
    return distance > abs(ux * vy - uy * vx) + slack


@inline
def _visit(t: Record, m: Record, node: Record, scene: Scene, line: Array, salt: int) -> bool:
    """Draw the piece or skip it, or return True to go down its edges."""
    x, y, ux, uy, vx, vy = placed_box(node, m)
    rx, ry = abs(ux) + abs(vx) + node.pad, abs(uy) + abs(vy) + node.pad
    if not (x + rx > 0 and x - rx < TILE and y + ry > 0 and y - ry < TILE):
        return False
    size = 2 * (max(rx, ry) - node.pad)
    if size > TILE:
        if _passes_by(x, y, ux, uy, vx, vy, node.pad) or _passes_by(x, y, vx, vy, ux, uy, node.pad):
            return False
        if max(abs(m.e), abs(m.f)) > FINEST and (node.kind != CURVE or node.form):
            t.status = IMPRECISE
    if ink.is_hidden(t, x - rx, y - ry, x + rx, y + ry):
        return False
    # A group is judged by its diagonal, so that turning it changes nothing.
    diagonal = 4 * (ux * ux + uy * uy + vx * vx + vy * vy + 2 * abs(ux * vx + uy * vy))
    small = size <= 1 if node.kind != GROUP else diagonal <= (4 if node.pad > BROAD_PEN else 1)
    if small and not node.whole:
        tint = ink.within(scene.tints, m.tint, node.tint)
        if node.sprite < 0:
            t.once = node.kind != DOT
            _dot(t, scene.paints, scene.tints, node.paint, tint, x, y)
            return False
        image = scene.images[node.sprite]
        ink.dip(t, scene.paints, scene.tints, node.paint, tint)
        x, y = (-t.x, -t.y) if node.kind == SPRITE else (math.floor(x + 0.5), math.floor(y + 0.5))
        left, top = int(x) + image.left, int(y) + image.top
        ink.sprite(t, image, scene.texels, scene.tints, left, top)
    elif node.kind == CURVE:
        _curve(t, node, m, scene.paints, scene.tints, line, trace(t, node, m, scene.points, line), size)
    elif (node.repeats and crowd.is_repeat(t, node, m, salt)) or (
        node.corners and crowd.is_inked(t, node, m, scene.points)
    ):
        return False
    elif not (node.clouds and _stamp(t, node, m, scene)):
        return bool(node.kind <= CLIP)
    return False


@inline
def _next_part_of_clip(t: Record, edge: int) -> None:
    if edge == 1:
        ink.open_clip(t)
    elif edge == 0:
        ink.enter_clip(t)
    else:
        ink.close_clip(t)


@kernel
def draw_tiles(
    scene: Scene, workspace: Array, frames: Array, line: Array, corners: Array, allowed: Array, spent: Array,
    background: Array, out: Array, stop: Array,
) -> int:  # fmt: skip
    """Draw the tiles of `out` at these corners, with a row of `spent` for each.

    An owner's nodes are skipped once it has spent what it is `allowed` in one tile.
    """
    t = workspace[0]
    for tile in range(len(corners)):
        t.x, t.y = corners[tile, 0], corners[tile, 1]
        ink.clear(t, out.shape[1] - t.x, out.shape[0] - t.y)
        root = frames[0]
        root.a, root.b, root.c, root.d, root.e, root.f = 1.0, 0.0, 0.0, 1.0, -t.x, -t.y
        root.node, root.tint, root.edge, root.turn = 0, -1, scene.nodes[0].count, 0
        salt, depth = (t.y * 2**15 + t.x) << 20, 0
        while depth >= 0 and not t.status:
            outer = frames[index(depth)]
            parent = scene.nodes[index(outer.node)]
            outer.edge -= 1  # the last edge is in front, and goes first
            if parent.kind == CLIP:
                salt += 1
                _next_part_of_clip(t, outer.edge)
            owner = index(parent.owner)
            if outer.edge < 0 or (parent.kind != CLIP and (spent[tile, owner] > allowed[owner] or stop[0])):
                depth -= 1
                continue
            m, edge = frames[index(depth + 1)], outer.edge + outer.turn
            edge -= parent.count if edge >= parent.count else 0
            step_down(outer, scene.edges[index(parent.first + edge)], m, scene.tints)
            node = scene.nodes[index(m.node)]
            t.work = 1
            if _visit(t, m, node, scene, line, salt):
                if depth + 3 < len(frames):
                    m.edge, m.turn = node.count, 0
                    if node.corners:
                        m.turn = crowd.best_turn(t, node, m, scene.nodes, scene.edges)
                    depth += 1
                else:
                    t.work = math.inf
            spent[tile, owner] += t.work
        if t.status:
            break
        ink.shade(t, background, out, t.x, t.y)
    return int(t.status)
