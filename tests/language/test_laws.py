"""Laws of affine geometry, and printing that reads back."""

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from codo.language.builtins import BUILTINS
from codo.language.values import code_of
from tests.helpers import value_of

numbers = st.floats(-9, 9).map(lambda x: round(x, 3))
points = st.builds("({}, {})".format, numbers, numbers)
similarities = st.builds("(Scale({}, {}) * Rot({}, {}°))".format, points, numbers, points, st.integers(-360, 360))
maps = (
    similarities
    | st.builds("Matrix({}, {}, {}, {}, {}, {})".format, *[numbers] * 6)
    | st.builds("(Scale(1, -1) * {})".format, similarities)
)
systems = st.builds("{{{}, {}, condensation Line({}, {})}}".format, maps, maps, points, points)


@given(points, maps, maps)
def test_maps_compose_from_left_to_right(p, m, n):
    assert value_of(f"{p} * ({m} * {n}) == ({p} * {m}) * {n}")


@given(points, points, maps, numbers)
def test_maps_keep_affine_combinations(p, q, m, t):
    assert value_of(
        f"Lerp({p}, {q}, {t}) * {m} == Lerp({p} * {m}, {q} * {m}, {t}) and ({q} - {p}) * {m} == {q} * {m} - {p} * {m}"
    )


@given(maps)
def test_three_points_fix_a_map(m):
    assert value_of(f"T = Vertices(Poly(3)); AffineTrans(T; T * {m}) == {m}")


@given(maps)
def test_the_inverse_undoes(m):
    assume(abs(value_of(f"Det({m})")) > 0.1)
    assert value_of(f"{m} * {m}^-1 == Identity and {m}^3 * {m}^-2 == {m}")


@given(systems, systems)
def test_composed_systems_act_as_two_rounds(f, g):
    assert value_of(f"X = Poly(3); X * ({f} * {g}) == X * {f} * {g}")


@given(points | maps | systems | st.builds("[{}, Vector({}, 2), 'a\\\\\"b']".format, maps, numbers))
def test_values_print_as_code_that_reads_back(text):
    assert value_of(f"{code_of(value_of(text))} == {text}")


@pytest.mark.parametrize("builtin", BUILTINS.values(), ids=lambda builtin: builtin.name)
def test_every_builtin_is_documented_with_an_example_that_runs(builtin):
    assert builtin.summary or all(form.summary for form in builtin.forms)
    assert builtin.name in builtin.example
    result = value_of(builtin.example)
    assert result is not False
    if result is not None:
        assert value_of(f"{code_of(result)} == ({builtin.example})")
