import json

import pytest

from tests.helpers import codo

PROGRAM = """
param r = .5
Gasket = {Scale(P, r) for P in Vertices(Poly(3))}
gasket = {Scale(2), Rot(1)}
Print("noise")
"""
COLLECTION = """
solid (3D) {
  .5 0 0 0 .5 0 0 0 .5 0 0 0 1
}
dust {
  .25 0 0 .25 0 0 .2
  .25 0 0 .25 3 0 .8
}
"""


@pytest.fixture
def info(tmp_path):
    (tmp_path / "two.codo").write_text(PROGRAM)
    (tmp_path / "two.ifs").write_text(COLLECTION)
    return lambda *arguments, **options: codo("info", *arguments, cwd=tmp_path, **options)


def systems(result):
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)["systems"]


def test_each_system_of_a_program_is_reported(info):
    result = info("two.codo")
    first, second = result.stdout.split("\n\n")
    assert (result.returncode, result.stderr) == (0, "")
    assert first.startswith("Gasket: 3 maps\n  1  scale 1/2, fixed point (0, 1)\n")
    assert "1.584963" in first and "at most" not in first
    assert "does not contract" in second


def test_an_entry_is_chosen_by_its_exact_name_first(info):
    assert [len(each["maps"]) for each in systems(info("two.codo", "--entry", "gasket", "--json"))] == [2]


def test_parameters_can_be_set_in_a_program_from_standard_input(info):
    [gasket] = systems(info("-", "-D", "r=.4", "--entry", "1", "--json", stdin=PROGRAM))
    assert (gasket["connectivity"], gasket["separation"]) == ("disconnected", "disjoint")


def test_a_bad_entry_does_not_spoil_the_others(info):
    result = info("two.ifs", "--json")
    solid, dust = systems(result)
    assert "3D" in solid["error"] and "two.ifs:2:1: warning" in result.stderr
    assert dust["dimension"]["value"] == pytest.approx(0.5)
    assert [each["weight"] for each in dust["maps"]] == pytest.approx([0.2, 0.8])
    assert info("two.ifs").stdout.startswith("dust: 2 maps")


@pytest.mark.parametrize(
    ("arguments", "stdin", "why"),
    [
        (["two.ifs", "--entry", "solid"], "", "3D"),
        (["two.ifs", "--entry", "dusk"], "", "did you mean dust?"),
        (["missing.codo"], "", "no file"),
        (["-"], "x = 1", "holds no IFS"),
        (["-"], "F = {Scale(1/0)}", "<stdin>:1:"),
    ],
)
def test_errors(info, arguments, stdin, why):
    result = info(*arguments, stdin=stdin)
    assert (result.returncode, result.stdout) == (1, "")
    assert why in result.stderr
