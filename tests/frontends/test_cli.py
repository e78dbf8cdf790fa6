"""The command line, as whole processes."""

import os
import signal
import subprocess
import sys

import numpy as np
import pexpect
import pytest
from PIL import Image, ImageSequence

from tests.helpers import COMMAND, ROOT, codo, environment

PROGRAM = "param n = 3 in 3..6\nparam t = 0.0 in 0..1\nPrint(n, Random() > 2)\nDisplay(Poly(n) * Trans(t, 0))  # π\n"
ENDLESS = "Display(Chaos({Scale(P, 1/2) for P in Vertices(Poly(3))}, 10^12))"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.codo").write_text(PROGRAM, encoding="utf-8")
    (tmp_path / "two.ifs").write_text("one {\n.5 0 0 .5 0 0 .4\n.5 0 0 .5 1 1 .6\n}\ntwo {\n.5 0 0 .5 0 0 1\n}")
    return tmp_path


def files_in(folder):
    return sorted(path.name for path in folder.iterdir())


def test_run_writes_a_picture_and_says_where(folder):
    done = codo("a.codo", "-D", "n=8/2", cwd=folder)
    assert (done.returncode, done.stdout) == (0, "4 false\n")
    assert "a.png" in done.stderr
    assert Image.open(folder / "a.png").size == (1024, 1024)


def test_standard_input_quiet_and_framing(folder):
    options = ("--size", "90x60", "--scale", "2", "--view", "-1,-1,0,0", "--threads", "1", "--quiet", "-o", "b.png")
    done = codo("run", "-", *options, cwd=folder, stdin='Display(Fill(Rectangle((-1, -1), Origin), "black"))')
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    grey = np.asarray(Image.open(folder / "b.png"))[..., 0]
    assert grey.shape == (120, 180) and (grey[:, 30:150] == 0).all() and (grey[:, :29] == 255).all()


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["run", "a.codo", "-D", "m=1"], 2, "its parameters are: n, t"),
        (["run", "a.codo", "-D", "n=3.5"], 2, "whole number from 3 to 6"),
        (["run", "a.codo", "-D", "n"], 2, "NAME=VALUE"),
        (["run", "a.codo", "--size", "0"], 2, "900x600"),
        (["run", "a.codo", "--view", "1,2,3"], 2, "four numbers"),
        (["run", "a.codo", "--animate", "q"], 2, "its parameters are"),
        (["rnu", "a.codo"], 2, "did you mean run?"),
        (["run", "a.codo", "--size", "20000"], 1, "16,384"),
        (["run", "a.codo", "--max-steps", "5"], 1, "5 evaluation steps"),
        (["run", "a.codo", "-o", "no/b.png"], 1, "does not exist"),
        (["run", "a.codo", "-o", "b.xyz"], 1, "unknown extension"),
        (["run", "flagg"], 1, "did you mean flag?"),
        (["run", "."], 1, "folder"),
        (["run", "two.ifs"], 1, "2 two"),
        (["run", "two.ifs", "--entry", "onee"], 1, "did you mean one?"),
        (["convert", "two.ifs", "two.ifs"], 1, "over the input"),
        (["convert", "two.ifs", "b.csv"], 1, "choose one"),
        (["examples", "nothing"], 1, "no example"),
    ],
)
def test_refusals_leave_nothing_behind(folder, arguments, status, words):
    done = codo(*arguments, cwd=folder)
    assert done.returncode == status
    assert words in done.stderr and "Traceback" not in done.stderr
    assert files_in(folder) == ["a.codo", "two.ifs"]


def test_a_silent_program_gets_a_hint(folder):
    done = codo("run", "-", cwd=folder, stdin="X = Poly(3)")
    assert done.returncode == 0 and "Display" in done.stderr


def test_check_reports_every_file_and_draws_nothing(folder):
    (folder / "bad.codo").write_text("\nx = 1/0")
    done = codo("check", "bad.codo", "a.codo", "two.ifs", cwd=folder)
    assert done.returncode == 1
    assert "bad.codo:2:5: error" in done.stderr and "a.codo: ok" in done.stderr and "two.ifs: ok" in done.stderr
    assert not list(folder.glob("*.png"))


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["examples"], ["check", "flag"], ["run", "a.codo"]])
def test_numba_is_not_imported(folder, arguments):
    done = codo(*arguments, cwd=folder, PYTHONPROFILEIMPORTTIME="1", NUMBA_BOUNDSCHECK="0")
    assert done.returncode == 0
    assert " click" in done.stderr and " numba" not in done.stderr


