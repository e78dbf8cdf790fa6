"""What the page may ask of the server. These addresses are private to the two of them."""

import asyncio
import io
import json
from collections.abc import AsyncIterator, Callable
from pathlib import Path
from typing import Any

import numpy as np
from starlette.applications import Starlette
from starlette.datastructures import QueryParams
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route

from codo.formats import pictures
from codo.formats.entries import Entry
from codo.frontends.console import say
from codo.frontends.viewer import queries, replies, systems
from codo.frontends.viewer.program import Drawing, Program
from codo.frontends.viewer.queries import Refusal
from codo.render.frame import frame_of, too_small
from codo.support import work
from codo.support.errors import CodoError, Diagnostic

ASSETS = Path(__file__).with_name("assets")
MEDIA = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".png": "image/png",
}
TICK = 0.03  # seconds between looks at the files, and at whether a page still waits for its answer


class Routes:
    """`is_closing` tells when to give up the requests in hand."""

    def __init__(self, program: Program, is_closing: Callable[[], bool]) -> None:
        self.program, self.is_closing = program, is_closing

    def app(self) -> Starlette:
        assets = {f"/{path.name}": path for path in ASSETS.iterdir() if path.suffix in MEDIA}
        app = Starlette(
            routes=[
                *(_asset(address, path) for address, path in (assets | {"/": ASSETS / "index.html"}).items()),
                Route("/api/changes", self.changes),
                self._job("/api/launch", self.launch),
                self._job("/api/run", self.run, "set", "entry"),
                self._job("/api/picture", self.picture, "drawing", "size", "scale", "view", "format"),
                self._job("/api/system", self.system, "drawing", "number"),
                self._job("/api/report", self.report, "drawing", "number"),
            ]
        )
        app.router.redirect_slashes = False
        return app

    async def changes(self, request: Request) -> Response:
        """An event at once, and one after each save. A save must last a tick: editors empty or move a file first."""

        async def events() -> AsyncIterator[str]:
            sent = seen = self.program.watch.version()
            yield f"retry: 500\ndata: {sent}\n\n"
            while not self.is_closing():
                await asyncio.sleep(TICK)
                before, seen = seen, self.program.watch.version()
                if before == seen != sent:
                    yield f"data: {(sent := seen)}\n\n"

        return StreamingResponse(events(), media_type="text/event-stream")

    def launch(self, query: QueryParams) -> Response:
        path, launch = self.program.path, self.program.launch
        return _json(
            {"name": path.name, "stem": path.stem, "settings": [*launch.settings.items()], "entry": launch.entry}
        )

    def run(self, query: QueryParams) -> Response:
        run = self.program.run(queries.settings(query), query.get("entry"))
        return _json(replies.of_run(run, next(reversed(self.program.drawings()), None)))

    def picture(self, query: QueryParams) -> Response:
        framing, suffix = queries.framing(query), "." + query.get("format", "png")
        if suffix not in (".png", ".svg"):
            raise Refusal("format must be png or svg")
        drawing, stream = self._drawing(query), io.BytesIO()
        if not (framing.view and framing.view.width and framing.view.height):
            raise too_small()
        frame = frame_of(drawing.picture, framing)
        pictures.write(stream, suffix, drawing.picture.shape, frame, drawing.provenance)
        return Response(stream.getvalue(), media_type=MEDIA[suffix])

    def system(self, query: QueryParams) -> Response:
        drawing = self._drawing(query)
        return _json(systems.describe(_system(drawing, query).system(), drawing.picture.shape))

    def report(self, query: QueryParams) -> Response:
        entry = _system(self._drawing(query), query)
        return _json(systems.facts(entry.name, entry.system()))

    def _drawing(self, query: QueryParams) -> Drawing:
        wanted = queries.required(query, "drawing")
        for drawing in self.program.drawings():
            if drawing.id == wanted:
                return drawing
        raise Refusal("the viewer does not have that drawing: run the program again", 410)

    def _job(self, address: str, answer: Callable[[QueryParams], Response], *names: str) -> Route:
        """Answers on a thread. A page drops a request when it has a newer one, and that cancels the work."""

        async def endpoint(request: Request) -> Response:
            job = work.Work()
            pending = asyncio.wrap_future(work.in_background(lambda: _answer(job, answer, request.query_params, names)))
            while not (await asyncio.wait([pending], timeout=TICK))[0]:
                if self.is_closing() or await request.is_disconnected():
                    job.cancel()
                    return _cancelled()
            return pending.result()

        return Route(address, endpoint)


def _answer(
    job: work.Work, answer: Callable[[QueryParams], Response], query: QueryParams, names: tuple[str, ...]
) -> Response:
    """The job's warnings travel in a header, since the body may be a picture. Its notes go to the terminal."""
    warnings: list[Diagnostic] = []
    job.on_diagnostic = lambda each: say(each) if each.severity == "note" else warnings.append(each)
    try:
        with job, np.errstate(all="ignore"):
            queries.allow_only(query, *names)
            response = answer(query)
    except Refusal as refusal:
        return _failure(CodoError(str(refusal)), refusal.status)
    except CodoError as error:
        return _failure(error, 400 if error.is_usage else 422)
    except MemoryError:
        return _failure(CodoError("the computer ran out of memory"), 422)
    except work.Cancelled:
        return _cancelled()
    response.headers["Codo-Warnings"] = json.dumps(replies.of_messages(warnings))
    return response


def _system(drawing: Drawing, query: QueryParams) -> Entry:
    if not drawing.systems:
        raise Refusal("the program has no IFS")
    return drawing.systems[queries.ordinal(queries.required(query, "number"), "number", len(drawing.systems)) - 1]


def _asset(address: str, path: Path) -> Route:
    async def endpoint(request: Request) -> Response:
        return Response(path.read_bytes(), media_type=MEDIA[path.suffix])

    return Route(address, endpoint)


def _json(content: Any, status: int = 200) -> Response:
    return Response(
        json.dumps(content), status, media_type="application/json"
    )  # as ASCII, which any file's name survives


def _failure(error: CodoError, status: int) -> Response:
    return _json(replies.of_message(error.diagnostic), status)


def _cancelled() -> Response:
    return _failure(CodoError("the viewer has stopped this work"), 503)
