"""Tells whether two pictures are built alike, to the last digit, without drawing them."""

import dataclasses
import hashlib

import numpy as np

from codo.geometry.picture import Picture
from codo.geometry.shapes import Shape, folded
from codo.geometry.system import IFS


def fingerprint(picture: Picture | None) -> object:
    """Equal for pictures that differ only in where their programs made them."""
    return picture and (_digest(picture.shape), picture.canvas._replace(place=None))


@folded
def _digest(shape: Shape) -> bytes:
    fields = [getattr(shape, each.name) for each in dataclasses.fields(shape) if each.name != "place"]  # type: ignore[arg-type]
    facts = [type(shape).__name__, *map(_digest, shape.parts), *map(_fact, fields)]
    return hashlib.sha256(repr(facts).encode(errors="backslashreplace")).digest()


def _fact(field: object) -> object:
    """A field without the shapes in it, which count among the parts."""
    if isinstance(field, IFS):
        return field.rows.tobytes(), field.weights
    if isinstance(field, np.ndarray):
        return field.tobytes()
    holds_shapes = isinstance(field[0] if isinstance(field, tuple) and field else field, Shape)
    return None if holds_shapes else field
