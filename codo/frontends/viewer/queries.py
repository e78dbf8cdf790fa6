"""Reads the parameters of a request. They are numbers and choices: never a path, and never text to run."""

import math
import re

from starlette.datastructures import QueryParams

from codo.geometry.picture import Box
from codo.render.frame import Framing
from codo.support import limits
from codo.support.errors import brief

MOST_PIXELS = 2**25  # an 8K screen
_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")


class Refusal(Exception):
    def __init__(self, reason: str, status: int = 400) -> None:
        super().__init__(reason)
        self.status = status


def allow_only(query: QueryParams, *names: str) -> None:
    for name in query:
        if name not in names:
            raise Refusal(f"there is no parameter called {brief(name)}; this takes {', '.join(names) or 'none'}")


def required(query: QueryParams, name: str) -> str:
    if name not in query:
        raise Refusal(f"the parameter {name} is missing")
    return query[name]


def number(text: str, what: str) -> float:
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise Refusal(f'{what} must be a finite number, not "{brief(text)}"')
    return float(text)


def ordinal(text: str, what: str, most: int) -> int:
    if not re.fullmatch("[0-9]{1,9}", text) or not 1 <= int(text) <= most:
        raise Refusal(f'{what} must be a whole number from 1 to {most}, not "{brief(text)}"')
    return int(text)


def settings(query: QueryParams) -> dict[str, float]:
    """Each `set` is NAME=NUMBER."""
    pairs = (text.partition("=") for text in query.getlist("set"))
    return {name: number(value, brief(name)) for name, _, value in pairs}


def framing(query: QueryParams) -> Framing:
    """`size`, `scale` and `view`, as `codo run` takes them."""
    across, _, up = required(query, "size").partition("x")
    width, height = (ordinal(side, "each side of size", limits.PICTURE_SIDE.most) for side in (across, up))
    scale = number(query.get("scale", "1"), "scale")
    if not 0.1 <= scale <= 10:
        raise Refusal("scale must be from 0.1 to 10")
    if width * height * scale**2 > MOST_PIXELS:
        raise Refusal(f"size passes the viewer's limit of {MOST_PIXELS:,} pixels")
    corners = [number(text, "each part of view") for text in required(query, "view").split(",")]
    if len(corners) != 4 or corners[0] > corners[2] or corners[1] > corners[3]:
        raise Refusal("view must be four numbers: left, bottom, right, top")
    return Framing((width, height), scale, Box(*corners))
