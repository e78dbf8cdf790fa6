"""The kernel cache, on a copy of the package with a tiny kernel of its own."""

import shutil
import subprocess
import sys

import pytest

from tests.helpers import ROOT, environment

CALL = """
import numpy as np
from codo.support.native import Kernel
from codo.support.work import Work
with Work(on_diagnostic=print):
    grid = np.arange(6.0).reshape(2, 3)
    print(Kernel("codo.toy.outer", "outer", "a toy")((grid, 2), 0.5), grid[1, 2])
"""
OUTER = """
from codo.support.jit import kernel
from codo.toy.inner import inner

@kernel
def outer(pair, x):
    grid, column = pair
    grid[1, column] = grid[1, column] + x
    return inner()
"""
INNER = "from codo.support.jit import helper\n@helper\ndef inner():\n    return {}\n"


@pytest.fixture
def package(tmp_path):
    shutil.copytree(ROOT / "codo" / "support", tmp_path / "codo" / "support")
    (tmp_path / "codo" / "toy").mkdir()
    for name, text in {"__init__.py": "", "toy/outer.py": OUTER, "toy/inner.py": INNER.format(7)}.items():
        (tmp_path / "codo" / name).write_text(text)
    return tmp_path


def start(package, cache="cache"):
    settings = environment(PYTHONPATH=str(package), CODO_CACHE_DIR=str(package / cache), NUMBA_BOUNDSCHECK="0")
    return subprocess.Popen(
        [sys.executable, "-B", "-c", CALL], cwd=package, env=settings, stdout=subprocess.PIPE, text=True
    )


def outcome(process):
    """Whether it compiled, and what it printed."""
    lines = process.communicate(timeout=200)[0].splitlines()
    return "compiling a toy" in lines[0], lines[-1]


def test_compiles_once_even_in_a_race_and_again_when_a_neighbour_changes(package):
    racers = [start(package), start(package)]
    assert [outcome(each)[1] for each in racers] == ["7 5.5"] * 2
    assert outcome(start(package)) == (False, "7 5.5")
    (package / "codo" / "toy" / "inner.py").write_text(INNER.format(8))
    assert outcome(start(package)) == (True, "8 5.5")


def test_a_damaged_or_shared_cache_is_not_run(package):
    outcome(start(package))
    [entry] = (package / "cache" / "codo").iterdir()
    entry.write_bytes(entry.read_bytes()[:-9])
    assert outcome(start(package)) == (True, "7 5.5")
    entry.parent.chmod(0o777)
    assert outcome(start(package)) == (True, "7 5.5")


def test_works_with_no_writable_cache(package):
    (package / "file").write_text("")
    assert outcome(start(package, "file/cache")) == (True, "7 5.5")
