"""The Hausdorff distance between two shapes, and the collage theorem's bound."""

import math
from typing import NamedTuple

import numpy as np

from codo.analysis.budget import Budget, Charge, free
from codo.analysis.contracting import require_contraction
from codo.analysis.samples import Sample, sample, side_of
from codo.analysis.trees import cloud_distance
from codo.geometry.shapes import Shape, one_round
from codo.geometry.system import IFS
from codo.support.errors import CodoError

_TRIAL, _FEWEST, _MOST = 128, 1800, 8000  # cells along a side
_POINTS = 300_000  # a sparse shape gets a finer grid, up to about this many points


class Distance(NamedTuple):
    """The truth is within `error` of `value`."""

    value: float
    error: float


def hausdorff(first: Shape, second: Shape, charge: Charge = free) -> Distance:
    budget = Budget(charge)
    one = _sampled(first, budget)
    if first is second:
        return Distance(0.0, 0.0)
    other = _sampled(second, budget)
    return Distance(cloud_distance(one.points, other.points, budget), max(one.gap, other.gap))


def collage(system: IFS, shape: Shape, charge: Charge = free) -> float:
    """The error of measuring is added, so that the bound is one."""
    contraction = require_contraction(system, "the collage theorem gives no bound")
    distance = hausdorff(shape, one_round(shape, system), charge)
    return (distance.value + distance.error) * contraction.factor / (1 - contraction.rate)


def _sampled(shape: Shape, budget: Budget) -> Sample:
    lacks = "there is no distance to it"
    side = side_of(shape, lacks)
    few, more = (len(sample(shape, side / cells, budget).points) for cells in (_TRIAL, 2 * _TRIAL))
    growth = max(math.log2(max(more, 1) / max(few, 1)), 0.5)
    cells = float(np.clip(2 * _TRIAL * (_POINTS / max(more, 1)) ** (1 / growth), _FEWEST, _MOST))
    found = sample(shape, side / cells, budget)
    if not len(found.points):
        raise CodoError(f"this shape is empty, so {lacks}")
    return found
