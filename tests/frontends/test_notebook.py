"""The magic in a real IPython shell."""

import base64
import io

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from PIL import Image
from traitlets.config import Config

import codo


@pytest.fixture
def shell(tmp_path):
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}), ipython_dir=str(tmp_path))
    assert shell.run_cell("%load_ext codo").success
    yield shell
    shell.restore_sys_module_state()
    InteractiveShell.clear_instance()


def cell(shell, text, first_line="%%codo"):
    with capture_output() as captured:
        captured.success = shell.run_cell(f"{first_line}\n{text}").success
    captured.images = [Image.open(io.BytesIO(base64.b64decode(each.data["image/png"]))) for each in captured.outputs]
    return captured


def test_cells_share_names_until_the_extension_is_reloaded(shell):
    assert cell(shell, 'x = 6\ndef Times(y) = x * y\nPrint("$x {x}")\nx + 1').stdout == "$x {x}\n7\n"
    assert cell(shell, "Times(_)").stdout == "42\n"
    assert "turn 90°" in cell(shell, "Rot(π/2)").stdout
    shell.run_cell("%reload_ext codo")
    assert not cell(shell, "x").success


def test_each_cell_shows_its_own_picture(shell):
    first = 'Canvas(width = 80, background = "gold"); Display(Poly(3)); Display(Poly(4))'
    for text, program in ((first, first), (first, first), ("Poly(5)", "Display(Poly(5))")):
        shown = cell(shell, text)
        assert len(shown.images) == 1 and np.array_equal(shown.images[0], codo.run(program).image())
        assert shown.stdout == ""
    system = cell(shell, "{Scale(1/2), Scale((1, 1), 1/2)}")
    assert len(system.images) == 1 and system.stdout.startswith("{Scale(0.5)")
    assert cell(shell, "x = 1").images == []


def test_an_error_fails_the_cell_with_no_traceback_and_changes_nothing(shell):
    cell(shell, "x = 1")
    failed = cell(shell, "x = 2\nDisplay(Poly(3))\nx / 0")
    report = failed.stdout + failed.stderr
    assert not failed.success and not failed.images
    assert report.startswith("<cell 2>:4:1: error") and "Traceback" not in report
    assert cell(shell, "x").stdout == "1\n"


def test_warnings_and_misuse(shell):
    assert "60°" in cell(shell, "M = Rot(60)").stderr
    assert "takes no arguments" in cell(shell, "1", "%%codo --size 3").stderr
