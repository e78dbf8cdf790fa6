"""Errors and warnings as data, and the one place that turns them into text."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from codo.support.source import Span

QUOTED_WIDTH = 120
SHOWN_CALLS = 8


@dataclass
class Diagnostic:
    severity: Literal["error", "warning", "note"]
    message: str
    span: Span | None = None
    hint: str = ""
    trace: list[tuple[str, Span]] = field(default_factory=list)

    def __str__(self) -> str:
        if self.severity == "note":
            return printable(self.message)
        lines = [f"{self.span or 'codo'}: {self.severity}: {self.message}"]
        if self.span:
            lines += _quote(self.span)
        lines += [f"  {what} at {span}" for what, span in self.trace[:SHOWN_CALLS]]
        if len(self.trace) > SHOWN_CALLS:
            lines.append(f"  … and {len(self.trace) - SHOWN_CALLS} more")
        if self.hint:
            lines.append("  hint: " + self.hint.replace("\n", "\n        "))
        return printable("\n".join(lines))


class CodoError(Exception):
    """A fault in a program or a file. `str(error)` is the full report, with the place and a hint."""

    is_usage = False  # true where the fault is in how the program was called

    def __init__(self, message: str, span: Span | None = None, *, hint: str = "") -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic("error", message, span, hint)

    @property
    def message(self) -> str:
        """What is wrong, without the place."""
        return self.diagnostic.message

    @property
    def line(self) -> int | None:
        """Counted from 1. None for an error with no place."""
        return self.diagnostic.span.line if self.diagnostic.span else None

    @property
    def column(self) -> int | None:
        return self.diagnostic.span.column if self.diagnostic.span else None

    def at(self, span: Span | None) -> CodoError:
        """Give the error a place, unless it has one already."""
        self.diagnostic.span = self.diagnostic.span or span
        return self

    def __str__(self) -> str:
        return str(self.diagnostic)


@contextmanager
def located(span: Span | None) -> Iterator[None]:
    """Errors raised inside, with no place of their own, happened at `span`."""
    try:
        yield
    except CodoError as error:
        raise error.at(span) from None


def overflow() -> CodoError:
    return CodoError("overflow: the result is too large for a number", hint="numbers go up to about 1.8e308")


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A hint that names the choice nearest to `word`, or nothing when none is near."""
    from difflib import get_close_matches

    by_lower = {choice.lower(): choice for choice in choices}
    near = get_close_matches(word.lower()[:100], by_lower, n=1)
    return f"did you mean {by_lower[near[0]]}?" if near else ""


def brief(text: str, most: int = 40) -> str:
    """A user's text, short enough to stand in a message."""
    text = " ".join(text[: 4 * most].split())
    return text if len(text) <= most else text[: most - 1] + "…"


def printable(text: str) -> str:
    """Replace control characters, so that a quoted file cannot drive the terminal."""
    return "".join("\ufffd" if c != "\n" and unicodedata.category(c) in ("Cc", "Cs") else c for c in text)


def _quote(span: Span) -> list[str]:
    line, start = span.line_text, span.column - 1
    if start > QUOTED_WIDTH - 20:
        line, start = "…" + line[start - 40 :], 41
    if len(line) > QUOTED_WIDTH:
        line = line[:QUOTED_WIDTH] + "…"
    marked = line[start : start + span.end - span.start]
    number = str(span.line)
    return [
        f"  {number} | " + line.replace("\t", "    "),
        f"  {' ' * len(number)} | " + " " * _width(line[:start]) + "^" * max(1, _width(marked)),
    ]


def _width(text: str) -> int:
    """The number of terminal cells that the text takes."""
    return sum(
        4 if c == "\t" else 0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
