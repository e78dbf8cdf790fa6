"""Small chaos games in numpy, many walkers at once. They size up a system before any kernel is loaded."""

import numpy as np

from codo.geometry.affine import apply_rows, compose_rows, stretches_of
from codo.geometry.points import Floats
from codo.geometry.system import IFS

LEAST_CHANCE = 1e-3


def chances(system: IFS) -> Floats:
    """The probabilities for a game that must show the whole attractor: a map of weight zero still gets a turn."""
    raised = np.where(system.probabilities > 0, system.probabilities, LEAST_CHANCE / len(system.maps))
    return raised / float(raised.sum())


def growth_rate(system: IFS) -> float:
    """The logarithm of the factor by which a step of the game stretches distances, in the long run."""
    walkers, steps = 512, 600
    choices = np.random.default_rng(0).choice(len(system.maps), (steps, walkers), p=chances(system))
    linear = system.rows * (1, 1, 1, 1, 0, 0)
    products, total = linear[choices[0]], 0.0
    with np.errstate(all="ignore"):
        for step in range(1, steps):
            products = compose_rows(products, linear[choices[step]])
            ratios = stretches_of(products)[0]
            if not ratios.all():
                return -np.inf
            products /= ratios[:, None]
            total += float(np.log(ratios).mean()) if step >= steps // 3 else 0.0
    return total / (steps - steps // 3) if np.isfinite(total) else np.inf


def walk(system: IFS, starts: Floats, count: int, *, skipped: int, seed: int = 0) -> Floats:
    """About `count` points of the game, after each walker's first `skipped` steps."""
    random = np.random.default_rng(seed % 2**63)
    walkers = min(count, 2048)
    edges = np.cumsum(chances(system))[:-1]
    points = starts[random.integers(len(starts), size=walkers)]
    visited = []
    with np.errstate(all="ignore"):
        for step in range(skipped + -(-count // walkers)):
            points = apply_rows(system.rows[np.searchsorted(edges, random.random(walkers))], points)
            if step >= skipped:
                visited.append(points)
    every = np.concatenate(visited)[:count]
    return every[np.isfinite(every).all(axis=1)]
