"""A contracting system in coordinates where its attractor has size 1, ready for searches through its pieces."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from codo.analysis.budget import Budget
from codo.analysis.convex import NOTHING, convex_hull, size_of
from codo.analysis.dynamics import Contraction, attractor_of, dynamics_of, reduced_rows
from codo.analysis.hulls import hull_points
from codo.analysis.outline import Outline, outline_of
from codo.analysis.symmetry import restored, symmetry_of
from codo.geometry.affine import Affine, apply_rows, as_maps
from codo.geometry.points import Floats
from codo.geometry.system import IFS
from codo.support.errors import CodoError

if TYPE_CHECKING:
    from codo.analysis.parts import Parts

TOLERANCE = 1e-9  # pieces this near, as a share of the attractor's size, touch
_BLUR = 0.1  # an attractor that rounding may have moved by this share of its size is a point


class Pieces(NamedTuple):
    """The attractor is the union of its images under `rows`, and of the `parts` of the condensation set.

    `centre` and `size` are the attractor's in the plane. `noise` is how far rounding may have moved a point here.
    """

    rows: Floats
    outline: Outline
    parts: Parts | None
    centre: Floats
    size: float
    noise: float

    @property
    def tolerance(self) -> float:
        return max(TOLERANCE, 8 * self.noise, 4 * self.parts.error if self.parts else 0.0)


def pieces_of(system: IFS, contraction: Contraction, budget: Budget) -> Pieces | None:
    """None where the attractor is a single point. Rotations and mirrors are folded into the other maps."""
    if "pieces" not in system.memo:
        system.memo["pieces"] = _pieces(restored(system), contraction, budget)
    pieces: Pieces | None = system.memo["pieces"]
    return pieces


def _pieces(system: IFS, contraction: Contraction, budget: Budget) -> Pieces | None:
    hull = hull_points(attractor_of(system))
    if not len(hull):
        raise CodoError("the attractor of this IFS is empty")
    budget.spend(8000 + len(hull) * (300 + len(system.maps)))
    size, centre = size_of(hull), hull.min(axis=0) / 2 + hull.max(axis=0) / 2
    blur = 2 * sys.float_info.epsilon * float(np.abs(hull).max()) * min(contraction.factor, 10) / (1 - contraction.rate)
    if size * _BLUR <= max(blur, 1e-300):
        return None
    frame = Affine(1 / size, 0.0, 0.0, 1 / size, *(-centre / size).tolist())
    rows = reduced_rows(system)
    rows[:, 4:] = (apply_rows(rows, centre) - centre) / size
    parts, extra = None, NOTHING
    if system.condensation and len(hull_points(system.condensation)):
        from codo.analysis.parts import parts_of

        turns = dict.fromkeys(turn.map for turn in symmetry_of(system).turns)
        parts = parts_of(system.condensation, [turn.then(frame) for turn in turns], budget)
        extra = parts.hull if parts else NOTHING
    corners = convex_hull(dynamics_of(IFS(as_maps(rows)), extra).hull)
    if len(corners) < 2:
        return None
    return Pieces(rows, outline_of(corners, rows, contraction, extra), parts, centre, size, blur / size)
