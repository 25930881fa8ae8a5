"""Laporta's algorithm, at one random point modulo a prime.

From the top sector down, the identities are first solved on the sector's cut, where all lower
sectors vanish. That picks the few equations that matter, and says what is needed from below.
Only those are then solved in full, from the bottom up.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from operator import add

from tayint_gen.reduction.budget import Budget
from tayint_gen.reduction.coordinates import Evaluator
from tayint_gen.reduction.elimination import Eliminator, Row
from tayint_gen.reduction.identities import CONSTANT, Identity, Powers
from tayint_gen.reduction.modular import Points
from tayint_gen.reduction.ratio import Poly
from tayint_gen.reduction.replay import Replay
from tayint_gen.reduction.topology import Lines, Topology, compositions, dots, lines_of, rank

Label = tuple[Powers, int]  # a seed and the number of an identity

ATTEMPTS = 3  # widenings of the seeds before an integral counts as a master
DIGIT = 9  # bits for one power in a column's number


@dataclass
class _Cut:
    """One sector's own system. A layer is all seeds with given dots and rank."""

    system: Eliminator
    layers: set[tuple[int, int]] = field(default_factory=set)
    attempts: dict[int, int] = field(default_factory=lambda: defaultdict(int))


class Laporta:
    """Reduces integrals on demand, and keeps what it has solved."""

    def __init__(
        self, topology: Topology, identities: Sequence[Identity], probe: Points, budget: Budget
    ) -> None:
        self._topology, self._identities, self._budget = topology, identities, budget
        self._size = len(topology.family.propagators)
        self._prime = probe.prime
        self._numeric = [_at(identity, probe) for identity in identities]
        self._columns: dict[Powers, int] = {}
        self._integrals: dict[int, Powers] = {}
        self._lines: dict[int, Lines] = {}
        self._cuts: dict[Lines, _Cut] = {}
        self._chosen: set[Label] = set()
        self._system = Eliminator(probe.prime)
        self._tried = 0

    def has(self, powers: Powers) -> bool:
        """Any integral can be asked for."""
        return True

    def masters(self, integrals: Collection[Powers]) -> set[Powers]:
        """The masters that these integrals reduce to."""
        columns = {self._column(powers) for powers in integrals} - {0}
        self._solve(self._system, self._choose(columns))
        return {self._integrals[k] for column in columns for k in self._system.expansion(column)}

    def evaluator(self, integrals: Sequence[Powers]) -> Evaluator:
        """The coefficients of the masters at any points. `masters` must have been called."""
        columns = [self._column(powers) for powers in integrals]
        system = self._system
        for _ in range(2):  # without the idle equations, fewer of the others are drawn in
            labels, system = system.labels(columns), Eliminator(self._prime)
            self._solve(system, labels)
        present = [n for n, column in enumerate(columns) if column]
        replay = Replay(system, [columns[n] for n in present], self._exact)
        entries = [(present[n], self._integrals[column]) for n, column in replay.entries]
        return Evaluator(entries, lambda points: replay(points, self._budget))

    def _column(self, powers: Powers) -> int:
        """A number that orders integrals by complexity, and is 0 for one that vanishes."""
        if powers not in self._columns:
            standard, column = self._topology.standard(powers), 0
            if standard is not None:
                column = self._sector_order(lines_of(standard))
                degrees = (dots(standard) + rank(standard), rank(standard))
                for digit in (*degrees, *[(1 << DIGIT - 1) - a for a in standard]):
                    column = (column << DIGIT) + digit
                self._integrals[column], self._lines[column] = standard, lines_of(standard)
            self._columns[powers] = column
        return self._columns[powers]

    def _sector_order(self, lines: Lines) -> int:
        sector = self._topology.sector(lines)
        is_copy = sector is not None and sector.twin != lines
        return ((2 * len(lines) + is_copy) << self._size) + sum(1 << n for n in lines)

    def _choose(self, columns: set[int]) -> set[Label]:
        """The equations, not chosen before, that reduce these integrals."""
        wanted: dict[Lines, set[int]] = defaultdict(set)
        for column in columns:
            wanted[self._lines[column]].add(column)
        chosen: set[Label] = set()
        while wanted:
            lines = max(wanted, key=self._sector_order)
            for label in self._choose_on_cut(lines, wanted[lines]) - self._chosen:
                chosen.add(label)
                for column in self._equation(label):
                    wanted[self._lines[column]].add(column)
            del wanted[lines]
        self._chosen |= chosen
        return chosen

    def _choose_on_cut(self, lines: Lines, wanted: set[int]) -> set[Label]:
        cut = self._cuts.setdefault(lines, _Cut(Eliminator(self._prime)))
        # The simplest equations are all kept: those that vanish on the cut relate lower masters.
        simplest = {label for layer in ((0, 0), (1, 0)) for label in self._layer(lines, *layer)}
        wanted = wanted | {
            k for label in simplest - self._chosen for k in self._equation(label, lines)
        }
        while True:
            left = {k for column in wanted for k in cut.system.expansion(column)}
            attempt = min((cut.attempts[k] for k in left), default=ATTEMPTS)
            if attempt == ATTEMPTS:
                return simplest | set(cut.system.labels(wanted))
            # Seeds for the simplest go first, since they often settle the others too.
            column = min(k for k in left if cut.attempts[k] == attempt)
            cut.attempts[column] += 1
            self._widen(cut, lines, self._integrals[column], attempt)

    def _widen(self, cut: _Cut, lines: Lines, powers: Powers, attempt: int) -> None:
        d, s = dots(powers), rank(powers)
        most_dots, most_rank = [(max(d - 1, 0), s), (d, max(s, 1)), (d + 1, s + 1)][attempt]
        layers = set(product(range(most_dots + 1), range(most_rank + 1))) - cut.layers
        cut.layers |= layers
        for layer in sorted(layers, key=lambda layer: (sum(layer), layer[1])):
            for label in self._layer(lines, *layer):
                self._tried += 1
                if self._tried % 64 == 0:
                    state = f"{self._tried:,} identities, now in a sector of {len(lines)} lines"
                    self._budget.report(f"seeding, {state}")
                cut.system.add(label, self._equation(label, lines))

    def _layer(self, lines: Lines, extra: int, inverse: int) -> Iterator[Label]:
        others = [n for n in range(self._size) if n not in lines]
        for up in compositions(extra, len(lines)):
            for down in compositions(inverse, len(others)):
                seed = [0] * self._size
                for n, a in zip(lines, up, strict=True):
                    seed[n] = a + 1
                for n, a in zip(others, down, strict=True):
                    seed[n] = -a
                yield from ((tuple(seed), n) for n in range(len(self._identities)))

    def _solve(self, system: Eliminator, labels: Collection[Label]) -> None:
        equations = [(self._equation(label), label) for label in labels]
        equations.sort(key=lambda pair: (max(pair[0], default=0), len(pair[0]), pair[1]))
        for done, (equation, label) in enumerate(equations):
            if done % 16 == 15:
                self._budget.report(f"eliminating, {done:,} of {len(equations):,} equations")
            system.add(label, equation)

    def _equation(self, label: Label, cut: Lines | None = None) -> Row:
        seed, number = label
        factors = (*seed, 1)  # CONSTANT indexes the last
        row: Row = {}
        for shift, lowered, parts in self._numeric[number]:
            if cut is not None and seed[lowered] == 1 and lowered != CONSTANT:
                continue
            value = 0
            for line, coefficient in parts:
                value += factors[line] * coefficient
            if value:
                powers = tuple(map(add, seed, shift))
                column = self._columns.get(powers) or self._column(powers)
                if column and (cut is None or self._lines[column] == cut):
                    row[column] = row.get(column, 0) + value
        return {k: r for k, v in row.items() if (r := v % self._prime)}

    def _exact(self, label: Label) -> dict[int, Poly]:
        seed, number = label
        factors = (*seed, 1)
        row: dict[int, Poly] = {}
        for shift, parts in self._identities[number].items():
            value = sum(coefficient * factors[line] for line, coefficient in parts.items())
            if value != 0 and (column := self._column(tuple(map(add, seed, shift)))):
                row[column] = row.get(column, 0) + value
        return {column: value for column, value in row.items() if value != 0}


def _at(identity: Identity, probe: Points) -> list[tuple[Powers, int, list[tuple[int, int]]]]:
    """Each shift with the line that it lowers, and its coefficients at the probe."""
    terms = []
    for shift, parts in identity.items():
        values = probe.polynomials(list(parts.values()))[:, 0].tolist()
        lowered = shift.index(-1) if -1 in shift else CONSTANT
        terms.append((shift, lowered, list(zip(parts, values, strict=True))))
    return terms
