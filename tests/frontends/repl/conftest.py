import pytest

from codo.frontends.repl.shell import Shell
from codo.frontends.repl.terminal import Terminal
from codo.frontends.repl.workspace import Workspace
from tests.frontends.repl.screen import Screen


@pytest.fixture
def start(tmp_path):
    """Starts the REPL on a pseudo-terminal."""
    screens = []

    def start(*arguments, **options):
        screens.append(Screen(tmp_path, *arguments, **options))
        return screens[-1]

    yield start
    for screen in screens:
        screen.child.close(force=True)


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """A shell in this process, in an empty folder. It draws nothing, and its questions are answered with yes."""
    monkeypatch.chdir(tmp_path)
    return Shell(Workspace(print), Terminal("none"), lambda question: True)
