"""Iterated function systems."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from codo.geometry.affine import IDENTITY, Affine, as_maps, as_rows, compose_rows, stretches_of
from codo.geometry.points import Floats
from codo.geometry.shapes import Shape, one_round
from codo.support import limits
from codo.support.errors import overflow

NEUTRAL = 1e-3  # a map whose ratio is this near 1 may be a rotation with rounded coefficients
NEUTRAL_SHARE = 0.8  # of a game's steps, for rotations and mirrors: they must act often to spread points evenly


@dataclass(frozen=True, eq=False, repr=False)
class IFS:
    """`weights` are relative, one for each map; None where the user gave none."""

    maps: tuple[Affine, ...]
    weights: tuple[float, ...] | None = None
    condensation: Shape | None = None

    @cached_property
    def memo(self) -> dict[Any, Any]:
        """Facts worked out about this system, kept for as long as it lives."""
        return {}

    @cached_property
    def rows(self) -> Floats:
        return as_rows(self.maps)

    @cached_property
    def ratio(self) -> float:
        return float(stretches_of(self.rows)[0].max(initial=0.0))

    @cached_property
    def is_similar(self) -> bool:
        return all(each.is_similarity for each in self.maps)

    @cached_property
    def probabilities(self) -> Floats:
        """The chance of each map in the chaos game."""
        weights: Floats = np.array(self.weights) if self.weights else even_weights(self.rows)
        weights = weights / float(weights.max(initial=0.0))
        return weights / float(weights.sum())

    def then(self, other: IFS) -> IFS:
        """The IFS of all compositions: one round of it is a round of this one and then a round of `other`."""
        limits.MAPS.check(len(self.maps) * len(other.maps))
        with np.errstate(all="ignore"):
            rows = compose_rows(self.rows[None], other.rows[:, None]).reshape(-1, 6)
        if not np.isfinite(rows).all():
            raise overflow()
        weighted = self.weights or other.weights
        weights = tuple(np.outer(other.probabilities, self.probabilities).ravel().tolist()) if weighted else None
        condensation = one_round(self.condensation, other) if self.condensation else other.condensation
        return IFS(as_maps(rows), weights, condensation)

    def power(self, n: int) -> IFS:
        limits.MAPS.check(len(self.maps) ** min(n, 64))
        if n <= 1:
            return self if n else IFS((IDENTITY,))
        half = self.power(n // 2)
        return half.then(half).then(self) if n % 2 else half.then(half)


def even_weights(rows: Floats) -> Floats:
    """Weights with which the chaos game covers the attractor evenly: r^D for similarities."""
    most, least = stretches_of(rows)
    neutral = (np.abs(most - 1) < NEUTRAL * 0.75) & (np.abs(least - 1) < NEUTRAL * 0.75)
    if neutral.all() or (most[~neutral] > 2).any():
        return np.ones(len(rows))
    if neutral.any():
        weights = np.full(len(rows), NEUTRAL_SHARE / neutral.sum())
        rest = even_weights(rows[~neutral])
        weights[~neutral] = (1 - NEUTRAL_SHARE) * rest / rest.sum()
        return weights
    if (most >= 1).any():
        least = np.minimum(least, 0.9)
        most = np.minimum(most, 0.9)
    most = np.maximum(most, 1e-9)  # a map onto a point or a line must still get its turn
    least = np.maximum(least, most / 50)

    def size(s: float) -> Floats:
        return most ** min(s, 1) * least ** max(s - 1, 0) if s <= 2 else (most * least) ** (s / 2)

    return size(falling_root(lambda s: float(size(s).sum()) - 1))


def falling_root(function: Callable[[float], float]) -> float:
    """Where a decreasing function on the positive numbers reaches zero, to the last digit."""
    low, high = 0.0, 1.0
    if function(low) <= 0:
        return 0.0
    while function(high) > 0 and high < 1e18:
        low, high = high, 2 * high
    for _ in range(56):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) > 0 else (low, middle)
    return high
