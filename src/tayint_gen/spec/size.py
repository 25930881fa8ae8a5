"""Bound how large an expression grows when it is expanded, without expanding it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from tayint_gen.spec import limits
from tayint_gen.spec.node import Fault


@dataclass(frozen=True)
class Size:
    """Bounds on the terms, the degree and the digits. A denominator counts like a factor.

    `atoms` are the symbols and the function values that the expression is a polynomial in.
    """

    terms: int = 1
    degree: int = 0
    digits: float = 0.0
    atoms: frozenset[object] = frozenset()

    def check(self, max_terms: int) -> None:
        for found, limit, what in (
            (self.degree, limits.DEGREE, "for its degree"),
            (self.digits, limits.DIGITS, "digits in a number"),
            (self.terms, max_terms, "terms"),
        ):
            if found > limit:
                raise Fault(
                    f"when expanded, this is over the limit of {limit:,} {what}. "
                    "Use lower powers, or make a part of it a parameter"
                )


def of_number(number: Fraction) -> Size:
    return Size(digits=math.log10(max(abs(number.numerator), number.denominator)))


def of_atom(atom: object) -> Size:
    return Size(degree=1, atoms=frozenset([atom]))


def of_sum(parts: Sequence[Size]) -> Size:
    return _capped(
        sum(part.terms for part in parts),
        max(part.degree for part in parts),
        max(part.digits for part in parts) + math.log10(len(parts)),
        frozenset().union(*(part.atoms for part in parts)),
    )


def of_product(a: Size, b: Size) -> Size:
    return _capped(a.terms * b.terms, a.degree + b.degree, a.digits + b.digits, a.atoms | b.atoms)


def of_power(base: Size, exponent: int) -> Size:
    terms = math.comb(base.terms + exponent - 1, exponent)
    return _capped(terms, base.degree * exponent, base.digits * exponent, base.atoms)


def _capped(terms: int, degree: int, digits: float, atoms: frozenset[object]) -> Size:
    if terms > 1 and degree <= limits.DEGREE:
        terms = min(terms, math.comb(len(atoms) + degree, degree))
    return Size(terms, degree, digits, atoms)
