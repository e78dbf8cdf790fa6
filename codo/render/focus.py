"""Points a chaos game at a small view.

A plain game would hardly ever land there. Plotting each point through one of the pieces that meet the view gives what
a far longer game would leave in it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from codo.geometry.affine import Affine, apply_rows, as_rows, compose_rows
from codo.geometry.points import Floats
from codo.geometry.system import IFS
from codo.support.work import check_cancelled

SMALL_ENOUGH = 8  # views across
_MOST_PARTS = 2**14
_MOST_EFFORT = 2_000_000  # parts looked at; where maps hardly contract, pieces would never get small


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
    centre, reach = (hull.min(axis=0) + hull.max(axis=0)) / 2, np.ptp(hull, axis=0) * 1.5
    middle, random = np.array(size[::-1]) / 2, np.random.default_rng(0)
    most = max(_MOST_PARTS // len(chances), 1)

    def extents(views: Views) -> Floats:
        half_sides: Floats = np.abs(views.rows[:, :4].reshape(-1, 2, 2)) @ reach
        return half_sides

    def excess(views: Views) -> Floats:
        """About how many times as many of a piece's points fall outside the view as inside."""
        ratios: Floats = np.maximum(extents(views) / (SMALL_ENOUGH * middle.max()), 1).prod(axis=1)
        return ratios

    views = Views.plain(to_pixels)
    effort = _MOST_EFFORT
    while (effort := effort - 1000 - len(views.rows) * len(chances)) > 0:
        check_cancelled()
        large, shown = excess(views) > 1, views.weights / excess(views)
        if shown[large].sum() <= 1e-6 * shown[~large].sum():
            break
        finer = _split(views, np.flatnonzero(large), system, chances)
        near = (np.abs(apply_rows(finer.rows, centre) - middle) < extents(finer) + middle).all(axis=1)
        if not (views := finer.only(np.flatnonzero(near))).weights.any():
            return Views.plain(to_pixels)
        if len(views.rows) > most:  # priority sampling: those that are kept stand in for the rest
            priorities = views.weights / excess(views) / random.random(len(views.rows))
            order = np.argsort(-priorities)
            views = views._replace(weights=np.maximum(views.weights, priorities[order[most]] * excess(views)))
            views = views.only(order[:most])
        views = views._replace(weights=views.weights / views.weights.max())
    return views._replace(weights=views.weights / excess(views) + 1e-300)


def _split(views: Views, chosen: NDArray[np.intp], system: IFS, chances: Floats) -> Views:
    rest, (rows, weights, firsts) = views.only(np.setdiff1d(np.arange(len(views.rows)), chosen)), views.only(chosen)
    firsts = np.where(firsts[:, None] < 0, np.arange(len(chances)), firsts[:, None])
    return Views(
        np.concatenate((rest.rows, compose_rows(system.rows[None], rows[:, None]).reshape(-1, 6))),
        np.concatenate((rest.weights, np.outer(weights, chances).ravel())),
        np.concatenate((rest.firsts, firsts.ravel())),
    )
