"""Arithmetic on truncated Laurent series, whose coefficients are never expanded or simplified.

Each coefficient carries its values at two generic points. They show when it is zero, at a cost
that does not grow with the size of the expression.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import symengine as se
from symengine import Expr

from tayint_gen.integral import numeric
from tayint_gen.integral.numeric import Number


class TooShort(ArithmeticError):
    """All known terms of a series have cancelled, and its leading term is needed."""


@dataclass(frozen=True)
class Coefficient:
    """An expression in the parameters, and its `numeric.probes`. It is false when zero."""

    expr: Expr
    probes: tuple[Number, ...]

    @staticmethod
    def of(value: Any) -> "Coefficient":
        """Wrap an exact expression. Transcendental constants become numbers."""
        expr = se.sympify(value)
        probes = numeric.probes(expr)
        if not any(probes):
            return ZERO
        if expr.is_Number or expr.free_symbols:
            return Coefficient(expr, probes)
        return Coefficient.number(probes[0])

    @staticmethod
    def number(value: Number) -> "Coefficient":
        """Wrap a high-precision number."""
        return Coefficient(numeric.expression(value), (value, value))

    def __bool__(self) -> bool:
        return any(self.probes)

    def __mul__(self, other: "Coefficient") -> "Coefficient":
        if not self or not other:
            return ZERO
        pairs = zip(self.probes, other.probes, strict=True)
        return Coefficient(self.expr * other.expr, tuple(a * b for a, b in pairs))

    def scaled(self, factor: Expr) -> "Coefficient":
        """Multiply by a rational number."""
        return self * Coefficient(factor, (numeric.value(factor),) * 2)

    def apply(self, symbolic: Any, numerical: Any) -> "Coefficient":
        """Apply a function, given in its SymEngine and its mpmath form."""
        try:
            probes = tuple(numeric.tidy(numerical(numeric.tidy(x))) for x in self.probes)
        except (ZeroDivisionError, ValueError) as error:
            raise numeric.NotFinite from error
        if not self.expr.is_Number:
            return Coefficient(symbolic(self.expr), probes)
        if self.expr.is_Rational and (exact := symbolic(self.expr)).is_Rational:
            return Coefficient(exact, probes)
        return Coefficient.number(probes[0])


ZERO = Coefficient(se.Integer(0), (numeric.mp.zero,) * 2)
ONE = Coefficient(se.Integer(1), (numeric.mp.one,) * 2)


def total(terms: Iterable[Coefficient]) -> Coefficient:
    """Add coefficients."""
    terms = [term for term in terms if term]
    probes = tuple(map(numeric.total, zip(*(term.probes for term in terms), strict=True)))
    if not any(probes):
        return ZERO
    expr = se.Add(*(term.expr for term in terms))
    if expr.is_Number and not expr.is_Rational:
        return Coefficient.number(probes[0])
    return Coefficient(expr, probes)


@dataclass(frozen=True)
class Laurent:
    """The sum of terms[n] eps^(start + n), up to O(eps^end). A first term is never zero."""

    start: int
    terms: tuple[Coefficient, ...]

    @staticmethod
    def of(start: int, terms: Sequence[Coefficient]) -> "Laurent":
        """Make a series, without its leading zeros."""
        zeros = next((n for n, term in enumerate(terms) if term), len(terms))
        return Laurent(start + zeros, tuple(terms[zeros:]))

    @staticmethod
    def constant(value: Coefficient, length: int) -> "Laurent":
        """Make a series that does not depend on eps."""
        return Laurent.of(0, (value, *[ZERO] * (length - 1)))

    @property
    def end(self) -> int:
        """The first order that is not known."""
        return self.start + len(self.terms)

    @property
    def leading(self) -> Coefficient:
        """The first term."""
        if not self.terms:
            raise TooShort
        return self.terms[0]

    def __getitem__(self, order: int) -> Coefficient:
        if order >= self.end:
            raise TooShort
        return self.terms[order - self.start] if order >= self.start else ZERO

    def __mul__(self, other: "Laurent") -> "Laurent":
        a, b = self.terms, other.terms
        terms = [total(a[k] * b[n - k] for k in range(n + 1)) for n in range(min(len(a), len(b)))]
        return Laurent.of(self.start + other.start, terms)

    def times(self, factor: Coefficient) -> "Laurent":
        """Multiply by a constant."""
        return Laurent.of(self.start, [term * factor for term in self.terms])

    def plus(self, shift: Coefficient) -> "Laurent":
        """Add a constant."""
        return add([self, Laurent.constant(shift, max(self.end, 1))])

    def power(self, p: Expr) -> "Laurent":
        """Raise to a rational power, whose product with `start` is an integer."""
        if p.is_Integer and 0 < p <= 2**20:
            # Products alone: the recurrence below divides by a term that may vanish at a point.
            half = self.power(se.Integer(int(p) // 2)) if p > 1 else None
            return self if half is None else half * half * self if int(p) % 2 else half * half
        a, over = self.terms, self.leading.apply(lambda x: 1 / x, lambda x: 1 / x)
        terms = [self.leading.apply(lambda x: x**p, lambda x: x ** numeric.value(p))]
        for n in range(1, len(a)):
            parts = ((a[k] * terms[n - k]).scaled((p + 1) * k / n - 1) for k in range(1, n + 1))
            terms.append(total(parts) * over)
        return Laurent.of(int(self.start * p), terms)

    def exp(self) -> "Laurent":
        """Exponentiate a series that has no pole."""
        terms = [self[0].apply(se.exp, numeric.mp.exp)]
        for n in range(1, self.end):
            parts = ((self[k] * terms[n - k]).scaled(se.Rational(k, n)) for k in range(1, n + 1))
            terms.append(total(parts))
        return Laurent.of(0, terms)

    def log(self) -> "Laurent":
        """Take the principal logarithm of a series that starts at eps^0."""
        over = self.leading.apply(lambda x: 1 / x, lambda x: 1 / x)
        terms = [self.leading.apply(se.log, numeric.mp.log)]
        for n in range(1, self.end):
            parts = ((terms[k] * self[n - k]).scaled(se.Rational(-k, n)) for k in range(1, n))
            terms.append(total([self[n], *parts]) * over)
        return Laurent.of(0, terms)

    def compose(self, taylor: Sequence[Coefficient]) -> "Laurent":
        """Return the sum of taylor[k] (self - self[0])^k, for a series that has no pole."""
        step = Laurent.of(1, [self[n] for n in range(1, self.end)])
        parts, power = [Laurent.constant(taylor[0], self.end)], step
        for coefficient in taylor[1 : self.end]:
            parts.append(power.times(coefficient))
            power *= step
        return add(parts)


def add(parts: Sequence[Laurent]) -> Laurent:
    """Add series."""
    start, end = min(part.start for part in parts), min(part.end for part in parts)
    return Laurent.of(start, [total(part[n] for part in parts) for n in range(start, end)])
