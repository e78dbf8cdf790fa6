"""What a program displays: a shape on a canvas."""

from typing import NamedTuple

from codo.geometry.colour import WHITE, Colour
from codo.geometry.shapes import Shape
from codo.support.source import Span


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> tuple[float, float]:
        return self.left / 2 + self.right / 2, self.bottom / 2 + self.top / 2

    def union(self, other: "Box") -> "Box":
        return Box(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))


class Canvas(NamedTuple):
    """`margin` is a share of the longer side. `place` is where the program set the view."""

    width: int | None = None
    height: int | None = None
    view: Box | None = None
    background: Colour = WHITE
    margin: float = 0.03
    place: Span | None = None


class Picture(NamedTuple):
    shape: Shape
    canvas: Canvas = Canvas()
