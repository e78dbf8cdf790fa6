"""Any shape as a cloud of its own points, for measuring."""

from typing import NamedTuple

import numpy as np

from codo.analysis.bounds import bounds
from codo.analysis.budget import Budget
from codo.analysis.clouds import Sampler
from codo.analysis.dynamics import Fate
from codo.analysis.graph import Graph
from codo.analysis.hulls import has_clips, hull_points, long_run
from codo.geometry import shapes
from codo.geometry.points import Floats
from codo.geometry.shapes import Shape, folded
from codo.support.errors import CodoError, overflow


class Sample(NamedTuple):
    """No point of the shape is much further than `gap` from the `points`."""

    points: Floats
    gap: float


def side_of(shape: Shape, lacks: str) -> float:
    """The longer side of the bounds of a shape that can be measured. `lacks` ends the sentence "so …"."""
    if (box := bounds(shape, 1e-4, 500)) is None:
        raise CodoError(f"this shape is empty, so {lacks}")
    if _is_unbounded(shape):
        raise CodoError(f"this attractor is unbounded, so {lacks}")
    if not np.isfinite(side := max(box.width, box.height)):
        raise overflow()
    return side


def sample(shape: Shape, cell: float, budget: Budget) -> Sample:
    graph = Graph(shape, 1e-5)
    if graph.root is None:
        return Sample(np.empty((0, 2)), 0.0)
    node, by, _ = graph.root
    points = by.apply(Sampler(graph).cloud(node, cell / max(by.ratio, 1e-300)).points)
    budget.spend(2000 + len(points) / 4)
    if not has_clips(shape) and not _has_games(shape):
        points = np.concatenate((points, hull_points(shape)))
    return Sample(points, cell)


@folded
def _is_unbounded(shape: Shape) -> bool:
    if isinstance(shape, shapes.Attractor) and long_run(shape).fate is Fate.UNBOUNDED:
        return True
    return not isinstance(shape, shapes.Clipped) and any(map(_is_unbounded, shape.parts))


@folded
def _has_games(shape: Shape) -> bool:
    return isinstance(shape, shapes.Chaos) or any(map(_has_games, shape.parts))
