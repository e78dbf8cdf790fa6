"""The lazy shape tree. A picture is one of these, never a list of its pieces.

Shapes are shared and may be chained thousands deep, so nothing walks them by recursion: see `folded`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar, cast

from codo.geometry.affine import IDENTITY, Affine
from codo.geometry.colour import Colour
from codo.geometry.points import Floats, Point
from codo.support import limits
from codo.support.errors import overflow
from codo.support.source import Span

if TYPE_CHECKING:
    from codo.geometry.system import IFS

T = TypeVar("T")


class Shape:
    @property
    def parts(self) -> Sequence[Shape]:
        """The shapes that this one is made from."""
        return ()

    @cached_property
    def memo(self) -> dict[Any, Any]:
        """Facts worked out about this shape, kept for as long as it lives."""
        return {}


@dataclass(frozen=True, eq=False, repr=False)
class Dot(Shape):
    at: Point


@dataclass(frozen=True, eq=False, repr=False)
class Label(Shape):
    at: Point
    text: str
    size: float


@dataclass(frozen=True, eq=False, repr=False)
class Path(Shape):
    points: Floats
    closed: bool


@dataclass(frozen=True, eq=False, repr=False)
class Arc(Shape):
    """The part of the unit circle between two angles. Every ellipse is the image of one."""

    start: float
    end: float

    @property
    def closed(self) -> bool:
        return abs(self.end - self.start) >= math.tau - 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class Bezier(Shape):
    points: Floats
    closed = False


@dataclass(frozen=True, eq=False, repr=False)
class Group(Shape):
    """Later members lie on top."""

    members: tuple[Shape, ...]

    @property
    def parts(self) -> Sequence[Shape]:
        return self.members


@dataclass(frozen=True, eq=False, repr=False)
class Wrapper(Shape):
    inner: Shape

    @property
    def parts(self) -> Sequence[Shape]:
        return (self.inner,)


@dataclass(frozen=True, eq=False, repr=False)
class Moved(Wrapper):
    map: Affine


class Style(NamedTuple):
    fill: Colour | None = None
    stroke: Colour | None = None
    width: float = 1.0

    def under(self, outer: Style) -> Style:
        """The innermost fill and the innermost stroke win."""
        stroked = self if self.stroke else outer
        return Style(self.fill or outer.fill, stroked.stroke, stroked.width)


@dataclass(frozen=True, eq=False, repr=False)
class Styled(Wrapper):
    style: Style


@dataclass(frozen=True, eq=False, repr=False)
class Clipped(Wrapper):
    region: Shape

    @property
    def parts(self) -> Sequence[Shape]:
        return (self.inner, self.region)


class Colouring(NamedTuple):
    colours: tuple[Colour, ...]
    by: Literal["map", "depth", "density"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fractal(Shape):
    """A shape made by an IFS. `place` is where the program made it, for errors that show only when it is drawn."""

    system: IFS
    colouring: Colouring | None = None
    place: Span | None = None
    as_played: bool = False  # leave out what the chaos game all but never reaches

    @property
    def parts(self) -> Sequence[Shape]:
        return (self.system.condensation,) if self.system.condensation else ()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Iterated(Fractal):
    base: Shape
    level: int

    @property
    def parts(self) -> Sequence[Shape]:
        return (self.base, *super().parts)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Attractor(Fractal):
    pass


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Chaos(Fractal):
    points: int
    seed: int


EMPTY = Group(())
UNIT_CIRCLE = Arc(0.0, math.tau)
Curve = Path | Arc | Bezier


def group(members: Sequence[Shape]) -> Shape:
    return members[0] if len(members) == 1 else Group(tuple(members))


def moved(shape: Shape, by: Affine) -> Shape:
    if isinstance(shape, Moved):
        by = shape.map.then(by)
        shape = shape.inner
    if not by.is_finite:
        raise overflow()
    return shape if by == IDENTITY else Moved(shape, by)


def one_round(shape: Shape, system: IFS, place: Span | None = None) -> Iterated:
    """`shape * system`. Rounds of one system pile up as a level, not as a chain."""
    if isinstance(shape, Iterated) and shape.system is system and not shape.colouring:
        limits.LEVEL.check(shape.level + 1)
        return replace(shape, level=shape.level + 1)
    return Iterated(system=system, base=shape, level=1, place=place)


def unfold(shape: Shape) -> list[tuple[Shape, Affine]]:
    """One step of a lazy shape's definition: its pieces, bottom first, each with the map that places it."""
    if isinstance(shape, Moved):
        return [(shape.inner, shape.map)]
    if isinstance(shape, Wrapper):
        return [(shape.inner, IDENTITY)]
    if not isinstance(shape, Fractal):
        return [(part, IDENTITY) for part in shape.parts]
    lower: Shape = shape
    if isinstance(shape, Iterated):
        if shape.level == 0:
            return [(shape.base, IDENTITY)]
        if "lower" not in shape.memo:
            shape.memo["lower"] = shape.base if shape.level == 1 else replace(shape, level=shape.level - 1)
        lower = shape.memo["lower"]
    pieces = [(lower, each) for each in shape.system.maps]
    return [*pieces, (shape.system.condensation, IDENTITY)] if shape.system.condensation else pieces


def folded(rule: Callable[[Shape], T]) -> Callable[[Shape], T]:
    """Make a function of a shape that calls itself on the shape's parts run bottom-up, once for each shape."""

    @wraps(rule)
    def fold(root: Shape) -> T:
        waiting = [root]
        while waiting:
            shape = waiting[-1]
            if rule in shape.memo:
                waiting.pop()
            elif unknown := [part for part in shape.parts if rule not in part.memo]:
                waiting += unknown
            else:
                shape.memo[rule] = rule(shape)
        return cast(T, root.memo[rule])

    return fold


@folded
def piece_count(shape: Shape) -> float:
    """How many dots, labels and curves the shape would list. Infinite for an attractor."""
    if isinstance(shape, Iterated):
        copies = piece_count(shape.system.condensation) if shape.system.condensation else 0.0
        return after_rounds(piece_count(shape.base), len(shape.system.maps), copies, shape.level)
    if isinstance(shape, Fractal):
        return math.inf
    return sum(map(piece_count, shape.parts)) if isinstance(shape, Group | Wrapper) else 1.0


def after_rounds(start: float, factor: float, added: float, rounds: int) -> float:
    """The result of `rounds` steps of x → factor·x + added. Infinite on overflow."""
    if rounds == 0:
        return start
    try:
        growth = float(factor) ** rounds
        series = math.expm1(rounds * math.log(factor)) / (factor - 1) if 0 < abs(factor - 1) < 1e-3 else None
    except OverflowError:
        return math.inf if start or added else 0.0
    if series is None:
        series = rounds if factor == 1 else (growth - 1) / (factor - 1)
    return (start * growth if start and growth else 0.0) + (added * series if added else 0.0)
