"""flam3 and Apophysis flames, where they are affine. Their y axis points down, and `coefs` lists a c b d e f."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from xml.parsers import expat

from codo.analysis.dynamics import attractor_shown
from codo.formats.entries import Entry, entry_of_rows
from codo.formats.numerals import exact_text, read_number
from codo.geometry.affine import IDENTITY, Affine, rotation, scaling
from codo.geometry.colour import Colour, gradient
from codo.geometry.picture import Picture
from codo.geometry.system import IFS
from codo.render.frame import Framing, frame_of
from codo.support import limits
from codo.support.errors import CodoError, brief
from codo.support.source import Source, Span

_LINEAR = ("linear", "linear3d")
_NOT_VARIATIONS = {
    *(
        "weight",
        "coefs",
        "post",
        "chaos",
        "opacity",
        "plotmode",
        "enabled",
        "var",
        "var1",
        "name",
        "animate",
        "flatten",
    ),
    *("color", "color_speed", "symmetry", "var_color", "color_type", "material", "material_speed", "mod_gamma"),
}
# Editors write a variation's settings, such as julian_power, even where it is not in use. Any other unknown name is
# taken for a variation, since passing over one would draw something else.
_SETTING = re.compile(
    r"f9k_color\w*|motion_\w+|(?!pre_|post_)\w+_(power|dist|angle|low|high|waves|a|b|c|d|c1|c2|cx|cy|cz|x|y|z|r|i|val|"
    r"slices|rotation|thickness|sides|circle|corners|size|shift|rot|twist|beta|petals|holes|eccentricity|spread|"
    r"height|width|freq|weight|sym|scale|space|warp|hole|count|swirl|spin|inside|outside|m|n1|n2|n3|rnd)"
)
_PALETTE = (Colour(0.2, 0.6, 1.0), Colour(0.9, 0.3, 0.6), Colour(1.0, 0.8, 0.2))
_CAMERA = ("rotate", "cam_pitch", "cam_yaw", "cam_perspective")
_NUMBERED = ("linear", "sinusoidal", "spherical", "swirl", "horseshoe", "polar", "handkerchief", "heart", "disc")


@dataclass
class Element:
    tag: str
    attributes: dict[str, str]
    span: Span
    children: list["Element"] = field(default_factory=list)

    def numbers(self, name: str, count: int | None = None) -> list[float]:
        values = [read_number(word) for word in self.attributes.get(name, "").split()]
        if None in values or count not in (None, len(values)):
            wanted = "a number" if count == 1 else f"{count or 'only'} numbers"
            raise CodoError(f'{name}="{brief(self.attributes.get(name, ""))}" should hold {wanted}', self.span)
        return [value for value in values if value is not None]

    def number(self, name: str, default: float) -> float:
        return self.numbers(name, 1)[0] if name in self.attributes else default


def read(source: Source) -> list[Entry]:
    entries = []
    budget = limits.MAPS.most
    for number, flame in enumerate(_flames(source), 1):
        name = flame.attributes.get("name", "").strip() or f"flame{number}"
        try:
            entries.append(_entry(name, flame, budget))
            budget -= len(entries[-1].content.maps) if isinstance(entries[-1].content, IFS) else 0
        except CodoError as error:
            entries.append(Entry(name, flame.span, error.at(flame.span).diagnostic))
    return entries


def write(systems: Sequence[tuple[str, IFS]]) -> str:
    flames = "".join(_flame_text(name, system) for name, system in systems)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<flames>\n{flames}</flames>\n'


def _flames(source: Source) -> list[Element]:
    """A file may have several root elements, so its text is read inside one more."""
    if found := re.search(r"<!ENTITY", source.text):
        raise CodoError("XML entities are not expanded, so this file is refused", Span(source, *found.span()))
    text = re.sub(r"<\?xml[^<>]*>|<!DOCTYPE[^<>]*>", lambda found: re.sub(".", " ", found[0]), source.text)
    starts = source.line_starts
    parser, flames = expat.ParserCreate(), []
    open_elements: list[Element] = []

    def place(line: int, column: int, length: int) -> Span:
        start = min(starts[min(max(line - 2, 0), len(starts) - 1)] + column, len(text))
        return Span(source, start, start + length)

    def start(tag: str, attributes: dict[str, str]) -> None:
        span = place(parser.CurrentLineNumber, parser.CurrentColumnNumber, len(tag) + 1)
        element = Element(tag.lower(), {name.lower(): value for name, value in attributes.items()}, span)
        if element.tag == "flame" and not any(each.tag == "flame" for each in open_elements[-4:]):
            flames.append(element)
        if open_elements:
            open_elements[-1].children.append(element)
        open_elements.append(element)

    parser.StartElementHandler, parser.EndElementHandler = start, lambda tag: open_elements.pop()
    try:
        parser.Parse(f"<file>\n{text}</file>", True)
    except expat.ExpatError as error:
        raise CodoError(
            f"malformed XML: {expat.ErrorString(error.code)}", place(error.lineno, error.offset, 1)
        ) from None
    return flames


def _entry(name: str, flame: Element, budget: int) -> Entry:
    weighted: list[tuple[Affine, float]] = []
    final = IDENTITY
    if flame.number("soloxform", -1) >= 0:
        raise _not_affine(name, "hides all maps but one (soloxform)", flame)
    for child in flame.children:
        if child.tag == "xform":
            weighted.append((_map(name, child), child.number("weight", 0.0)))
        elif child.tag == "finalxform" and child.number("enabled", 1):
            final = final.then(_map(name, child))
        elif child.tag == "symmetry":
            kind = child.number("kind", 0)
            if not kind or not kind.is_integer():
                raise _not_affine(name, "asks for a random symmetry", child)
            limits.SYMMETRY.check(abs(kind))
            limits.MAPS.check(limits.MAPS.most - budget + len(weighted) + abs(kind))
            weighted += [(scaling(-1.0, 1.0), 1.0)] * (kind < 0)
            weighted += [(rotation(math.tau * k / abs(kind)), 1.0) for k in range(1, abs(int(kind)))]
    if not any(child.tag == "xform" for child in flame.children):
        raise CodoError(f"the flame {brief(name)} has no maps", flame.span)
    if final.stretches[1] <= 1e-12 * final.ratio:
        raise _not_affine(name, "has a final transform that flattens the picture", flame)
    undo = final.inverse()
    rows = [(*_flipped(m if final == IDENTITY else undo.then(m).then(final)), weight) for m, weight in weighted]
    if not all(math.isfinite(number) for row in rows for number in row):
        raise CodoError(f"overflow: the numbers of {brief(name)} are too large", flame.span)
    cautions = [f"the camera's {each} is not applied" for each in _CAMERA if flame.number(each, 0) % 360]
    if 0 < sum(not weight for _, weight in weighted) < len(weighted):
        cautions.append("a map of weight 0 is kept in the attractor, though flam3 never applies it")
    return entry_of_rows(name, flame.span, rows, cautions)


def _map(name: str, xform: Element) -> Affine:
    variations = {
        attribute: xform.number(attribute, 0)
        for attribute, text in xform.attributes.items()
        if attribute not in _NOT_VARIATIONS
        and not _SETTING.fullmatch(attribute)
        and (attribute in _LINEAR or read_number(text) is not None)
    }
    numbered = dict(enumerate(xform.numbers("var")))
    if "var1" in xform.attributes:
        numbered = {int(xform.number("var1", 0)): 1.0}
    variations |= {_NUMBERED[k] if 0 <= k < len(_NUMBERED) else f"number {k}": amount for k, amount in numbered.items()}
    if others := [each for each, amount in variations.items() if amount and each not in _LINEAR]:
        raise _not_affine(name, f"uses the variation{'s' * (len(others) > 1)} {brief(', '.join(others), 80)}", xform)
    if not variations:
        raise CodoError("this map names no variation", xform.span, hint='an affine one has linear="1"')
    if any(weight != 1 for weight in xform.numbers("chaos")):
        raise _not_affine(name, "has chaos (xaos) weights, so each map depends on the one before", xform)
    if xform.attributes.get("plotmode", "").lower() == "off" or xform.number("opacity", 1) <= 0:
        raise _not_affine(name, "has a hidden map (plotmode off, or opacity 0)", xform)
    amount = sum(variations.get(each, 0.0) for each in _LINEAR)
    post = _coefficients(xform, "post") if "post" in xform.attributes else IDENTITY
    return _coefficients(xform, "coefs").then(scaling(amount, amount)).then(post)


def _coefficients(xform: Element, name: str) -> Affine:
    a, c, b, d, e, f = xform.numbers(name, 6)
    return Affine(a, b, c, d, e, f)


def _flipped(m: Affine) -> Affine:
    return Affine(m.a, 0.0 - m.b, 0.0 - m.c, m.d, m.e, 0.0 - m.f)


def _not_affine(name: str, reason: str, element: Element) -> CodoError:
    return CodoError(f"the flame {brief(name)} {reason}: it is not an affine IFS", element.span)


def _flame_text(name: str, system: IFS) -> str:
    from xml.sax.saxutils import quoteattr

    try:
        frame = frame_of(Picture(attractor_shown(system)), Framing())
        x, y, zoom = map(exact_text, (frame.centre.x, -frame.centre.y, frame.zoom))
        camera = f'size="{frame.width} {frame.height}" center="{x} {y}" scale="{zoom}"'
    except CodoError:  # the maps are worth keeping even where there is nothing to frame
        camera = 'size="1024 1024" center="0 0" scale="100"'
    look = 'quality="50" oversample="2" filter="0.5" background="0 0 0" brightness="4" gamma="3" estimator_radius="0"'
    lines = [f"<flame name={quoteattr(''.join(filter(str.isprintable, name)))} {camera} {look}>"]
    for index, (each, weight) in enumerate(
        zip(system.maps, system.weights or system.probabilities.tolist(), strict=True)
    ):
        a, b, c, d, e, f = map(exact_text, _flipped(each))
        colour = index / max(len(system.maps) - 1, 1)
        lines.append(
            f'  <xform weight="{exact_text(weight)}" color="{colour:.3g}" linear="1" coefs="{a} {c} {b} {d} {e} {f}"/>'
        )
    palette = "".join(colour.hex[1:] for colour in gradient(_PALETTE, 256))
    lines += [
        '  <palette count="256" format="RGB">',
        *(f"    {palette[k : k + 48]}" for k in range(0, len(palette), 48)),
    ]
    return "\n".join([*lines, "  </palette>", "</flame>\n"])
