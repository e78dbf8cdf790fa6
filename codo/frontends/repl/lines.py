"""Reads inputs from a pipe or a dumb terminal, line by line, and writes no escape codes."""

import io
import sys

from codo.frontends.repl.context import CONTINUATION, PROMPT, context_of, is_command, needs_more
from codo.support import limits
from codo.support.errors import CodoError
from codo.support.files import decode
from codo.support.source import Source
from codo.syntax.parser import parse

_CHECKED_LINES = 50  # in a longer statement, brackets alone say that more follows: parsing at each line would be slow


class Lines:
    def __init__(self, *, prompts: bool) -> None:
        self._prompts = prompts
        self._stream = sys.stdin.buffer if sys.stdin else io.BytesIO()
        self._put_back: list[str | None] = []

    def read(self) -> str:
        """The next statement or command. Raises `EOFError` at the end."""
        if (first := self._line(PROMPT)) is None:
            raise EOFError
        lines, depth = [first], _depth_change(first)
        while (depth > 0 and len(lines) > _CHECKED_LINES) or needs_more("\n".join(lines)):
            line = self._line(CONTINUATION)
            if line is None or is_command(line) or (len(lines) <= _CHECKED_LINES and _starts_anew(lines, line)):
                self._put_back += [line] * (line is not None or not self._prompts)
                break
            lines.append(line)
            depth += _depth_change(line)
            if self._prompts and lines[-2:] == ["", ""]:
                break
        return "\n".join(lines)

    def confirm(self, question: str) -> bool:
        """In a pipe, a next line that is no answer counts as no, and is then read as input."""
        print(f"{question} [y/N] ", end="" if self._prompts else "\n", file=sys.stderr, flush=True)
        line = self._line("")
        answer = (line or "").strip().lower()
        if answer not in ("y", "yes", "n", "no") and not self._prompts:
            self._put_back.append(line)
        return answer in ("y", "yes")

    def _line(self, prompt: str) -> str | None:
        if self._put_back:
            return self._put_back.pop()
        print(prompt if self._prompts else "", end="", flush=True)
        data = self._stream.readline(limits.FILE_BYTES.most)
        try:
            return decode(data).rstrip("\r\n") if data else None
        except UnicodeDecodeError:
            return data.decode(errors="replace").rstrip("\r\n")


def _depth_change(line: str) -> int:
    """Open brackets less closing ones. The padding gives the closing ones something to close."""
    padding = sum(map(line.count, ")]}"))
    return len(context_of("[" * padding + line).brackets) - padding


def _starts_anew(lines: list[str], line: str) -> bool:
    """Whether the line is a statement of its own that cannot go on from those before, which lack a bracket."""
    text = "\n".join([*lines, line])
    return not line[:1].isspace() and not needs_more(text) and not _parses(text) and _parses(line)


def _parses(text: str) -> bool:
    try:
        parse(Source.of(text))
    except CodoError:
        return False
    return True
