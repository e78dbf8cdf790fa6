"""What the page needs to draw an IFS over the picture, and to play its chaos game."""

from typing import Any

import numpy as np

from codo.analysis.convex import convex_hull, distance_outside, images, size_of
from codo.analysis.dynamics import attractor_of
from codo.analysis.hulls import hull_points
from codo.analysis.symmetry import as_written
from codo.analysis.words import map_in_words
from codo.geometry import shapes
from codo.geometry.affine import IDENTITY, Affine
from codo.geometry.points import Floats
from codo.geometry.shapes import Shape
from codo.geometry.system import IFS
from codo.support.errors import CodoError

MOST_MAPS = 1000
THIN = 0.06  # of its length: a frame is at least this wide, so that its images can be told apart
_UNIT_SQUARE = np.array([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])


def describe(system: IFS, picture: Shape) -> dict[str, Any]:
    """`frame` is a rectangle round the attractor. `outline` is a convex polygon round it, and `nests` tells whether
    that holds its own images. `placement` takes the system's plane to where the picture shows it."""
    if len(system.maps) > MOST_MAPS:
        raise CodoError(f"this IFS has {len(system.maps):,} maps, and the viewer shows up to {MOST_MAPS:,}")
    attractor = attractor_of(system)
    shown, placement = _place_of(system, picture)
    try:
        points = hull_points(attractor)
    except CodoError:  # with no attractor, the maps can still be seen at work on what the picture starts from
        points = hull_points(shown.base) if isinstance(shown, shapes.Iterated) else _UNIT_SQUARE
    hull = convex_hull(points if len(points) else _UNIT_SQUARE)
    frame, rows = _frame(hull), attractor.system.rows
    outline = frame if len(hull) < 3 and _nests(rows, frame) else hull
    chances = system.probabilities.tolist() if system.maps else []
    return {
        "maps": [
            {"matrix": each, "words": map_in_words(written), "chance": chance}
            for each, written, chance in zip(attractor.system.maps, system.maps, chances, strict=True)
        ],
        "frame": frame.tolist(),
        "outline": outline.tolist(),
        "nests": _nests(rows, outline),
        "placement": placement,
    }


def _frame(hull: Floats) -> Floats:
    """The corners, counter-clockwise from the lower left."""
    low, high = hull.min(axis=0), hull.max(axis=0)
    sides = np.maximum(high - low, THIN * float((high - low).max()) or 1.0)
    corners: Floats = low / 2 + high / 2 + (_UNIT_SQUARE - 0.5) * sides
    return corners


def _nests(rows: Floats, polygon: Floats) -> bool:
    return bool((distance_outside(polygon, images(rows, polygon)) <= 1e-3 * size_of(polygon)).all())


def _place_of(system: IFS, picture: Shape) -> tuple[Shape | None, Affine]:
    """The shape that shows the system best (its limit, else its highest level), and the map that places that."""
    found: list[tuple[shapes.Fractal, Affine]] = []
    waiting, seen = [(picture, IDENTITY)], set()
    while waiting:
        shape, by = waiting.pop()
        if shape in seen:
            continue
        seen.add(shape)
        if not isinstance(shape, shapes.Fractal):
            waiting += [(part, step.then(by)) for part, step in reversed(shapes.unfold(shape))]
        elif as_written(shape.system).maps == system.maps and by.is_finite:
            found.append((shape, by))
    return max(found, key=lambda each: getattr(each[0], "level", np.inf), default=(None, IDENTITY))
