from contextlib import ExitStack

import pytest

from codo.formats import pictures
from codo.support.work import Cancelled
from tests.frontends.viewer.serving import serving


@pytest.fixture
def serve(tmp_path):
    """Writes a file and starts a viewer on it. Gives the file's path and the viewer's address."""
    with ExitStack() as stack:

        def start(text, name="test.codo", **launch):
            path = tmp_path / name
            path.write_text(text, encoding="utf-8")
            return path, stack.enter_context(serving(path, **launch))

        yield start


@pytest.fixture
def drawings(monkeypatch):
    """What became of each picture that the server began: "begun", "done" or "cancelled"."""
    fates, write = [], pictures.write

    def watched(*arguments):
        fates.append(fate := ["begun"])
        try:
            write(*arguments)
            fate[0] = "done"
        except Cancelled:
            fate[0] = "cancelled"
            raise

    monkeypatch.setattr(pictures, "write", watched)
    return lambda: [fate[0] for fate in fates]
