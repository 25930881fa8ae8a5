"""Cut a domain at its thresholds, one running parameter after the other.

A threshold is a wall for the last running parameter that it holds. Where two walls cross, an
earlier parameter gets a wall too, so that in each region every parameter lies between two fixed
formulas. This is a cylindrical decomposition.
"""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from symengine import Expr

from tayint_gen.tables import formulas, roots
from tayint_gen.tables.records import Array, Axis, Domain, Region, Slab

MAX_WALLS = 32  # per parameter; thresholds come first, and crossings fill the rest
SAME = 1e-12
FALSE_ROOT = 1e-6  # squaring adds roots, which leave more than this of the condition's terms
OFF_CENTRE = 0.4637  # a sample here does not lie on a wall by accident


@dataclass(frozen=True)
class _Wall:
    """A wall that is not `needed` marks a crossing, and goes if nothing changes across it."""

    position: Expr
    singular: bool
    needed: bool


def cut(domain: Domain, thresholds: Iterable[Expr]) -> tuple[Slab, ...] | None:
    """Give the slabs of the first running parameter, or None if the domain is empty.

    Each threshold is a formula in the parameters that vanishes on it.
    """
    walls = _Walls(domain)
    for threshold in thresholds:
        walls.add(threshold.subs(dict(domain.fixed)), singular=True, needed=True)
    for level in reversed(range(1, len(domain.ranges))):
        walls.project(level)
    return _slabs(domain, walls.levels, ())


def regions(slabs: tuple[Slab, ...]) -> Iterator[Region]:
    """List the regions in the order of the slabs."""
    if not slabs:
        yield ()
    for slab in slabs:
        if slab.inner is not None:
            yield from ((slab.axis, *rest) for rest in regions(slab.inner))


class _Walls:
    """The walls of each running parameter that touch the domain."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self.levels: list[dict[Expr, _Wall]] = [{} for _ in domain.ranges]
        # Clipping puts points on the faces and corners as well.
        cube = np.random.default_rng(0).uniform(-0.1, 1.1, (4096, len(domain.ranges))).clip(0, 1)
        self.points, self.low, self.high = (np.empty(cube.shape) for _ in range(3))
        for k, row in enumerate(domain.ranges):
            self.low[:, k], self.high[:, k] = self._values(row.low, k), self._values(row.high, k)
            self.points[:, k] = self.low[:, k] + (self.high[:, k] - self.low[:, k]) * cube[:, k]

    def add(self, condition: Expr, singular: bool, needed: bool) -> None:
        held = [k for k, s in enumerate(self.domain.symbols) if s in condition.free_symbols]
        # A width moves a threshold off the real axis. Its real part is still the place to cut.
        if not held or (parts := formulas.parts(condition)) is None:
            return
        level, walls = held[-1], self.levels[held[-1]]
        for position in roots.solve(parts[0], self.domain.symbols[level]):
            room = needed or position in walls or len(walls) < MAX_WALLS
            if room and self._touches(parts[0], position, level):
                old = walls.get(position, _Wall(position, False, False))
                walls[position] = _Wall(position, singular or old.singular, needed or old.needed)

    def project(self, level: int) -> None:
        """Add the places where this parameter's walls and bounds cross or end."""
        row = self.domain.ranges[level]
        bounds = [_Wall(bound, False, True) for bound in (row.low, row.high)]
        walls = [*bounds, *self.levels[level].values()]
        for a, b in itertools.combinations(walls, 2):
            self.add((a.position - b.position).expand(), a.singular or b.singular, False)
        for wall in walls:
            for radicand in roots.radicands(wall.position):
                self.add(radicand, True, False)

    def _touches(self, condition: Expr, position: Expr, level: int) -> bool:
        """Say whether a root lies in the domain somewhere, and is a true one there."""
        if not formulas.is_real(position):
            return False
        values, low, high = self._values(position, level), self.low[:, level], self.high[:, level]
        slack = SAME * (abs(low) + abs(high))
        inside = (low - slack <= values) & (values <= high + slack)
        points = np.column_stack([self.points[:, :level], values])[inside]
        terms = np.array(
            [formulas.evaluate(x, self.domain.symbols, points) for x in formulas.terms(condition)]
        )
        false = abs(terms.sum(0)) > FALSE_ROOT * abs(terms).sum(0)
        return not (false & (len(terms) > 1)).all()

    def _values(self, formula: Expr, level: int) -> Array:
        return formulas.evaluate(formula, self.domain.symbols, self.points[:, :level])


def _slabs(
    domain: Domain, levels: list[dict[Expr, _Wall]], point: tuple[float, ...]
) -> tuple[Slab, ...] | None:
    """Cut the next running parameter, as its walls lie at one point of the earlier ones."""
    if len(point) == len(levels):
        return ()
    stack = _stack(domain, levels[len(point)].values(), point)
    spans: list[tuple[_Wall, _Wall, tuple[Slab, ...] | None]] = []
    for (a, bottom), (b, top) in itertools.pairwise(stack):
        inner = _slabs(domain, levels, (*point, a + OFF_CENTRE * (b - a)))
        if spans and not bottom.needed and spans[-1][2] == inner:
            bottom = spans.pop()[0]
        spans.append((bottom, top, inner))
    if all(inner is None for _, _, inner in spans):
        return None
    return tuple(slab for span in spans for slab in _orient(*span))


def _stack(
    domain: Domain, walls: Iterable[_Wall], point: tuple[float, ...]
) -> list[tuple[float, _Wall]]:
    """Sort the bounds and the walls between them. Walls that coincide become one."""

    def value(formula: Expr) -> float:
        return float(formulas.evaluate(formula, domain.symbols, np.array([point]))[0])

    row = domain.ranges[len(point)]
    low, high = value(row.low), value(row.high)
    if not -np.inf < low < high < np.inf:
        return []
    stack = {low: _Wall(row.low, False, True), high: _Wall(row.high, False, True)}
    slack = min(SAME * (abs(low) + abs(high)), (high - low) / 4)
    for wall in walls:
        place = value(wall.position)
        if twins := [other for other in stack if abs(other - place) <= slack]:
            old = stack[twins[0]]
            singular, needed = old.singular or wall.singular, old.needed or wall.needed
            stack[twins[0]] = replace(old, singular=singular, needed=needed)
        elif low < place < high:
            stack[place] = wall
    return sorted(stack.items())


def _orient(bottom: _Wall, top: _Wall, inner: tuple[Slab, ...] | None) -> list[Slab]:
    """Start each axis at its threshold. Between two thresholds, two axes meet halfway."""
    a, b = bottom.position, top.position
    if bottom.singular and top.singular:
        middle = ((a + b) / 2).expand()
        return [Slab(middle, Axis(a, middle, True), inner), Slab(b, Axis(b, middle, True), inner)]
    return [Slab(b, Axis(b, a, True) if top.singular else Axis(a, b, bottom.singular), inner)]
