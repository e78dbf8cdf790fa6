"""The Python API. `codo/__init__.py` gives out these names, and they must keep working."""

from __future__ import annotations

import math
import operator
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
from PIL.Image import Image

from codo.formats import pictures
from codo.frontends import inputs
from codo.geometry.affine import Affine
from codo.geometry.colour import Colour
from codo.geometry.picture import Box, Picture
from codo.geometry.points import Floats, Point, Vector
from codo.geometry.system import IFS
from codo.language.scope import Function
from codo.language.session import Session
from codo.language.values import List, Value, code_of
from codo.render.frame import Framing, frame_of
from codo.render.raster import rasterize
from codo.support.errors import CodoError, Diagnostic
from codo.support.files import read_source
from codo.support.source import Source
from codo.support.work import Work
from codo.syntax.tokens import plain_name

__all__ = ["CodoError", "Result", "run", "run_file"]


def run(source: str, *, params: Mapping[str, float] | None = None, seed: int = 0) -> Result:
    """Run the text of a program. `params` set its `param`s, and `seed` seeds `Random` and `Chaos`.

    Paths in the program are relative to the current folder. Any fault in it raises `CodoError`.
    """
    if not isinstance(source, str):
        raise TypeError("run takes the text of a program; run_file takes a path")
    with _working():
        return Result(Source.of(source, "<string>"), params or {}, seed, None)


def run_file(
    path: str | os.PathLike[str],
    *,
    params: Mapping[str, float] | None = None,
    seed: int = 0,
    entry: str | int | None = None,
) -> Result:
    """Run a program, a bundled example or a data file, as `codo run` does. `entry` chooses from a data file."""
    with _working():
        return Result(read_source(inputs.find(os.fspath(path))), params or {}, seed, entry)


class Result:
    """What a program printed, named and displayed. `run` and `run_file` make one."""

    def __init__(self, source: Source, params: Mapping[str, float], seed: int, entry: str | int | None) -> None:
        settings = {plain_name(name): _number(name, value) for name, value in params.items()}
        self._lines: list[str] = []
        self._session = Session(settings=settings, seed=operator.index(seed), on_print=self._lines.append)
        self._text = inputs.run(self._session, source, entry)

    @property
    def output(self) -> str:
        """What the program printed, with a line end after each line."""
        return "".join(line + "\n" for line in self._lines)

    @property
    def values(self) -> Mapping[str, Any]:
        """The program's names, but for its functions, with their values.

        A number is a float, a list is a list, and a colour is a tuple of red, green, blue and opacity. A point or a
        vector is an array of shape (2,). A map is a (3, 3) array that acts on the column (x, y, 1), and an IFS is the
        (n, 3, 3) array of its maps. A shape or a turtle step is its CODO text.
        """
        return _Values({name: value for name, value in self._session.names.items() if not isinstance(value, Function)})

    def image(
        self, *, size: int | tuple[int, int] | None = None, scale: float = 1.0, view: Sequence[float] | None = None
    ) -> Image:
        """The picture, in RGB, or in RGBA where its background is not opaque.

        `size` is the longer side, or the width and the height. `scale` multiplies the size, the widths of lines and
        the labels. `view` is the rectangle (x0, y0, x1, y1) to show.
        """
        picture, framing = self._picture(), _framing(size, scale, view)
        with _working():
            return pictures.as_image(rasterize(picture.shape, frame_of(picture, framing)))

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        size: int | tuple[int, int] | None = None,
        scale: float = 1.0,
        view: Sequence[float] | None = None,
    ) -> None:
        """Write the picture in the format that the extension names. The options are those of `image`."""
        picture, framing = self._picture(), _framing(size, scale, view)
        with _working():
            pictures.save(
                picture, Path(path), framing, inputs.provenance(self._session, self._text), self._session.files
            )

    def __repr__(self) -> str:
        return f"<codo.Result: {len(self.values)} values, {'a' if self._session.machine.displayed else 'no'} picture>"

    def _picture(self) -> Picture:
        if picture := self._session.picture:
            return picture
        raise CodoError("the program displays nothing", hint="add a line such as Display(Poly(5))")


class _Values(Mapping[str, Any]):
    """Converts a value when it is read, since lists and shapes are lazy and may be vast."""

    def __init__(self, values: dict[str, Value]) -> None:
        self._values = values

    def __getitem__(self, name: str) -> Any:
        return _converted(self._values[name])

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"<values of {', '.join(self._values) or 'no names'}>"


def _converted(root: Value) -> Any:
    """Lists may be shared, and nested thousands deep, so each is filled once and not by recursion."""
    lists: dict[List, list[Any]] = {}
    unfilled: list[List] = []

    def convert(value: Value) -> Any:
        match value:
            case List():
                if value not in lists:
                    unfilled.append(value)
                return lists.setdefault(value, [])
            case Point() | Vector():
                return np.array((value.x, value.y))
            case Affine():
                return _matrices([value])[0]
            case IFS():
                return _matrices(value.maps)
            case Colour():
                return tuple(value)
        return value if isinstance(value, float | bool | str) else code_of(value)

    result = convert(root)
    for each in unfilled:
        lists[each] += map(convert, each.items)
    return result


def _matrices(maps: Sequence[Affine]) -> Floats:
    return np.array([(m.a, m.b, m.e, m.c, m.d, m.f, 0, 0, 1) for m in maps], np.float64).reshape(-1, 3, 3)


def _number(name: str, value: object) -> float:
    with suppress(OverflowError):
        if isinstance(value, Real) and math.isfinite(value):
            return float(value)
    raise CodoError(f"{name} takes a finite number, not {value!r}")


def _framing(size: Any, scale: float, view: Sequence[float] | None) -> Framing:
    if size is not None:
        is_pair = isinstance(size, tuple | list) and len(size) == 2
        if not all(isinstance(side, Integral) and 1 <= int(side) < 1e18 for side in (size if is_pair else [size])):
            raise CodoError(f"size is the longer side in pixels, or (width, height), not {size!r}")
        size = (int(size[0]), int(size[1])) if is_pair else int(size)
    if not 0 < _number("scale", scale) < 1e6:
        raise CodoError(f"scale is a positive factor, not {scale!r}")
    return Framing(size, float(scale), None if view is None else _box(view))


def _box(view: Sequence[float]) -> Box:
    if len(view) != 4:
        raise CodoError(f"view is two corners, (x0, y0, x1, y1), not {view!r}")
    x0, y0, x1, y1 = (_number("view", each) for each in view)
    if x0 == x1 or y0 == y1:
        raise CodoError("the view has no area, or is too small for double precision: its corners must differ")
    return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


@contextmanager
def _working() -> Iterator[None]:
    """A job whose warnings become Python's. They wait for its end, because a filter may turn them into errors."""
    said: list[Diagnostic] = []
    with Work(on_diagnostic=said.append):
        yield
    for diagnostic in said:
        if diagnostic.severity == "warning":
            warnings.warn(str(diagnostic), stacklevel=4)
