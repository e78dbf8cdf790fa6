"""What a system does in the long run: whether it has an attractor, and where."""

import math
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from codo.analysis import walkers
from codo.analysis.convex import MOST_CORNERS, NOTHING, area_of, convex_hull, distance_outside, images, size_of
from codo.analysis.symmetry import ROUNDING, restored, symmetry_of
from codo.geometry.affine import Affine, apply_rows, as_rows, compose_rows, stretches_of
from codo.geometry.notation import number_text
from codo.geometry.points import Floats
from codo.geometry.shapes import Attractor, Colouring
from codo.geometry.system import IFS
from codo.support.errors import CodoError
from codo.support.source import Span

_NAMED = 4
SEEN_SHARE = 0.6
NO_GROWTH = 1e-3  # a measured growth rate this near zero is zero


class Fate(Enum):
    CONTRACTS = auto()  # long compositions shrink to points, once rotations and mirrors are taken out
    BOUNDED = auto()  # some never shrink, but the game stays in bounds
    UNBOUNDED = auto()  # the game contracts on average, and strays ever further ever more rarely


class Contraction(NamedTuple):
    """A composition of n maps stretches by at most factor·rate^n."""

    rate: float
    factor: float = 1.0

    def steps_to(self, ratio: float) -> int:
        """How many maps it takes to be sure of shrinking by `ratio`."""
        if self.rate == 0:
            return 1
        return max(1, math.ceil(math.log(max(ratio / self.factor, 1e-320)) / math.log(self.rate)))


class Dynamics(NamedTuple):
    """`hull` is that of the attractor, or of its bulk. `seeds` are points of the attractor to start a game from."""

    fate: Fate
    hull: Floats
    seeds: Floats
    caution: str = ""


def attractor_of(system: IFS) -> Attractor:
    """The attractor of the theory, in which weights play no part."""
    return Attractor(system=restored(system))


def attractor_shown(system: IFS, place: Span | None = None, colouring: Colouring | None = None) -> Attractor:
    """What a program means by the attractor: see `as_played`."""
    return Attractor(system=restored(system), colouring=colouring, place=place, as_played=True)


def reduced_rows(system: IFS) -> Floats:
    """Maps with the same attractor and no rotation or mirror among them: each other map, then each symmetry."""
    symmetry = symmetry_of(system)
    group = as_rows(dict.fromkeys(turn.map for turn in symmetry.turns))
    return compose_rows(system.rows[list(symmetry.others)][None], group[:, None]).reshape(-1, 6)


def contraction_of(system: IFS) -> Contraction | None:
    """How fast compositions of the reduced maps shrink, or None if some never do."""
    if system.ratio < 1 - 1e-12:
        return Contraction(system.ratio)
    if "contraction" not in system.memo:
        linear = np.unique(reduced_rows(system) * (1, 1, 1, 1, 0, 0), axis=0)
        with np.errstate(all="ignore"):
            found = [each for bar in (0.5, 1 - 1e-9) if (each := _eventual_contraction(linear, bar))]
        system.memo["contraction"] = min(found, default=None)
    contraction: Contraction | None = system.memo["contraction"]
    return contraction


def dynamics_of(system: IFS, condensation: Floats = NOTHING) -> Dynamics:
    """`condensation` is the hull of the system's condensation set. Raises if the game diverges."""
    if (entry := ("dynamics", len(condensation) > 0)) not in system.memo:
        system.memo[entry] = _classify(system, condensation)
    dynamics: Dynamics = system.memo[entry]
    return dynamics


def as_played(system: IFS, dynamics: Dynamics) -> Dynamics:
    """Where a map does not contract, the attractor is what a long chaos game shows.

    That is nearly always the whole set. But a long run of one rotation or stretch can lead far beyond all that a game
    ever sees, and then the set is treated as if it were unbounded.
    """
    stretches = system.ratio > 1 + ROUNDING
    if system.ratio < 1 - 1e-9 or dynamics.caution or not (system.weights or stretches):
        return dynamics
    if system.condensation or not system.probabilities.all():
        return dynamics
    if "as played" not in system.memo:
        system.memo["as played"] = _seen_by_game(system, dynamics) or dynamics
    played: Dynamics = system.memo["as played"]
    return played


