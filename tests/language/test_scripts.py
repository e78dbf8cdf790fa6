"""Each program in tests/programs prints what its `# prints:` comments say."""

import re

import pytest

from tests.helpers import ROOT, session_of


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "programs").glob("*.codo")), ids=lambda path: path.stem)
def test_program(path):
    text, printed = path.read_text(encoding="utf-8"), []
    session_of(text, on_print=printed.append)
    assert printed == re.findall(r"# prints: (.*)", text)
