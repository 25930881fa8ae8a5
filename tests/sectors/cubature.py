"""A slow, plain evaluation of sectors at a finite eps, where they converge and F is positive."""

import mpmath
import numpy as np
import symengine as se

from tayint_gen.integral import numeric, parametrise
from tayint_gen.sectors import decompose
from tayint_gen.spec import read_spec
from tayint_gen.spec.records import EPS


def problem_of(source):
    spec = read_spec(source)
    return decompose(spec, parametrise(spec))


def _rule(power, nodes):
    """Gauss's rule for the weight t^power on [0, 1], from the Jacobi recurrence."""
    assert power > -1, "the integral must converge"
    n = np.arange(1.0, nodes)
    k = 2 * n + power
    diagonal = np.append(power / (power + 2), power**2 / (k * (k + 2)))
    beside = 2 * n * (n + power) / (k * np.sqrt(k * k - 1))
    x, vectors = np.linalg.eigh(np.diag(diagonal) + np.diag(beside, -1))
    return (1 + x) / 2, vectors[0] ** 2 / (power + 1)


def _sector(integrand, sector, eps, point, nodes):
    def at(exponent):
        return float(exponent.constant + exponent.slope * eps)

    def evaluate(polynomial, monomials):
        return sum(
            float(c.subs(point)) * np.prod([t**n for t, n in zip(grid, m, strict=True)], axis=0)
            for c, m in zip(polynomial.coefficients, monomials, strict=True)
        )

    rules = [_rule(at(a), nodes) for a in sector.exponents]
    grid = np.meshgrid(*(t for t, _ in rules))
    values = np.prod(np.meshgrid(*(w for _, w in rules)), axis=0)
    values = values * evaluate(integrand.u, sector.u) ** at(integrand.u_power)
    values = values * evaluate(integrand.f, sector.f) ** at(integrand.f_power)
    if integrand.numerator:
        parts = enumerate(zip(integrand.numerator, sector.numerator, strict=True))
        values = values * sum(float(eps) ** r * evaluate(*part) for r, part in parts)
    return sector.weight * np.sum(values)


def integrate(source, eps, nodes=14, **parameters):
    """Return the value of a spec at a rational eps."""
    point = {se.Symbol(name): value for name, value in parameters.items()}
    total = mpmath.mpf(0)
    for piece in problem_of({**source, "requested_order": 2}).pieces:
        prefactor = piece.integrand.prefactor.subs(
            {**point, EPS: se.Rational(*eps.as_integer_ratio())}
        )
        sectors = (_sector(piece.integrand, s, eps, point, nodes) for s in piece.sectors)
        total += complex(numeric.value(prefactor)) * sum(sectors)
    return complex(total)
