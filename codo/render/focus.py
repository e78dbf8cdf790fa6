"""Points a chaos game at a small view.

A plain game would hardly ever land there. Plotting each point through one of the pieces that meet the view gives what
a far longer game would leave in it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from codo.geometry.affine import Affine, apply_rows, as_rows, compose_rows, stretches_of
from codo.geometry.points import Floats
from codo.geometry.system import IFS
from codo.support.work import check_cancelled

SMALL_ENOUGH = 8  # views across
_SPLIT_AT_ONCE = 4096
_MOST_PIECES = 4 * _SPLIT_AT_ONCE


class Views(NamedTuple):
    """Maps to pixels, how often to use each, and the first symbol of each one's address, or -1."""

    rows: Floats
    weights: Floats
    firsts: NDArray[np.int64]

    @staticmethod
    def plain(to_pixels: Affine) -> "Views":
        return Views(as_rows([to_pixels]), np.ones(1), np.full(1, -1))

    def only(self, indices: NDArray[np.intp]) -> "Views":
        return Views(self.rows[indices], self.weights[indices], self.firsts[indices])


def focused(system: IFS, chances: Floats, hull: Floats, to_pixels: Affine, size: tuple[int, int]) -> Views:
    """`hull` is that of the attractor's bulk, and `size` the height and width of the view."""
    centre, reach = hull.mean(axis=0), float(np.hypot(*np.ptp(hull, axis=0))) * 1.5
    middle, radius = np.array(size[::-1]) / 2, math.hypot(*size) / 2

    def excess(views: Views) -> Floats:
        return np.maximum(stretches_of(views.rows)[0] * reach / (SMALL_ENOUGH * radius), 1)

    views = Views.plain(to_pixels)
    for _ in range(2000):
        check_cancelled()
        large, shown = excess(views) > 1, views.weights / excess(views) ** 2
        if shown[large].sum() <= 1e-6 * shown[~large].sum():
            break
        chosen = np.flatnonzero(large)[np.argsort(-shown[large], kind="stable")[: _SPLIT_AT_ONCE // len(chances) + 1]]
        finer = _split(views, chosen, system, chances)
        distances = np.hypot(*(apply_rows(finer.rows, centre) - middle).T)
        finer = finer.only(np.flatnonzero(distances < stretches_of(finer.rows)[0] * reach + radius))
        if not finer.weights.any():
            break
        views = finer.only(np.argsort(-finer.weights / excess(finer) ** 2, kind="stable")[:_MOST_PIECES])
        views = views._replace(weights=views.weights / views.weights.max())
    return views._replace(weights=views.weights / excess(views) ** 2 + 1e-300)


def _split(views: Views, chosen: NDArray[np.intp], system: IFS, chances: Floats) -> Views:
    rest, (rows, weights, firsts) = views.only(np.setdiff1d(np.arange(len(views.rows)), chosen)), views.only(chosen)
    firsts = np.where(firsts[:, None] < 0, np.arange(len(chances)), firsts[:, None])
    return Views(
        np.concatenate((rest.rows, compose_rows(system.rows[None], rows[:, None]).reshape(-1, 6))),
        np.concatenate((rest.weights, np.outer(weights, chances).ravel())),
        np.concatenate((rest.firsts, firsts.ravel())),
    )