def _seen_by_game(system: IFS, dynamics: Dynamics) -> Dynamics | None:
    """None if the game covers most of the set, or moves too slowly for a short one to tell."""
    if walkers.growth_rate(system) > -20 * NO_GROWTH:
        return None
    visited = walkers.walk(system, dynamics.seeds, 400_000, skipped=200)
    seen, whole = (hull / (size_of(dynamics.hull) or 1.0) for hull in (convex_hull(visited), dynamics.hull))
    measure = area_of if area_of(whole) > 1e-6 else size_of
    if measure(seen) >= SEEN_SHARE * measure(whole):
        return None
    faults = faults_of(each.ratio for each in system.maps)
    caution = f"the chaos game all but never reaches much of this set, because {faults}; only its bulk is shown"
    return Dynamics(Fate.UNBOUNDED, convex_hull(_bulk(visited)), dynamics.seeds, caution)


def fills_hull(system: IFS, hull: Floats) -> bool:
    """Whether the hull's images cover it. The attractor is then the whole polygon."""
    if not 3 <= len(hull) <= 64 or sum(abs(each.det) for each in system.maps) < 1 - 1e-9:
        return False
    rows = reduced_rows(system)
    if len(rows) > 500:
        return False
    import shapely

    size = size_of(hull)
    pieces = shapely.convex_hull(shapely.multipoints((apply_rows(rows[:, None], hull) - hull[0]) / size))
    cover = shapely.union_all(shapely.buffer(pieces, 1e-12, join_style="mitre"))
    return bool(cover.covers(shapely.Polygon((hull - hull[0]) / size)))


def slow_powers(rows: Floats, exponents: tuple[int, ...]) -> list[tuple[Affine, int]]:
    """Powers of the maps that contract slowly or not at all. They add nothing to the attractor, but reach it sooner."""
    ratios = stretches_of(rows)[0]
    slowest = [Affine(*rows[k].tolist()) for k in np.argsort(-ratios, kind="stable")[:16] if ratios[k] > 0.93]
    powers = [(each.power(n), n) for each in slowest for n in exponents]
    return [(power, n) for power, n in powers if power.is_finite and power.ratio > 0.01]


def _eventual_contraction(linear: Floats, bar: float) -> Contraction | None:
    """Lengthen each composition until its ratio is under `bar`. Every long one is then a chain of those."""
    products, rate, worst, spent = linear, 0.0, 1.0, 0
    for length in range(1, 400):
        ratios = stretches_of(products)[0]
        done = ratios < bar
        rate = max(rate, float(ratios[done].max(initial=0.0)) ** (1 / length))
        worst = max(worst, float(ratios.max(initial=0.0)))
        if done.all():
            return Contraction(rate, worst / rate ** (length - 1) if rate else 1.0)
        products = np.unique(products[~done].round(13), axis=0)
        spent += len(products) * len(linear)
        if spent > 100_000 or not _spectral_radii(products).max() < 1 - 1e-9:
            break
        products = compose_rows(products[:, None], linear[None]).reshape(-1, 6)
    return None


def _spectral_radii(rows: Floats) -> Floats:
    a, b, c, d = rows[:, :4].T
    half, root = (a + d) / 2, np.sqrt(((a - d) / 2) ** 2 + b * c + 0j)
    radii: Floats = np.maximum(np.abs(half + root), np.abs(half - root))
    return radii


def _fixed_points(rows: Floats) -> Floats:
    """Of the maps that draw every point to theirs. Those lie on the attractor."""
    with np.errstate(all="ignore"):
        a, b, c, d, e, f = rows[_spectral_radii(rows) < 1 - 1e-9].T
        det = (1 - a) * (1 - d) - b * c
        return np.stack((((1 - d) * e + b * f) / det, ((1 - a) * f + c * e) / det), axis=1)


