"""The maps of an IFS that do not contract but repeat: rotations, mirrors and `Identity`."""

import math
from typing import NamedTuple

import numpy as np

from codo.geometry.affine import IDENTITY, Affine, rotation, scaling
from codo.geometry.points import Point
from codo.geometry.system import IFS

ROUNDING = 7.2e-4  # rounding to three digits moves a rotation's ratio and angle by at most 0.0005·√2
MOST_DIGITS = 9  # longer coefficients were computed, not typed, and mean what they say
MOST_TURNS = 2048


class Turn(NamedTuple):
    """A composition of `steps` repeating maps."""

    map: Affine
    steps: int


class Symmetry(NamedTuple):
    """An IFS split into the finite group that some of its maps generate, and the `others`, by index.

    After `period` steps the group can be back at the identity, so each of its maps can also be reached in any
    number of periods more. `turns` holds each map with the fewest steps for each remainder.
    """

    turns: tuple[Turn, ...]
    period: int
    others: tuple[int, ...]


def no_symmetry(system: IFS) -> Symmetry:
    return Symmetry((Turn(IDENTITY, 0),), 0, tuple(range(len(system.maps))))


def symmetry_of(system: IFS) -> Symmetry:
    """The period is 0 if no maps repeat, or if together they generate an endless group and none is `Identity`."""
    if "symmetry" not in system.memo:
        repeating = set() if system.ratio < 1 - 1e-9 else {each for each in system.maps if _may_repeat(each)}
        size = float(np.abs(system.rows[:, 4:]).max(initial=0.0))
        found = _generate(sorted(repeating), size) if repeating else None
        if not found and (idle := set(filter(_is_idle, repeating))):
            repeating, found = idle, _generate([IDENTITY], size)
        others = tuple(index for index, each in enumerate(system.maps) if each not in repeating)
        system.memo["symmetry"] = Symmetry(*found, others) if found else no_symmetry(system)
    symmetry: Symmetry = system.memo["symmetry"]
    return symmetry


def restored(system: IFS) -> IFS:
    """The system with each rounded rotation or mirror made exact, so that repeating it neither shrinks nor drifts."""
    if system.ratio < 1 - ROUNDING:
        return system
    if "restored" not in system.memo:
        maps = [_exact(each) for each in system.maps]
        if tuple(maps) == system.maps and not any(_is_typed(each[4:]) and _may_repeat(each) for each in maps):
            system.memo["restored"] = system
        else:
            system.memo["restored"] = IFS(_with_one_centre(maps), system.weights, system.condensation)
            system.memo["restored"].memo["as written"] = system
    result: IFS = system.memo["restored"]
    return result


def as_written(system: IFS) -> IFS:
    """Undoes `restored`."""
    written: IFS = system.memo.get("as written", system)
    return written


def _may_repeat(m: Affine) -> bool:
    """Whether the map is a rotation, a mirror or the identity, in some axes. A translation, however small, is not."""
    if abs(abs(m.det) - 1) >= 1e-9:
        return False
    if m.det < 0:
        return abs(m.a + m.d) < 1e-9
    return _is_idle(m) if m.a + m.d > 2 - 1e-12 else m.a + m.d > -2 - 1e-9


def _is_idle(m: Affine) -> bool:
    return all(abs(mine - theirs) <= 1e-14 for mine, theirs in zip(m, IDENTITY, strict=True))


def _generate(generators: list[Affine], size: float) -> tuple[tuple[Turn, ...], int] | None:
    def name(m: Affine) -> tuple[int, ...]:
        return tuple(math.floor(each * 1e7 + 0.37) for each in m[:4])

    group = {name(IDENTITY): IDENTITY}
    turns = [Turn(IDENTITY, 0)]
    reached = {(name(IDENTITY), 0)}
    period = 0
    for turn in turns:  # breadth first: the list grows as it is read
        for generator in generators:
            product, steps = generator.then(turn.map), turn.steps + 1
            if len(turns) > MOST_TURNS or product.ratio > 1e4:
                return None
            known = group.setdefault(name(product), product)
            if math.dist(known[4:], product[4:]) > 1e-10 * size:
                return None
            if known is IDENTITY and not period:
                period = steps
            if (state := (name(product), steps % period if period else steps)) not in reached:
                reached.add(state)
                turns.append(Turn(known, steps))
    return tuple(turns), period


def _is_typed(numbers: tuple[float, ...]) -> bool:
    return all(abs(each - round(each, MOST_DIGITS)) < 1e-14 for each in numbers)


def _exact(m: Affine) -> Affine:
    a, b, c, d = m[:4]
    if not _is_typed(m[:4]) or b == c == 0 or a == d == 0:  # 0 and 1 survive rounding, so Scale(.9999) means it
        return m
    if all(abs(stretch - 1) <= 1.4 * ROUNDING for stretch in m.stretches) and abs(abs(m.det) - 1) <= 2 * ROUNDING:
        if m.det > 0:
            exact = rotation(_round_angle(math.atan2(c - b, a + d)))
        else:
            exact = scaling(1, -1).then(rotation(_round_angle(math.atan2(c + b, a - d))))
        return Affine(*exact[:4], m.e, m.f)
    if abs(m.det - 1) <= 2 * ROUNDING and abs(a + d) < 1.99:  # a rotation seen in slanted axes
        half = (a + d) / 2
        spread = math.sqrt(m.det - half * half)
        angle = _round_angle(math.atan2(spread, half))
        k, cos = math.sin(angle) / spread, math.cos(angle)
        return Affine(k * (a - half) + cos, k * b, k * c, k * (d - half) + cos, m.e, m.f)
    return m


def _round_angle(angle: float) -> float:
    """The simplest fraction of a turn that rounding could have made into this angle."""
    for parts in (*range(1, 73), 360):
        nearest = round(angle / math.tau * parts) * math.tau / parts
        if abs(nearest - angle) <= ROUNDING:
            return nearest
    return angle


def _with_one_centre(maps: list[Affine]) -> tuple[Affine, ...]:
    """Rotations and mirrors that share a centre but for rounding get it exactly; else together they would drift."""
    repeating = [each for each in maps if _may_repeat(each)]
    fixed = np.array([(p.x, p.y) for each in maps if each.ratio < 1 - ROUNDING and (p := each.fixed_point())])
    if not repeating or not len(fixed) or not np.isfinite(fixed).all():
        return tuple(maps)
    left = np.array([row for m in repeating for row in ((1 - m.a, -m.b), (-m.c, 1 - m.d))])
    right = np.array([shift for m in repeating for shift in m[4:]])
    centre = fixed[0] + np.linalg.lstsq(left, right - left @ fixed[0], rcond=1e-6)[0]
    if np.abs(left @ centre - right).max() > 4 * ROUNDING * np.abs(fixed - centre).max():
        return tuple(maps)
    return tuple(each.about(Point(*centre.tolist())) if _may_repeat(each) else each for each in maps)