def test_import_and_load_are_relative_to_the_file(folder):
    (folder / "lib").mkdir()
    (folder / "lib" / "shapes.codo").write_text(
        'F = Load("../two.ifs", 1); Print("no"); Display(F)\ndef Size() = Count(F)'
    )
    (folder / "lib" / "main.codo").write_text('import "shapes.codo"\nPrint(Size())')
    done = codo("run", "lib/main.codo", cwd=folder)
    assert (done.stdout, done.stderr) == ("2\n", "")
    (folder / "lib" / "shapes.codo").write_text('import "main.codo"')
    assert "circle" in codo("run", "lib/main.codo", cwd=folder).stderr


def test_a_png_gives_its_program_back(folder):
    codo("run", "a.codo", "-D", "n=5", "--seed", "7", cwd=folder)
    done = codo("convert", "a.png", "again.codo", cwd=folder)
    assert (folder / "again.codo").read_text(encoding="utf-8") == PROGRAM
    assert "-D n=5 -D t=0 --seed 7" in done.stderr


def test_a_png_of_the_first_format_still_opens(folder):
    done = codo("convert", ROOT / "tests" / "stored" / "format-1.png", "old.codo", cwd=folder)
    assert (folder / "old.codo").read_text(encoding="utf-8") == "param n = 3 in 3..6\nDisplay(Poly(n))  # π\n"
    assert "-D n=5 --seed 7" in done.stderr


def test_a_data_file_and_its_conversions_draw_the_same(folder):
    codo("run", "two.ifs", "--entry", "ONE", "--size", "99", cwd=folder)
    for source, target in (("two.ifs", "b.flame"), ("b.flame", "c.codo"), ("c.codo", "d.csv"), ("two.png", "e.codo")):
        assert codo("convert", source, target, "--entry", "one", cwd=folder).returncode == 0
    for name in ("d.csv", "e.codo"):
        codo("run", name, "--size", "99", "-o", "again.png", cwd=folder)
        assert Image.open(folder / "again.png").tobytes() == Image.open(folder / "two.png").tobytes()


@pytest.mark.parametrize("name", ["b.gif", "b.png", "b.webp"])
def test_an_animation_keeps_one_view_and_leaves_out_the_upper_end(folder, name):
    done = codo(
        "run", "a.codo", "-D", "n=4", "--animate", "t", "--frames", "4", "--size", "275", "-o", name, cwd=folder
    )
    assert done.stdout == "4 false\n"
    frames = [np.asarray(frame.convert("L")) for frame in ImageSequence.Iterator(Image.open(folder / name))]
    lefts = [np.flatnonzero((frame < 200).any(axis=0))[0] for frame in frames]
    assert np.diff(lefts) == pytest.approx([23.5] * 3, abs=1)


def test_a_whole_param_animates_through_both_ends(folder):
    codo("run", "a.codo", "--animate", "n", "--size", "64", cwd=folder)
    assert Image.open(folder / "a.gif").n_frames == 4


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_gets_one_line(folder):
    (folder / "full.png").symlink_to("/dev/full")
    done = codo("run", "a.codo", "--quiet", "-o", "full.png", cwd=folder)
    assert (done.returncode, done.stderr) == (1, "codo: error: cannot write full.png: no space left on device\n")


def test_long_work_shows_progress_and_ctrl_c_keeps_the_old_picture(folder):
    (folder / "long.codo").write_text(ENDLESS)
    (folder / "long.png").write_text("old")
    child = pexpect.spawn(
        sys.executable, [*COMMAND[1:], "long.codo"], cwd=folder, env=environment(TERM="xterm"), timeout=200
    )
    child.expect("Playing the chaos game")
    child.kill(signal.SIGINT)
    child.expect(pexpect.EOF)
    assert child.wait() == 130
    assert (folder / "long.png").read_text() == "old"
    assert files_in(folder) == ["a.codo", "long.codo", "long.png", "two.ifs"]


def test_a_closed_pipe_ends_quietly(folder):
    (folder / "many.codo").write_text("for i in 1..10^5 { Print(i) }")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "many.codo"], cwd=folder, env=environment(), **pipes) as child:
        child.stdout.close()
        assert child.stderr.read() == b""
