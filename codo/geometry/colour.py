"""Colours, as sRGB channels and an opacity from 0 to 1."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from codo.support.errors import CodoError, brief, did_you_mean


class Colour(NamedTuple):
    red: float
    green: float
    blue: float
    alpha: float = 1.0

    def mix(self, other: Colour, t: float) -> Colour:
        return Colour(*(mine + (theirs - mine) * t for mine, theirs in zip(self, other, strict=True)))

    @property
    def hex(self) -> str:
        """`#rrggbb`, without the opacity."""
        return "#" + "".join(f"{round(channel * 255):02x}" for channel in self[:3])


BLACK = Colour(0.0, 0.0, 0.0)
WHITE = Colour(1.0, 1.0, 1.0)
CLEAR = Colour(0.0, 0.0, 0.0, 0.0)


def colour_names() -> list[str]:
    from PIL import ImageColor

    return sorted(ImageColor.colormap)


@lru_cache(maxsize=1024)
def parse_colour(text: str) -> Colour:
    name = text.strip().lower().replace(" ", "")
    if name in ("none", "transparent"):
        return CLEAR
    if not re.fullmatch(r"#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})", name) and name not in colour_names():
        forms = (
            'a colour is a CSS name such as "teal", "#rgb", "#rrggbb", "#rrggbbaa", RGB(r, g, b) or HSL(angle, s, l)'
        )
        raise CodoError(f'"{brief(text)}" is not a colour', hint=did_you_mean(name, colour_names()) or forms)
    from PIL import ImageColor

    return Colour(*(channel / 255 for channel in ImageColor.getrgb(name)))


def gradient(stops: Sequence[Colour], count: int) -> list[Colour]:
    """`count` colours that run evenly through the stops."""
    colours = []
    for index in range(count):
        place = index / max(count - 1, 1) * (len(stops) - 1)
        below = int(place)
        colours.append(stops[below].mix(stops[min(below + 1, len(stops) - 1)], place - below))
    return colours
