"""Polynomials in the Feynman parameters, with expressions as coefficients."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from heapq import heappop, heappush
from operator import add, sub

import symengine as se
from symengine import Expr, Symbol

from tayint_gen.integral.numeric import is_zero
from tayint_gen.integral.records import Monomial, Polynomial

Terms = dict[Monomial, Expr]

# Few distinct coefficients occur, each of them many times.
_vanishes = lru_cache(maxsize=4096)(is_zero)


def variables(count: int) -> tuple[Symbol, ...]:
    """Return Feynman parameters, named so that no spec can hold them."""
    return tuple(Symbol(f"x#{e}") for e in range(count))


def collect(expr: Expr, symbols: Sequence[Symbol]) -> Terms:
    """Return the nonzero coefficient of each monomial in `symbols`."""
    place = {symbol: i for i, symbol in enumerate(symbols)}
    parts: dict[Monomial, list[Expr]] = defaultdict(list)
    expr = se.expand(expr)
    for term in expr.args if expr.is_Add else (expr,):
        powers, rest = [0] * len(symbols), []
        for factor in term.args if term.is_Mul else (term,):
            base, power = factor.args if factor.is_Pow else (factor, 1)
            if base in place:
                powers[place[base]] = int(power)
            else:
                rest.append(factor)
        parts[tuple(powers)].append(se.Mul(*rest))
    sums = {monomial: se.Add(*terms) for monomial, terms in parts.items()}
    return {monomial: c for monomial, c in sums.items() if not _vanishes(c)}


def freeze(terms: Mapping[Monomial, Expr]) -> Polynomial:
    """Put terms in a fixed order, highest power of the first variable first."""
    monomials = tuple(sorted(terms, reverse=True))
    return Polynomial(monomials, tuple(terms[m] for m in monomials))


def terms_of(polynomial: Polynomial) -> Terms:
    """Return the coefficient of each monomial."""
    return dict(zip(polynomial.monomials, polynomial.coefficients, strict=True))


def as_expression(polynomial: Polynomial, symbols: Sequence[Symbol]) -> Expr:
    """Write a polynomial out in the given variables."""
    return se.Add(
        *(
            se.Mul(c, *(x**n for x, n in zip(symbols, monomial, strict=True)))
            for monomial, c in terms_of(polynomial).items()
        )
    )


def divide(dividend: Terms, divisor: Terms) -> Terms | None:
    """Divide exactly by a homogeneous polynomial with rational coefficients, or return None."""
    lead = min(divisor)
    rest, queue, quotient = dict(dividend), sorted(dividend), {}
    while queue:
        first = heappop(queue)
        factor = se.expand(rest.pop(first) / divisor[lead])
        if factor == 0:
            continue
        step = tuple(map(sub, first, lead))
        if min(step) < 0:
            return None
        quotient[step] = factor
        for monomial in divisor.keys() - {lead}:
            key = tuple(map(add, step, monomial))
            if key not in rest:
                heappush(queue, key)
            rest[key] = rest.get(key, 0) - factor * divisor[monomial]
    return quotient