def _classify(system: IFS, condensation: Floats) -> Dynamics:
    seeds = _fixed_points(system.rows)
    starts = np.concatenate((seeds, condensation))
    if not system.maps:
        return Dynamics(Fate.CONTRACTS, condensation, seeds)
    if len(starts) and contraction_of(system):
        group = as_rows(turn.map for turn in symmetry_of(system).turns)
        return Dynamics(Fate.CONTRACTS, _closure(reduced_rows(system), images(group, starts), 1e-13)[0], seeds)
    growth = walkers.growth_rate(system)
    if growth > NO_GROWTH:
        raise _divergence(system)
    settling = int(min(40 / max(-growth, 1e-9), 3000)) + 50
    caution = ""
    if not len(starts):
        starts = seeds = np.zeros((1, 2))
        if growth < -NO_GROWTH:
            starts = seeds = walkers.walk(system, starts, 16, skipped=10 * settling)
        else:
            caution = "these maps do not contract, so the picture depends on the starting point: this is the origin's"
    hull, bounded = _closure(system.rows, starts, 1e-6) if len(starts) else (NOTHING, False)
    if bounded:
        return Dynamics(Fate.BOUNDED, hull, seeds, caution)
    visited = walkers.walk(system, starts, 400_000, skipped=settling) if len(starts) and growth < 0 else NOTHING
    if not len(visited) or (growth > -NO_GROWTH and not len(_fixed_points(system.rows))):
        raise _divergence(system)
    caution = (
        f"this attractor is unbounded, because {faults_of(each.ratio for each in system.maps)}; only its bulk is shown"
    )
    return Dynamics(Fate.UNBOUNDED, convex_hull(np.concatenate((_bulk(visited), condensation))), seeds, caution)


def _closure(rows: Floats, starts: Floats, tolerance: float) -> tuple[Floats, bool]:
    """The hull of all images of `starts`, grown from the inside, and whether it stopped growing."""
    rows = np.concatenate((rows, as_rows(power for power, _ in slow_powers(rows, tuple(3**k for k in range(1, 12))))))
    hull = fresh = convex_hull(starts)
    if not len(rows):
        return hull, True
    escape = 1e9 * (float(np.abs(hull).max()) + float(np.median(np.abs(rows[:, 4:]).max(axis=1))))
    shaved = 0.0
    for _ in range(600):
        candidates = images(rows, fresh)
        if not np.abs(candidates).max() <= escape and stretches_of(rows)[0].max() > 1:
            break
        if not np.isfinite(candidates).all():
            return convex_hull(candidates), False
        candidates = convex_hull(candidates) if len(candidates) > 8 * MOST_CORNERS else candidates
        slack = max(tolerance * size_of(hull), 2 * shaved) + 1e-15 * np.abs(hull).max()
        outside = candidates[distance_outside(hull, candidates) > slack]
        hull = convex_hull(known := np.concatenate((hull, outside)))
        if len(hull) > MOST_CORNERS // 2:  # too round to keep every corner, so growth below what is lost is none
            shaved = max(shaved, float(distance_outside(hull, known).max()))
        fresh = hull[np.isin(hull @ (1, 1j), outside @ (1, 1j))]
        if not len(fresh):
            return hull, True
    return hull, False


def _bulk(points: Floats) -> Floats:
    """All but the rarest points, and no more than half again as far out as the middle 98%."""
    low, high = np.quantile(points, (0.01, 0.99), axis=0)
    room = float((high - low).max()) / 4
    least, most = np.quantile(points, (1e-4, 1 - 1e-4), axis=0)
    inside: Floats = points[
        ((points >= np.maximum(least, low - room)) & (points <= np.minimum(most, high + room))).all(1)
    ]
    return inside


def faults_of(ratios: Iterable[float]) -> str:
    """Names the maps that do not contract."""
    faults = [(index, ratio) for index, ratio in enumerate(ratios, 1) if not ratio < 1 - 1e-12]
    named = ", ".join(f"map {index} has ratio {number_text(ratio, 7)}" for index, ratio in faults[:_NAMED])
    return named + (f", and {len(faults) - _NAMED} more do not contract" if len(faults) > _NAMED else "")


def _divergence(system: IFS) -> CodoError:
    return CodoError(
        f"this IFS has no attractor, since its chaos game diverges: {faults_of(each.ratio for each in system.maps)}",
        hint="a map contracts when its ratio is below 1; Iterate(F, X, n) draws a level of any maps",
    )
