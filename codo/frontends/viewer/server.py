"""Starts the viewer, and serves until Ctrl-C."""

import errno
import os
import socket
import webbrowser

import uvicorn

from codo.frontends.console import say, working
from codo.frontends.viewer.guard import guarded
from codo.frontends.viewer.program import Launch, Program
from codo.frontends.viewer.routes import Routes
from codo.support import work
from codo.support.errors import CodoError

LOOPBACK = "127.0.0.1"


def serve(launch: Launch, port: int, *, open_browser: bool) -> None:
    """A program with an error is served too, so that it can be mended with the page open."""
    program = Program(launch)
    with listen(port) as listener:
        with working():
            first = program.run(launch.settings, launch.entry)
        for message in first.messages:
            say(message)
        server = server_of(program)
        address = f"http://{LOOPBACK}:{listener.getsockname()[1]}/"
        print(address, flush=True)
        say(f"watching {launch.file}; Ctrl-C ends the viewer")
        if open_browser:
            work.in_background(lambda: webbrowser.open(address))
        server.run([listener])


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        is_busy = error.errno == errno.EADDRINUSE
        reason = "it is in use already" if is_busy else os.strerror(error.errno or 0).lower()
        raise CodoError(
            f"cannot listen on port {port}: {reason}", hint="give another --port, or leave it out to take any free one"
        ) from None


def server_of(program: Program) -> uvicorn.Server:
    app = guarded(Routes(program, lambda: server.should_exit).app())
    config = uvicorn.Config(
        app, log_level="error", lifespan="off", ws="none", proxy_headers=False, timeout_graceful_shutdown=2
    )
    server: uvicorn.Server = uvicorn.Server(config)
    return server
