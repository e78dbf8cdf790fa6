"""Stopping: Ctrl-C ends the job in hand and nothing else, however often it is pressed, and `Quit` ends the REPL."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager

GRACE = 1.0  # seconds for a stopped job to put things back, before another Ctrl-C counts


class Quit(Exception):
    """The user asked to leave."""


class Interrupts:
    """Takes over SIGINT, which from then on raises `KeyboardInterrupt` only inside `allowed`."""

    def __init__(self) -> None:
        self._deaf_until = float("inf")
        signal.signal(signal.SIGINT, self._handle)

    @contextmanager
    def allowed(self) -> Iterator[None]:
        self._deaf_until = 0.0
        try:
            yield
        finally:
            self._deaf_until = float("inf")

    def _handle(self, number: int, frame: object) -> None:
        if time.monotonic() >= self._deaf_until:
            self._deaf_until = time.monotonic() + GRACE
            raise KeyboardInterrupt
