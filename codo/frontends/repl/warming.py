"""Loads the language and the kernels while the first input is being typed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from codo.support.source import Source
from codo.support.work import Work

if TYPE_CHECKING:
    from codo.frontends.repl.workspace import Workspace

# One for each kernel, in the order in which a student needs them: the renderer, the chaos game, the sampler.
_SAMPLES = (
    'Display(Fill(Poly(3), "teal"), {Scale(P, 1/2) for P in Vertices(Poly(3))})',
    "Display(Chaos({Scale(P, 1/2) for P in Vertices(Poly(3))}, 100))",
    "Display({Rot(1), Scale((1, 0), 1/2)})",
)


def load_language(max_steps: int) -> Workspace:
    """Import all that an input needs. Only one thread imports at a time, so the prompt waits for this."""
    import codo.frontends.repl.shell  # noqa: F401
    from codo.frontends.repl.workspace import Workspace
    from codo.syntax.parser import parse

    parse(Source.of(""))
    return Workspace(lambda line: print(line, flush=True), max_steps)


def warm_kernels() -> None:
    """Link each kernel, or compile it on the first run, by drawing a tiny picture that needs it."""
    from codo.language.session import Session
    from codo.render.frame import Framing, frame_of
    from codo.render.raster import rasterize

    for text in _SAMPLES:
        with Work(threads=1):
            session = Session()
            session.execute(Source.of(text))
            assert session.picture
            rasterize(session.picture.shape, frame_of(session.picture, Framing(16)))
