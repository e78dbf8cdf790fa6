"""The prompt's input on a POSIX terminal: keys, with the terminal's answers sifted out whenever they arrive."""

import select
import sys
import time

from prompt_toolkit.input.typeahead import store_typeahead
from prompt_toolkit.input.vt100 import Vt100Input
from prompt_toolkit.key_binding import KeyPress

from codo.frontends.repl.terminal import QUERY, SIXEL_QUERY, Terminal


class Keyboard(Vt100Input):
    def __init__(self, terminal: Terminal) -> None:
        super().__init__(sys.stdin)
        self.terminal = terminal

    def ask(self, patience: float) -> None:
        """Send the query, and wait that many seconds at most. A later answer still counts, and no key is lost."""
        with self.raw_mode():
            self._send(QUERY, time.monotonic() + patience)
            if self.terminal.graphics == "sixel" and not self.terminal.awaits_answer:
                self._send(SIXEL_QUERY, time.monotonic() + patience)

    def _send(self, query: str, deadline: float) -> None:
        print(query, end="", flush=True)
        self.terminal.awaits_answer = True
        while self.terminal.awaits_answer and not self.closed and (left := deadline - time.monotonic()) > 0:
            if select.select([self.fileno()], [], [], left)[0]:
                store_typeahead(self, self.read_keys())

    def read_keys(self) -> list[KeyPress]:
        self.vt100_parser.feed(self.terminal.sift(self.stdin_reader.read()))
        keys, self._buffer = self._buffer, []
        return keys

    def flush_keys(self) -> list[KeyPress]:
        self.vt100_parser.feed(self.terminal.release())
        return super().flush_keys()
