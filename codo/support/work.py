"""The job in hand: its threads, its cancel flag, and where its progress and warnings go.

A front end opens `with Work(...)` around a job. The layers below reach it through the functions here.
"""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar, copy_context
from typing import TypeVar

from codo.support.errors import Diagnostic
from codo.support.source import Span

T = TypeVar("T")
R = TypeVar("R")

POLL_SECONDS = 0.1


class Cancelled(BaseException):
    """Another thread called `Work.cancel`."""


class Work:
    """`on_progress` gets a label and the share done, or None where that is unknown."""

    def __init__(
        self,
        *,
        threads: int | None = None,
        on_diagnostic: Callable[[Diagnostic], None] = lambda diagnostic: None,
        on_progress: Callable[[str, float | None], None] = lambda label, done: None,
    ) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self.threads = threads or cores or 1
        self.on_diagnostic = on_diagnostic
        self.on_progress = on_progress
        self.stop = bytearray(1)  # running kernels watch this byte
        self.said: set[tuple[str, Span | None]] = set()

    def cancel(self) -> None:
        self.stop[0] = 1

    def __enter__(self) -> Work:
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)


_current: ContextVar[Work | None] = ContextVar("work", default=None)


def current() -> Work:
    return _current.get() or Work()


def check_cancelled() -> None:
    work = _current.get()
    if work and work.stop[0]:
        raise Cancelled


def report(diagnostic: Diagnostic) -> None:
    """Pass on a warning or a note, once for each place."""
    work, identity = current(), (diagnostic.message, diagnostic.span)
    if identity not in work.said:
        work.said.add(identity)
        work.on_diagnostic(diagnostic)


def warn(message: str, span: Span | None = None, *, hint: str = "") -> None:
    report(Diagnostic("warning", message, span, hint))


def parallel(
    task: Callable[[T], R], items: Iterable[T], label: str, total: int | None = None, threads: int | None = None
) -> Generator[R, None, None]:
    """Run `task` on each item on worker threads, and yield the results in order.

    The calling thread only waits, so Ctrl-C reaches it at once; it then stops the kernels that are running.
    """
    work = current()
    threads = min(threads or work.threads, work.threads)
    pending: deque[Future[R]] = deque()
    done = 0

    def oldest() -> R:
        nonlocal done
        while not wait([pending[0]], POLL_SECONDS).done:
            work.on_progress(label, done / total if total else None)
        if work.stop[0]:
            raise Cancelled
        done += 1
        work.on_progress(label, done / total if total else None)
        return pending.popleft().result()

    context = copy_context()
    context.run(_current.set, work)
    pool = ThreadPoolExecutor(threads)
    try:
        for item in items:
            pending.append(pool.submit(context.copy().run, task, item))
            if len(pending) > 4 * threads:
                yield oldest()
        while pending:
            yield oldest()
    except KeyboardInterrupt:
        work.cancel()
        raise
    finally:
        # Ctrl-C can leave a future locked, and its worker stuck. Stopped kernels return by themselves.
        pool.shutdown(wait=not work.stop[0], cancel_futures=True)


def interruptibly(task: Callable[[], R], label: str) -> R:
    """Run one long kernel call so that Ctrl-C and cancelling still work."""
    [result] = parallel(lambda _: task(), [None], label)
    return result


def in_background(task: Callable[[], R]) -> Future[R]:
    """Start a task that cannot be stopped, on a thread that does not keep the process alive."""
    future: Future[R] = Future()

    def run() -> None:
        try:
            future.set_result(task())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def wait_for(future: Future[R], label: str) -> R:
    """Ctrl-C and cancelling end the wait, and leave the task running."""
    while not future.done():
        check_cancelled()
        current().on_progress(label, None)
        wait([future], POLL_SECONDS)
    return future.result()
