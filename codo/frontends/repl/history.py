"""The inputs of earlier runs."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

import platformdirs
from prompt_toolkit.history import FileHistory

MOST_INPUTS = 5000


class History(FileHistory):
    """Where its file cannot be read or written, it lasts for this run only."""

    def __init__(self) -> None:
        self.path = platformdirs.user_state_path("codo") / "history"
        super().__init__(self.path)

    def load_history_strings(self) -> Iterable[str]:
        with suppress(OSError):
            return list(islice(super().load_history_strings(), MOST_INPUTS))
        return []

    def store_string(self, string: str) -> None:
        with suppress(OSError):
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            super().store_string(string)
