"""Built-ins: colour and style."""

from __future__ import annotations

import colorsys
import math

from codo.geometry.colour import BLACK, Colour
from codo.geometry.shapes import Shape, Style, Styled
from codo.language.builtins.kinds import Angle, Figure
from codo.language.builtins.table import Topic
from codo.language.values import code_of
from codo.support import limits
from codo.support.errors import CodoError

define = Topic("Colour and style")


@define("Fill(X, colour)", example='Fill(Star(5, 2), "crimson")')
def fill(shape: Figure, colour: Colour) -> Shape:
    """Fill the closed parts by the non-zero rule, with no outline. Open paths, dots and labels take the colour.
    The innermost `Fill` wins."""
    return Styled(shape, Style(fill=colour))


@define('Stroke(X, colour = "black", width = 1)', example='Stroke(Fill(Poly(6), "gold"), "navy", 8)')
def stroke(shape: Figure, colour: Colour = BLACK, width: float = 1.0) -> Shape:
    """Draw the outline, with round joins. The width is in pixels, and no map changes it; a dot is that wide too.
    The innermost `Stroke` wins."""
    if width < 0:
        raise CodoError("a width cannot be negative")
    limits.PICTURE_SIDE.check(width)
    return Styled(shape, Style(stroke=colour, width=width))


def _shares(*values: float) -> list[float]:
    for value in values:
        if not -1e-9 <= value <= 1 + 1e-9:
            hint = f"for a value out of 255, write {code_of(value)}/255" if 1 < value <= 255 else ""
            raise CodoError(f"the parts of a colour run from 0 to 1, and {code_of(value)} does not", hint=hint)
    return [max(0.0, min(value, 1.0)) for value in values]


@define("RGB(r, g, b, a = 1)", example="Fill(Spin(Circle((1, 0), 1.5), 3), RGB(0, .4, .8, .4))")
def rgb(red: float, green: float, blue: float, alpha: float = 1.0) -> Colour:
    """A colour from its red, green, blue and opacity, each from 0 to 1."""
    return Colour(*_shares(red, green, blue, alpha))


@define(
    "HSL(angle, s, l, a = 1)", example="[Fill(Circle((2, 0), .5) * Rot(k * 30°), HSL(k * 30°, .8, .5)) for k in 1..12]"
)
def hsl(hue: Angle, saturation: float, lightness: float, alpha: float = 1.0) -> Colour:
    """A colour from its angle on the colour wheel, its saturation and its lightness. Red is at 0, green at 120°."""
    saturation, lightness, alpha = _shares(saturation, lightness, alpha)
    return rgb(*colorsys.hls_to_rgb(hue / math.tau % 1, lightness, saturation), alpha)


@define("Mix(c1, c2, t)", example='Fill(Poly(4), Mix("red", "white", 1/2))')
def mix(first: Colour, second: Colour, t: float) -> Colour:
    """The colour that is the share `t` of the way from `c1` to `c2`. `t` is held between 0 and 1."""
    return first.mix(second, max(0.0, min(t, 1.0)))
