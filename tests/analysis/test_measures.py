"""Bounds, length, area and corners of lazy shapes, against closed forms and brute force."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from codo.support.errors import CodoError
from tests import reference
from tests.helpers import value_of
from tests.reference import polygon_text, system_text

KOCH = "Generator(Line(Origin, (1/3, 0), (1/2, √3/6), (2/3, 0), (1, 0)))"
GASKET = "{Scale(P, 1/2) for P in Vertices(Poly(3))}"
STAIRS = "{Scale((0, 2), 1/2), Scale((2, 0), 1/2), condensation Rectangle(Origin, (1, 1))}"
UNIT = "Line(Origin, (1, 0))"


def box_of(text):
    low, high = value_of(f"Bounds({text})").items
    return [low.x, low.y, high.x, high.y]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"Length(Iterate({KOCH}, {UNIT}, 500))", (4 / 3) ** 500),
        (f"Area(Iterate({GASKET}, Circle(Origin, 1), 60))", math.pi * 0.75**60),
        (f"Area(Attractor({STAIRS}) * Shear(Origin, (1, 0), 7) * Scale(3, 1))", 6),
        (f"Length(Iterate({STAIRS}, [], 10^6))", 4e6),
        (f"Length(Attractor({{Scale(1/3), Scale(1/4) * Rot(1), condensation {UNIT}}}))", 12 / 5),
        (f"Length(Attractor({{Scale(1/2, 1/3), Scale(1/4, 1/3), condensation {UNIT}}}))", 4),
        ("Length(Ellipse(Origin, 2, 1))", 9.688448220547675),
        ("Length(Bezier(Origin, (1/2, 0), (1, 1)))", math.sqrt(5) / 2 + math.asinh(2) / 4),
        ("Length(Arc((3, 4), 2, 1, -2))", 6),
        ("Area(Star(5, 2))", 5 * math.sin(math.pi / 5) * (3 - math.sqrt(5)) / 2),
        ("Area(Polygon(Origin, (2, 2), (2, 0), (0, 2)))", 2),
        ("Area(Turtle([[Forward(2), Turn(90°)] for k in 1..4]))", 4),
        ("Area(Clip(Poly(4), Rectangle(Origin, (5, 5))))", 0.5),
        (f"Length(Clip(Iterate({KOCH}, {UNIT}, 30), Rectangle((-1, -1), (1/2, 1))))", (4 / 3) ** 30 / 2),
        (f"Count(Vertices(Iterate({KOCH}, {UNIT}, 3)))", 65),
        ("Count(Vertices(Rosette(7)))", 7),
    ],
)
def test_closed_forms(text, expected):
    assert value_of(text) == pytest.approx(expected, rel=1e-9 if "Clip(Iterate" not in text else 1e-6)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"Attractor({KOCH})", [0, 0, 1, math.sqrt(3) / 6]),
        ("Attractor({Scale(√.5) * Rot(45°), Scale(√.5) * Rot(135°) * Trans(1, 0)})", [-1 / 3, -1 / 3, 7 / 6, 2 / 3]),
        ("Attractor({Rot(90°), Scale((2, 1), .3)})", [-2, -2, 2, 2]),
        (
            f"Iterate({GASKET}, Circle(Origin, 4) * Rot(1), 20)",
            np.add(np.array([-(0.75**0.5), -0.5, 0.75**0.5, 1]) * (1 - 0.5**20), np.array([-4, -4, 4, 4]) * 0.5**20),
        ),
        ("Ellipse(Origin, 2, 1) * Rot(45°)", [-(2.5**0.5), -(2.5**0.5), 2.5**0.5, 2.5**0.5]),
        ("Bezier(Origin, (1, 3), (2, 0))", [0, 0, 2, 1.5]),
        ("Arc(Origin, 1, 45°, 180°)", [-1, 0, 0.5**0.5, 1]),
        ("Clip(Line((-5, -5), (5, 5)), Poly(4))", [-0.5, -0.5, 0.5, 0.5]),
        ("Iterate({Trans(.001, 0), Scale((-1, 0), 1/2), Scale((0, 1), 1/2)}, Origin, 100)", [-1, 0, 0.1, 1]),
        ("Iterate({Trans(1, 2)}, Origin, 10^6)", [1e6, 2e6, 1e6, 2e6]),
    ],
)
def test_bounds(text, expected):
    assert box_of(text) == pytest.approx(list(expected), abs=1e-10)


@given(st.integers(0, 10**6), st.integers(0, 6))
def test_levels_of_any_maps_match_brute_force(seed, level):
    random = np.random.default_rng(seed)
    maps, base, added = random.uniform(-1, 1, (3, 6)), random.uniform(-1, 1, (3, 2)), random.uniform(-1, 1, (3, 2))
    shape = f"Iterate({system_text(maps, polygon_text(added))}, {polygon_text(base)}, {level})"
    triangles = np.array(reference.level(maps, [base], level, [added]))
    sides, corners = np.roll(triangles, 1, axis=1) - triangles, triangles.reshape(-1, 2)
    assert value_of(f"Length({shape})") == pytest.approx(np.linalg.norm(sides, axis=2).sum(), rel=1e-9)
    assert value_of(f"Area({shape})") == pytest.approx(np.abs(np.linalg.det(sides[:, :2])).sum() / 2, rel=1e-9)
    assert box_of(shape) == pytest.approx([*corners.min(axis=0), *corners.max(axis=0)], abs=1e-10)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"Length(Attractor({STAIRS}))", "infinite"),
        (f"Length(Attractor({{Scale(.9, .1), Scale(.8, .2), condensation {UNIT}}}))", "infinite"),
        (f"Area(Attractor({GASKET}))", "no condensation"),
        (f"Vertices(Attractor({GASKET}))", "corners"),
        (f"Vertices(Iterate({GASKET}, Origin, 40))", "limit"),
        (f"Length(Iterate({KOCH}, {UNIT}, 5000))", "overflow"),
        ("Area(Star(10001, 4000))", "crossings"),
        ("Bounds([])", "empty"),
    ],
)
def test_questions_with_no_answer(text, words):
    with pytest.raises(CodoError, match=words):
        value_of(text)
