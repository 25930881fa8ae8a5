"""Integrate tensor numerators and inverse propagators over the loop momenta.

With the square completed, the loop momenta are Gaussian: their mean is the stationary point, and
<k_i^mu k_j^nu> = -g^(mu nu) (1/M)_ij / 2. Wick's theorem is then the exponential of a Laplacian,
which acts on the numerator as a polynomial in scalar products.
"""

from itertools import combinations_with_replacement, product

import symengine as se
from symengine import Expr, Symbol

from tayint_gen.integral.polynomials import collect
from tayint_gen.integral.quadratic_form import Gaussian, dot
from tayint_gen.spec.records import Family, NumeratorTerm

_DIMENSION = Symbol("D#")
_OVER_U = Symbol("1/U#")


def _product(family: Family, i: int, j: int) -> Expr:
    """v_i.v_j, where v is the loop momenta followed by the external ones."""
    i, j = sorted((i, j))
    loops = len(family.loop_momenta)
    return Symbol(f"v#{i}.{j}") if i < loops else family.gram[i - loops][j - loops]


def _inverse(i: int, j: int) -> Symbol:
    """(1/M)_ij."""
    return Symbol(f"1/M#{min(i, j)}.{max(i, j)}")


def tensor_numerator(family: Family, terms: tuple[NumeratorTerm, ...]) -> Expr:
    """Write a spec's numerator in scalar products."""
    return se.Add(
        *(se.Mul(t.coefficient, *(_product(family, *pair) for pair in t.products)) for t in terms)
    )


def inverse_propagator(family: Family, line: int) -> Expr:
    """Write a line in scalar products, with the sign that the user gave it."""
    p, loops = family.propagators[line], len(family.loop_momenta)
    result = p.constant
    for i in range(loops):
        result += se.Add(*(c * _product(family, i, j) for j, c in enumerate(p.quadratic[i])))
        result += se.Add(
            *(2 * c * _product(family, i, a) for a, c in enumerate(p.linear[i], loops))
        )
    return -result if p.negated else result


def _contract(family: Family, expr: Expr) -> Expr:
    """Apply -(1/4) sum_ij (1/M)_ij d/dk_i . d/dk_j."""
    loops = range(len(family.loop_momenta))
    vectors = range(len(loops) + len(family.external_momenta))

    def gradient(f: Expr, i: int, a: int) -> Expr:
        """The coefficient of v_a in df/dk_i."""
        return f.diff(_product(family, i, a)) * (2 if i == a else 1)

    terms = []
    for i, a in product(loops, vectors):
        first = gradient(expr, i, a)
        if first == 0:
            continue
        if a in loops:
            terms.append(_inverse(i, a) * _DIMENSION * first)
        terms += [
            _inverse(i, j) * _product(family, a, b) * gradient(first, j, b)
            for j, b in product(loops, vectors)
        ]
    return se.expand(-se.Add(*terms) / 4)


def _means(family: Family, form: Gaussian) -> dict[Expr, Expr]:
    """The scalar products at the stationary point, and 1/M."""
    loops, legs = len(family.loop_momenta), len(family.external_momenta)
    means = {}
    for i, j in combinations_with_replacement(range(loops), 2):
        means[_inverse(i, j)] = form.adjugate[i][j]
        means[_product(family, i, j)] = se.expand(dot(family, form.centre[i], form.centre[j]))
    for i, a in product(range(loops), range(legs)):
        leg = [int(a == b) for b in range(legs)]
        means[_product(family, i, loops + a)] = se.expand(dot(family, form.centre[i], leg))
    return means


def average(
    family: Family, form: Gaussian, numerator: Expr, dimension: Expr
) -> dict[tuple[int, int], Expr]:
    """Return the Gaussian mean of a numerator as the sum of result[r, n] / U^n.

    r counts the contracted pairs of loop momenta. Each value is a polynomial in x and eps.
    """
    loops = len(family.loop_momenta)
    means = {**_means(family, form), _DIMENSION: dimension}
    # Each loop momentum, and each 1/M, brings one power of 1/U.
    marked = {symbol: symbol * _OVER_U for symbol in means if symbol != _DIMENSION}
    for i, j in combinations_with_replacement(range(loops), 2):
        marked[_product(family, i, j)] *= _OVER_U
    result = {}
    pairs, expr = 0, se.expand(numerator)
    while expr != 0:
        for (n,), part in collect(expr.xreplace(marked), [_OVER_U]).items():
            mean = se.expand(part.xreplace(means))
            if mean != 0:
                result[pairs, n] = mean
        pairs += 1
        expr = _contract(family, expr) / pairs
    return result
