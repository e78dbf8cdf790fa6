"""Built-ins: shapes."""

from __future__ import annotations

import math

from codo.geometry import figures, shapes
from codo.geometry.affine import Affine
from codo.geometry.figures import Step
from codo.geometry.points import Point, as_array
from codo.geometry.shapes import Path, Shape
from codo.language.builtins.kinds import Angle
from codo.language.builtins.table import Topic
from codo.language.meter import spend
from codo.language.values import code_of, text_of
from codo.support import limits
from codo.support.errors import CodoError

define = Topic("Shapes", cost=15)


def _path(name: str, points: tuple[Point, ...], *, closed: bool) -> Path:
    if len(points) < 2:
        raise CodoError(f"{name} needs at least 2 points", hint=f"its form is {name}(P1, …, Pn), or one list of points")
    spend(2 * len(points))
    return Path(as_array(points), closed)


@define("Line(P1, …, Pn)", example="Line(Origin, (1, 1), (2, 0))")
def line(*points: Point) -> Shape:
    """Connect the dots."""
    return _path("Line", points, closed=False)


@define("Polygon(P1, …, Pn)", example="Polygon(Origin, (2, 0), (3, 1), (1, 1))")
def polygon(*points: Point) -> Shape:
    """Connect the dots, and the last to the first."""
    return _path("Polygon", points, closed=True)


@define("Δ(A, B, C)", example="Δ(Origin, (4, 0), (0, 3))")
@define("Triangle(A, B, C)", example="Triangle(Origin, (4, 0), (0, 3))")
def triangle(a: Point, b: Point, c: Point) -> Shape:
    """The triangle with these corners."""
    return polygon(a, b, c)


@define("Rectangle(P, Q)", example="Rectangle(Origin, (3, 2))")
def rectangle(p: Point, q: Point) -> Shape:
    """The upright rectangle with these opposite corners."""
    return polygon(p, Point(q.x, p.y), q, Point(p.x, q.y))


def _unit_to(centre: Point, a: float, b: float) -> Affine:
    if min(a, b) < 0:
        raise CodoError(f"a radius cannot be negative, and this one is {code_of(min(a, b))}")
    return Affine(a, 0.0, 0.0, b, centre.x, centre.y)


@define("Circle(P, r)", example="Circle(Origin, 1)")
def circle(centre: Point, r: float) -> Shape:
    """The circle about `P`. Like every curve, it is smooth at any zoom and under any map."""
    return ellipse(centre, r, r)


@define("Ellipse(P, a, b)", example="Ellipse(Origin, 2, 1)")
def ellipse(centre: Point, a: float, b: float) -> Shape:
    """The ellipse about `P`, with radius `a` along x and `b` along y."""
    return shapes.moved(shapes.UNIT_CIRCLE, _unit_to(centre, a, b))


@define("Arc(P, r, from, to)", example="Arc(Origin, 1, 0, 120°)")
def arc(centre: Point, r: float, start: Angle, end: Angle) -> Shape:
    """Part of a circle, between two angles: counter-clockwise when `to` is the larger, and at most one turn."""
    sweep, start = max(-math.tau, min(end - start, math.tau)), math.remainder(start, math.tau)
    return shapes.moved(shapes.Arc(start, start + sweep), _unit_to(centre, r, r))


@define("Bezier(P0, …, Pn)", example="Bezier(Origin, (1, 2), (2, -1), (3, 1))")
def bezier(*points: Point) -> Shape:
    """The Bézier curve with these control points."""
    limits.CONTROL_POINTS.check(len(points))
    spend(len(points) ** 2)
    return shapes.Bezier(_path("Bezier", points, closed=False).points)


def _check_corners(n: int, cost: int) -> None:
    if n < 2:
        raise CodoError(f"a polygon needs at least 2 corners, not {n}")
    limits.ITEMS.check(n)
    spend(cost)


@define("Poly(n)", example="Poly(6)")
def poly(n: int) -> Shape:
    """The regular polygon on the unit circle. Its corners run counter-clockwise from (0, 1)."""
    _check_corners(n, n // 2)
    return Path(figures.corners(n), closed=True)


@define("Star(n, k)", example="Star(7, 3)")
def star(n: int, k: int) -> Shape:
    """The corners of `Poly(n)`, with every `k`-th joined."""
    _check_corners(n, n // 2 + 15 * math.gcd(n, k))
    if k % n == 0:
        raise CodoError(f"a step of {k} leads from each of {n} corners back to itself", hint=f"try k from 1 to {n - 1}")
    return figures.star(n, k)


@define("Wheel(n)", example="Wheel(8)")
def wheel(n: int) -> Shape:
    """`Poly(n)` with spokes."""
    _check_corners(n, 15 * n)
    return figures.wheel(n)


@define("Rosette(n)", example="Rosette(12)")
def rosette(n: int) -> Shape:
    """The corners of `Poly(n)`, with all pairs joined."""
    _check_corners(n, 15 * n * n // 2)
    return figures.rosette(n)


@define("Turtle(step, …)", example="Turtle([[Forward(1), Turn(144°)] for k in 1..5])")
def turtle(*steps: Step) -> Shape:
    """A LOGO path from the origin, heading along x. Lists of steps may be nested. A trail that ends where it began
    is closed, and can be filled."""
    spend(3 * len(steps))
    return figures.turtle(steps)


@define("Forward(d)", example="Turtle(Forward(2), Turn(90°), Forward(1))", cost=4)
def forward(distance: float) -> Step:
    """A turtle step: go ahead, leaving a line."""
    return Step("Forward", distance)


@define("Turn(θ)", example="Turtle(Forward(1), Turn(-60°), Forward(1))", cost=4)
def turn(angle: Angle) -> Step:
    """A turtle step: turn to the left."""
    return Step("Turn", angle)


@define("Move(d)", example="Turtle(Forward(1), Move(1), Forward(1))", cost=4)
def move(distance: float) -> Step:
    """A turtle step: go ahead, leaving no line."""
    return Step("Move", distance)


@define("Resize(s)", example="Turtle([[Forward(1), Turn(90°), Resize(.9)] for k in 1..30])", cost=4)
def resize(factor: float) -> Step:
    """A turtle step: multiply the length of all later steps."""
    return Step("Resize", factor)


@define("Text(P, text, size = 14)", example='[Poly(4), Text(Origin, "A", size = 40)]')
def text(at: Point, words: str | float, size: float = 14.0) -> Shape:
    """An upright label centred on `P`. The size is in pixels, and no map changes it."""
    if size <= 0:
        raise CodoError("the size of a label must be positive")
    limits.LABEL_PIXELS.check(len(text_of(words)) * max(size, 96) ** 2)
    return shapes.Label(at, text_of(words), size)
