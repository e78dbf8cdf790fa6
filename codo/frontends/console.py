"""Messages and a progress bar on standard error."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from codo.support.errors import Diagnostic
from codo.support.work import Work

if TYPE_CHECKING:
    from rich.progress import Progress

REFRESH = 0.08
PATIENCE = 0.5  # seconds before a bar appears


def is_terminal() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def say(message: Diagnostic | str) -> None:
    text = str(message)
    if isinstance(message, Diagnostic) and is_terminal() and not os.environ.get("NO_COLOR"):
        colour = 31 if message.severity == "error" else 33
        text = text.replace(f" {message.severity}:", f" \x1b[1;{colour}m{message.severity}:\x1b[0m", 1)
    sys.stdout.flush()
    print(text, file=sys.stderr, flush=True)


class ProgressBar:
    def __init__(self) -> None:
        self.started = self.drawn = time.monotonic()
        self.bar: Progress | None = None
        self.label = ""

    def show(self, label: str, done: float | None) -> None:
        if self.bar is None:
            if time.monotonic() - self.started < PATIENCE:
                return
            from rich.console import Console
            from rich.progress import Progress

            self.bar = Progress(
                console=Console(stderr=True, soft_wrap=True),
                transient=True,
                auto_refresh=False,  # a second thread could wait for ever on a lock that Ctrl-C left held
                redirect_stdout=sys.stdout.isatty(),
                redirect_stderr=False,
            )
            self.bar.start()
        if label != self.label or not self.bar.task_ids:
            for task in self.bar.task_ids:
                self.bar.remove_task(task)
            self.bar.add_task(label, total=None)
            self.label = label
        if done is not None:
            self.bar.update(self.bar.task_ids[0], total=1.0, completed=done)
        if time.monotonic() - self.drawn > REFRESH:
            self.drawn = time.monotonic()
            self.bar.refresh()

    def hide(self) -> None:
        if self.bar:
            self.bar.stop()
            self.bar = None


@contextmanager
def working(*, threads: int | None = None, quiet: bool = False) -> Iterator[Work]:
    """A job whose warnings and progress go to standard error. `quiet` leaves only the warnings."""
    bar = ProgressBar()

    def tell(diagnostic: Diagnostic) -> None:
        if not quiet or diagnostic.severity != "note":
            bar.hide()
            say(diagnostic)

    with Work(threads=threads, on_diagnostic=tell) as work:
        if is_terminal() and not quiet:
            work.on_progress = bar.show
        try:
            yield work
        finally:
            bar.hide()
