"""Geometric values as CODO text that reads back."""

import math
from collections.abc import Iterator

from codo.geometry import shapes
from codo.geometry.affine import Affine
from codo.geometry.colour import Colour
from codo.geometry.points import Floats, Point, Vector
from codo.geometry.shapes import Shape
from codo.geometry.system import IFS
from codo.support import limits

DIGITS = 12


def number_text(x: float, digits: int = DIGITS) -> str:
    mantissa, _, exponent = f"{x + 0.0:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def numbers_text(*numbers: float, digits: int = DIGITS) -> str:
    """Numbers that belong together. One that is mere rounding noise beside the others shows as 0."""
    noise = 1e-15 * max(map(abs, numbers))
    return ", ".join(number_text(x if abs(x) > noise else 0.0, digits) for x in numbers)


def string_text(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace("\n", "\\n").replace("\t", "\\t")
    return '"' + escaped.replace('"', '\\"') + '"'


def point_text(p: Point, digits: int = DIGITS) -> str:
    return f"({numbers_text(p.x, p.y, digits=digits)})"


def vector_text(v: Vector) -> str:
    return f"Vector({numbers_text(v.x, v.y)})"


def colour_text(colour: Colour) -> str:
    return f"RGB({numbers_text(*(colour if colour.alpha < 1 else colour[:3]))})"


def map_text(m: Affine, digits: int = DIGITS) -> str:
    """A similarity with `Scale`, `Rot` and `Trans`; anything else with `Matrix`."""
    most, least = m.stretches
    shift = numbers_text(m.e, m.f, digits=digits)
    if most == 0 or most - least > 10.0**-digits * most * 4:
        return f"Matrix({numbers_text(*m[:4], digits=digits)}, {shift})"
    ratio, degrees = number_text(most, digits), round(math.degrees(math.atan2(m.c, m.a)), digits)
    steps = []
    if m.det < 0:
        steps.append(f"Scale({ratio}, -{ratio})")
    elif ratio != "1":
        centre = m.fixed_point()
        if centre and not degrees and (m.e or m.f):
            return f"Scale({point_text(centre, digits)}, {ratio})"
        steps.append(f"Scale({ratio})")
    if degrees:
        steps.append(f"Rot({number_text(degrees, digits)}°)")
    if m.e or m.f:
        steps.append(f"Trans({shift})")
    return " * ".join(steps) or "Identity"


def entry_texts(system: IFS, digits: int = DIGITS) -> list[str]:
    """The maps of an IFS with their weights, as they stand between its braces."""
    texts = [map_text(each, digits) for each in system.maps]
    if system.weights:
        return [f"{text} weight {number_text(w, digits)}" for text, w in zip(texts, system.weights, strict=True)]
    return texts


def shape_text(root: Shape | IFS) -> str:
    pieces: list[str] = []
    length = 0
    waiting: list[str | Shape | IFS] = [root]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            length += len(item)
            limits.CHARACTERS.check(length)
            pieces.append(item)
        else:
            memo = item.memo
            if "spelling" not in memo:
                memo["spelling"] = list(_spell(item))[::-1]
            waiting += memo["spelling"]
    return "".join(pieces)


def _points_text(points: Floats) -> str:
    return ", ".join(f"({numbers_text(x, y)})" for x, y in points.tolist())


def _spell(item: Shape | IFS) -> Iterator[str | Shape | IFS]:
    """The text of a shape, with its parts left in place for the caller to spell."""
    match item:
        case IFS():
            yield "{" + ", ".join(entry_texts(item))
            if item.condensation:
                yield from (", condensation " if item.maps else "condensation ", item.condensation)
            yield "}"
        case shapes.Dot():
            yield point_text(item.at)
        case shapes.Label():
            yield f"Text({point_text(item.at)}, {string_text(item.text)}, {number_text(item.size)})"
        case shapes.Path():
            yield f"{'Polygon' if item.closed else 'Line'}({_points_text(item.points)})"
        case shapes.Bezier():
            yield f"Bezier({_points_text(item.points)})"
        case shapes.Arc():
            yield "Circle(Origin, 1)" if item.closed else f"Arc(Origin, 1, {numbers_text(item.start, item.end)})"
        case shapes.Moved(shapes.UNIT_CIRCLE, m) if m.b == m.c == 0 and m.a == m.d > 0:
            yield f"Circle({point_text(Point(m.e, m.f))}, {number_text(m.a)})"
        case shapes.Moved():
            yield from (item.inner, f" * {map_text(item.map)}")
        case shapes.Group():
            yield "["
            for index, member in enumerate(item.members):
                yield from (", ", member) if index else (member,)
            yield "]"
        case shapes.Styled(inner, shapes.Style(fill, stroke, width)):
            yield from ("Stroke(" * bool(stroke) + "Fill(" * bool(fill), inner)
            yield f", {colour_text(fill)})" if fill else ""
            yield f", {colour_text(stroke)}, {number_text(width)})" if stroke else ""
        case shapes.Clipped():
            yield from ("Clip(", item.inner, ", ", item.region, ")")
        case shapes.Iterated():
            yield from ("Iterate(", item.system, ", ", item.base, f", {item.level}{_options_text(item)})")
        case shapes.Chaos():
            yield from ("Chaos(", item.system, f", {item.points}{_options_text(item)})")
        case shapes.Attractor():
            yield from ("Attractor(", item.system, f"{_options_text(item)})")


def _options_text(fractal: shapes.Fractal) -> str:
    if not fractal.colouring:
        return ""
    return f', colors = [{", ".join(map(colour_text, fractal.colouring.colours))}], by = "{fractal.colouring.by}"'
