import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from codo.frontends.repl.completion import CodoCompleter
from codo.frontends.repl.toolbar import forms_at
from codo.language.builtins import BUILTINS


@pytest.fixture
def workspace(shell, tmp_path):
    (tmp_path / "my data").mkdir()
    (tmp_path / "my data" / "fern.ifs").touch()
    shell.answer("Fern' = {Scale(1/2)}; θmax = 2; def Gasket(n, at = (0, 1)) = n")
    return shell.workspace


@pytest.mark.parametrize(
    ("typed", "endings"),
    [
        ("x = Attr", ["Attractor"]),
        ("attr", ["Attractor"]),
        ("2*θm", ["θmax"]),
        ("Fern' * Gas", ["Gasket"]),
        ("{conden", ["condensation"]),
        ("Attractor(Fern', colo", ["colors = "]),
        ('Chaos(F, by = "de', ['"depth', '"density']),
        ("Chaos(F, colors = ['red', 'crim", ["'crimson"]),
        ('Load("my', ['"my data/']),
        ('import "my data/f', ["my data/fern.ifs"]),
        ('Load("no/such/', []),
        ("# Attr", []),
        ("Rot(60\\deg", ["60°"]),
        ("\\the", ["θ"]),
        (":sa", [":save"]),
        (":load my data/", ["my data/fern.ifs"]),
        (":load snowf", ["snowflake"]),
        (":help Ros", ["Rosette"]),
        (":info ", ["Fern'"]),
    ],
)
def test_completions(workspace, typed, endings):
    found = CodoCompleter(workspace).get_completions(Document(typed), CompleteEvent())
    lines = [typed[: len(typed) + each.start_position] + each.text for each in found]
    assert len(lines) == len(endings) and all(map(str.endswith, lines, endings))


@pytest.mark.parametrize(
    ("typed", "form", "marked"),
    [
        ("Iterate(", "Iterate(F, X, n", ["F"]),
        ("Iterate({Rot(1), Rot(2)}, [(0, 0), (1, ", "Iterate(F, X, n", ["X"]),
        ('iterate(F, Text(P, "(,"), # (,\n', "Iterate(F, X, n", ["n"]),
        ("Iterate(F, X, 3, by = ", "Iterate(F, X, n", ['by = "map"']),
        ("Display(A, B, C, ", "Display(X, …)", ["…"]),
        ("Display(Gasket(3, ", "Gasket(n, at = (0, 1))", ["at = (0, 1)"]),
    ],
)
def test_the_toolbar_marks_the_argument_in_hand(workspace, typed, form, marked):
    fragments = forms_at(typed, workspace)
    assert "".join(text for _, text in fragments).lstrip().startswith(form)
    assert [text for style, text in fragments if style == "class:argument"] == marked


def test_the_toolbar_has_every_form_and_only_inside_a_call(workspace):
    for builtin in BUILTINS.values():
        shown = "".join(text for _, text in forms_at(f"{builtin.name}(", workspace))
        assert all(form.signature in shown for form in builtin.forms)
    assert not any(forms_at(text, workspace) for text in ("Poly(3)", "(1, ", "Unknown(", "def Poly("))
