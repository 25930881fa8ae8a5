"""Soften a power divergence by partial integration (Panzer, arXiv:1401.4361).

Let theta generate x_e -> t^ray[e] x_e, under which the integrand I, measure included, starts at
t^omega dt/t. The integral of theta I is zero, so (omega - theta) I / omega can stand for I. It
starts at least one power higher, and makes no other divergence worse.
"""

from dataclasses import replace
from operator import mul

import symengine as se
from symengine import Expr

from tayint_gen.integral.factors import joined_orders, shifted, with_numerator
from tayint_gen.integral.polynomials import Terms, as_expression, collect, freeze, variables
from tayint_gen.integral.records import Integrand, Monomial
from tayint_gen.spec.records import EPS, Exponent

# Beyond this many products of terms, one step takes over a second.
_MAX_PRODUCTS = 50_000
# The coefficients grow too, as polynomials in the parameters.
_SUMMANDS_PER_TERM = 4


def by_parts(
    integrand: Integrand, ray: Monomial, exponent: Exponent, most_terms: int
) -> Integrand | None:
    """Return an equal integral, for one that goes as t^exponent dt along a ray.

    Returns None where its numerator would be zero, or larger than `most_terms` terms allow.
    """
    numerator = joined_orders(*integrand.numerator) or {(0,) * (len(ray) + 1): se.Integer(1)}
    products = len(numerator) * len(integrand.u.monomials) * len(integrand.f.monomials)
    if len(numerator) > most_terms or products > _MAX_PRODUCTS:
        return None
    plain, derived = _with_derivative(numerator, ray)
    powers = []
    for polynomial, power in ((integrand.u, integrand.u_power), (integrand.f, integrand.f_power)):
        factor, slope = _with_derivative(joined_orders(polynomial), ray)
        if slope != 0:
            derived = se.expand(derived * factor + plain * slope * power.expr)
            plain, power = se.expand(plain * factor), shifted(power, -1)
        powers.append(power)
    if len(derived.args) > _SUMMANDS_PER_TERM * most_terms:
        return None
    terms = collect(derived, (*variables(len(ray)), EPS))
    if not 0 < len(terms) <= most_terms:
        return None
    prefactor = -integrand.prefactor / (exponent.expr + 1)
    bare = replace(
        integrand, numerator=(), u_power=powers[0], f_power=powers[1], prefactor=prefactor
    )
    return with_numerator(bare, terms)


def _with_derivative(terms: Terms, ray: Monomial) -> tuple[Expr, Expr]:
    """Return a polynomial in (x, eps), and theta of it, counted from its lowest power of t."""
    symbols = (*variables(len(ray)), EPS)
    heights = {monomial: sum(map(mul, monomial, ray)) for monomial in terms}
    lowest = min(heights.values())
    weighted = {monomial: c * (heights[monomial] - lowest) for monomial, c in terms.items()}
    return as_expression(freeze(terms), symbols), as_expression(freeze(weighted), symbols)
