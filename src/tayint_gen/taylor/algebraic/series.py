"""Taylor series whose coefficients are values of a program, cut in each variable."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import sub

from tayint_gen.spec.records import Exponent
from tayint_gen.taylor.algebraic.program import Program, Value

Index = tuple[int, ...]
Series = dict[Index, Value]  # without the coefficients that are zero


class Space:
    """The series with up to `orders[j]` powers of variable j."""

    def __init__(self, program: Program, orders: Sequence[int]) -> None:
        self.program = program
        self.indices = list(itertools.product(*(range(order + 1) for order in orders)))
        self.origin = self.indices[0]

    def combine(self, a: Series, b: Series, sign: int = 1) -> Series:
        pairs = ((m, [(a.get(m, 0),), (sign, b.get(m, 0))]) for m in self.indices)
        return {m: value for m, terms in pairs if (value := self.program.sum(terms))}

    def scale(self, a: Series, factor: Value) -> Series:
        return {m: self.program.product(value, factor) for m, value in a.items()}

    def multiply(self, *pairs: tuple[Series, Series]) -> Series:
        """Add up products of two series."""
        ordered = [sorted(pair, key=len) for pair in pairs]
        sums = (
            (m, self.program.sum((x, y) for a, b in ordered for _, x, y in _splits(a, b, m)))
            for m in self.indices
        )
        return {m: value for m, value in sums if value}

    def divide(self, a: Series, b: Series) -> Series:
        unit, result = self.program.call("inverse", b[self.origin]), Series()
        for m in self.indices:
            known = ((-1, x, y) for _, x, y in _splits(b, result, m))
            if rest := self.program.sum([(a.get(m, 0),), *known]):
                result[m] = self.program.product(rest, unit)
        return result

    def power(self, a: Series, exponent: Exponent, depth: int) -> list[Series]:
        """Expand g = (a / a_0)^exponent, also in eps, from a theta g = exponent g theta a.

        theta multiplies a term by its degree.
        """
        rest = self.scale(a, self.program.call("inverse", a[self.origin]))
        del rest[self.origin]
        orders: list[Series] = [{}, {self.origin: 1}, *({} for _ in range(depth - 1))]
        for lower, own in itertools.pairwise(orders):
            for m in self.indices[1:]:
                total = sum(m)
                terms = [
                    (Fraction(k, total) * slope - shift, x, y)
                    for g, slope, shift in (
                        (own, exponent.constant + 1, 1),
                        (lower, exponent.slope, 0),
                    )
                    for k, x, y in _splits(rest, g, m)
                ]
                if value := self.program.sum(terms):
                    own[m] = value
        return orders[1:]


def _splits(a: Series, b: Series, m: Index) -> Iterator[tuple[int, Value, Value]]:
    """Yield the pairs whose powers add up to m, with the degree of the first."""
    for k, x in a.items():
        if (y := b.get(tuple(map(sub, m, k)))) is not None:
            yield sum(k), x, y
