"""Keeps other web sites out. Any page in the user's browser can send requests to a port on this machine."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?", re.IGNORECASE)  # any port, for a tunnel's sake
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def guarded(app: ASGIApp) -> ASGIApp:
    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        reason = _objection(Headers(scope=scope), scope["path"])
        await (PlainTextResponse(reason, 403) if reason else app)(scope, receive, send_with_headers)

    return guard


def _objection(headers: Headers, path: str) -> str:
    host = headers.get("host", "")
    if not _OWN_HOST.fullmatch(host):
        return "refused: the Host must be 127.0.0.1 or localhost"
    if any(origin.lower() != f"http://{host.lower()}" for origin in headers.getlist("origin")):
        return "refused: the Origin is not the viewer's own page"
    # An <img> on another site sends no Origin. A link from one may open the page, and nothing else.
    if headers.get("sec-fetch-site", "none") not in ("same-origin", "none") and path != "/":
        return "refused: the request comes from another site"
    return ""
