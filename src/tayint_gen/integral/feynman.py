"""Turn each term of a spec into one projective integral over Feynman parameters."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

import symengine as se
from symengine import Expr

from tayint_gen.integral.numerators import average, inverse_propagator, tensor_numerator
from tayint_gen.integral.numeric import rational
from tayint_gen.integral.polynomials import Terms, collect, divide, freeze, terms_of
from tayint_gen.integral.quadratic_form import (
    Gaussian,
    denominators,
    gaussian,
    is_scaleless,
    squared_mass,
    symanzik,
)
from tayint_gen.integral.records import Integrand
from tayint_gen.spec.records import EPS, Exponent, Spec, Term


def parametrise(spec: Spec) -> tuple[Integrand, ...]:
    """Return the integrands whose sum is the spec's integral. Those that vanish are left out."""
    candidates = (_integrand(spec, term) for term in _joined(spec.terms))
    integrands = tuple(integrand for integrand in candidates if integrand is not None)
    _check_products(spec, integrands)
    return integrands


def _joined(terms: Iterable[Term]) -> list[Term]:
    sums: dict[tuple[tuple[Exponent, ...], Exponent], Expr] = {}
    for term in terms:
        key = (term.powers, term.dimension)
        sums[key] = sums.get(key, 0) + term.coefficient
    return [Term(coefficient, *key) for key, coefficient in sums.items() if coefficient != 0]


def _integrand(spec: Spec, term: Term) -> Integrand | None:
    family, lines = spec.family, denominators(term.powers)
    u, f = symanzik(family, lines)
    if is_scaleless(u, f):
        return None
    form, dimension = gaussian(family, lines), _expression(term.dimension)
    powers = [_expression(term.powers[e]) for e in lines]
    means = average(family, form, _momentum_numerator(spec, term, lines), dimension)
    if not means:
        return None
    omega = se.expand(se.Add(*powers) - len(family.loop_momenta) * dimension / 2)
    numerator, fewest, most, over_u = _common_denominator(means, form, omega)
    terms = collect(numerator, (*form.x, EPS))
    if not terms:
        return None
    divisor = {(*monomial, 0): c for monomial, c in terms_of(u).items()}
    while (quotient := divide(terms, divisor)) is not None:
        terms, over_u = quotient, over_u - 1
    measure = _phase(spec, term, lines) / se.Mul(*map(_gamma, powers))
    bare = Integrand(
        lines=lines,
        masses=tuple(squared_mass(family, e) for e in lines),
        x_powers=tuple(_exponent(nu - 1) for nu in powers),
        u=u,
        f=f,
        numerator=(),
        u_power=_exponent(omega - dimension / 2 - over_u),
        f_power=_exponent(fewest - omega),
        prefactor=spec.prefactor * term.coefficient * measure * _gamma(omega - most),
    )
    return _with_numerator(bare, terms)


def _momentum_numerator(spec: Spec, term: Term, lines: tuple[int, ...]) -> Expr:
    numerator = tensor_numerator(spec.family, spec.numerator)
    for e, nu in enumerate(term.powers):
        if e not in lines and nu.constant:
            numerator *= inverse_propagator(spec.family, e) ** int(-nu.constant)
    return numerator


def _common_denominator(
    means: dict[tuple[int, int], Expr], form: Gaussian, omega: Expr
) -> tuple[Expr, int, int, int]:
    """Sum Gamma(omega - r) (F/U)^r means[r, n] / U^n, which the overall scale's integral gives.

    Returns (N, a, b, c), for a sum equal to N F^a Gamma(omega - b) / U^c.
    """
    fewest, most = min(r for r, _ in means), max(r for r, _ in means)
    over_u = max(r + n for r, n in means)
    parts = []
    for (r, n), mean in means.items():
        pochhammer = se.Mul(*(omega - k for k in range(r + 1, most + 1)))
        parts.append(pochhammer * mean * form.f ** (r - fewest) * form.u ** (over_u - r - n))
    return se.Add(*parts), fewest, most, over_u


def _with_numerator(bare: Integrand, terms: Terms) -> Integrand:
    """Attach a polynomial in (x, eps). What factors out of it costs nothing at run time."""
    *common, lowest = map(min, zip(*terms, strict=True))
    x_powers = tuple(
        Exponent(a.constant + n, a.slope) for a, n in zip(bare.x_powers, common, strict=True)
    )
    if len({key[:-1] for key in terms}) == 1:
        factor = se.Add(*(c * EPS ** key[-1] for key, c in terms.items()))
        return replace(bare, x_powers=x_powers, prefactor=bare.prefactor * factor)
    orders: list[Terms] = [{} for _ in range(lowest, max(key[-1] for key in terms) + 1)]
    for (*monomial, order), c in terms.items():
        orders[order - lowest][tuple(a - n for a, n in zip(monomial, common, strict=True))] = c
    return replace(
        bare,
        x_powers=x_powers,
        numerator=tuple(map(freeze, orders)),
        prefactor=bare.prefactor * EPS**lowest,
    )


def _phase(spec: Spec, term: Term, lines: tuple[int, ...]) -> Expr:
    """(-1)^N, read as exp(-i pi N), from (P + i delta) = exp(i pi) (-P - i delta)."""
    plain = [e for e in lines if not spec.family.propagators[e].negated]
    n = se.Add(*(_expression(term.powers[e]) for e in plain))
    return se.Integer(-1) ** n if n.is_Integer else se.exp(-se.I * se.pi * n)


def _gamma(z: Expr) -> Expr:
    # SymEngine's closed form at half-integers overflows a machine integer.
    if z.is_Rational and z.q == 2:
        half = se.Rational(1, 2)
        steps = int(z - half)
        up = se.Mul(*(half + k for k in range(steps)))
        return se.sqrt(se.pi) * up / se.Mul(*(half + k for k in range(steps, 0)))
    return se.gamma(z)


def _expression(a: Exponent) -> Expr:
    return rational(a.constant) + rational(a.slope) * EPS


def _exponent(expr: Expr) -> Exponent:
    return Exponent(Fraction(str(expr.subs({EPS: 0}))), Fraction(str(expr.diff(EPS))))


def _check_products(spec: Spec, integrands: Iterable[Integrand]) -> None:
    used = set()
    for integrand in integrands if spec.family.open_products else ():
        used |= integrand.prefactor.free_symbols
        for polynomial in (integrand.f, *integrand.numerator):
            used.update(*(c.free_symbols for c in polynomial.coefficients))
    missing = [symbol.name for symbol in spec.family.open_products if symbol in used]
    if missing:
        raise spec.source.error(
            "replacement_rules",
            f"missing scalar product{'s' * (len(missing) > 1)}: {', '.join(missing)}. "
            f"Give each one in terms of the parameters, as in `{missing[0]}: 0`",
        )
