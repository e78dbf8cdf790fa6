"""Lists the pieces of a whole picture, bottom first, for the vector formats."""

from codo.render.kernels import ink
from codo.render.kernels.layout import (
    CLIP,
    CLOSE_CLIP,
    CURVE,
    DOT,
    ENTER_CLIP,
    LEAF,
    OPEN_CLIP,
    SPECK,
    TOO_LONG,
    TOO_MANY,
    Array,
    Record,
    Scene,
)
from codo.render.kernels.walk import placed_box, step_down, stretch_of
from codo.support.jit import helper, kernel


@helper
def _add(state: Record, pieces: Array, m: Record, node: int, tint: int, event: int) -> Record:
    """The last row is spare, so a full list needs no check here."""
    piece = pieces[min(state.count, len(pieces) - 1)]
    piece.a, piece.b, piece.c, piece.d, piece.e, piece.f = m.a, m.b, m.c, m.d, m.e, m.f
    piece.node, piece.tint, piece.edge = node, tint, event
    state.count += 1
    return piece


@helper
def _note_ink(state: Record, paint: int, tint: int) -> None:
    if (paint << 32) + tint != state.ink:
        state.ink, state.layer = (paint << 32) + tint, state.layer + 1


@helper
def _speck(state: Record, pieces: Array, taken: Array, m: Record, paint: int, tint: int, x: float, y: float) -> None:
    """One to a pixel, until the ink changes."""
    _note_ink(state, paint, tint)
    if 0 <= x < taken.shape[1] and 0 <= y < taken.shape[0]:
        if taken[int(y), int(x)] == state.layer:
            return
        taken[int(y), int(x)] = state.layer
    piece = _add(state, pieces, m, paint, tint, SPECK)
    piece.e, piece.f = x, y


@helper
def _stamp(state: Record, pieces: Array, taken: Array, m: Record, node: Record, scene: Scene) -> bool:
    for cloud in scene.clouds[node.cloud : node.cloud + node.clouds]:
        if stretch_of(m) <= cloud.stretch:
            for chunk in scene.chunks[cloud.first : cloud.first + cloud.count]:
                for k in range(chunk.first + chunk.count - 1, chunk.first - 1, -1):
                    u, v = scene.dots[k, 0], scene.dots[k, 1]
                    x, y = m.a * u + m.b * v + m.e, m.c * u + m.d * v + m.f
                    if -node.pad < x < taken.shape[1] + node.pad and -node.pad < y < taken.shape[0] + node.pad:
                        tint = ink.within(scene.tints, m.tint, scene.dot_inks[k, 1])
                        _speck(state, pieces, taken, m, scene.dot_inks[k, 0], tint, x, y)
                state.visits -= chunk.count // 4
            return True
    return False


@kernel
def list_pieces(scene: Scene, frames: Array, states: Array, taken: Array, pieces: Array, stop: Array) -> int:
    """A speck is listed with its paint for a node and its place for a translation. A node that is not `whole` is
    a speck when under a pixel; a clip with a `form` is listed as a leaf."""
    state, nodes, root = states[0], scene.nodes, frames[0]
    root.a, root.b, root.c, root.d, root.e, root.f = 1.0, 0.0, 0.0, 1.0, 0.0, 0.0
    root.node, root.tint, root.edge = 0, -1, 0
    depth = 0
    while depth >= 0 and not stop[0]:
        state.visits -= 1
        if state.count >= len(pieces):
            return TOO_MANY
        if state.visits < 0 or depth + 3 > len(frames):
            return TOO_LONG
        outer, m = frames[depth], frames[depth + 1]
        parent, edge = nodes[outer.node], outer.edge
        outer.edge += 1
        if parent.kind == CLIP:
            _add(
                state,
                pieces,
                outer,
                outer.node,
                outer.tint,
                OPEN_CLIP if edge == 0 else ENTER_CLIP if edge == 1 else CLOSE_CLIP,
            )
            state.layer += 1
        if edge == parent.count:
            depth -= 1
            continue
        step_down(outer, scene.edges[parent.first + (1 - edge if parent.kind == CLIP else edge)], m, scene.tints)
        node = nodes[m.node]
        x, y, ux, uy, vx, vy = placed_box(node, m)
        rx, ry = abs(ux) + abs(vx), abs(uy) + abs(vy)
        if not (
            -rx - node.pad < x < taken.shape[1] + rx + node.pad and -ry - node.pad < y < taken.shape[0] + ry + node.pad
        ):
            continue
        small = max(rx, ry) <= 0.5 and not node.whole
        if small and node.sprite < 0 and node.kind != DOT:
            _speck(state, pieces, taken, m, node.paint, ink.within(scene.tints, m.tint, node.tint), x, y)
        elif small or node.kind == CURVE or node.form:
            _add(state, pieces, m, m.node, m.tint, LEAF)
            _note_ink(state, node.paint, m.tint)
        elif not _stamp(state, pieces, taken, m, node, scene):
            m.edge = 0
            depth += 1
    return 0
