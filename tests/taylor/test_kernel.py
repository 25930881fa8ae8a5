import math

import numpy as np
import pytest
import symengine as se
from taylor_cases import example, kernels

from tayint_gen.taylor.records import Axis, Scheme

EPS = se.Symbol("eps")
BREAKS = (0.0, 0.4, 1.0)
MIDDLE, HALF = 0.7, 0.3


def integrand(kernel, arcs, y):
    """Write the mapped integrand with its Jacobian, but without the powers of y."""
    form, coefficients = kernel.form, kernel.sampled.coefficients[0]

    def power(exponent):
        return float(exponent.constant) + float(exponent.slope) * EPS

    z = [g * x / (1 + (g - 1) * x) for g, x in zip(arcs, y, strict=True)]
    u, f, *numerators = (
        sum(
            complex(c) * math.prod(t**n for t, n in zip(z, monomial, strict=True))
            for c, monomial in zip(coefficients[form.terms(p)], monomials, strict=True)
        )
        for p, monomials in enumerate(form.polynomials)
    )
    log_f = se.log(se.I * f) - se.I * se.pi / 2  # the cut of F - i delta lies along +i
    result = se.exp(power(form.u_power) * se.log(u) + power(form.f_power) * log_f)
    for t, x, exponent in zip(z, y, form.powers, strict=True):
        result *= (t / x) ** power(exponent) * t.diff(x)
    return result * (sum(n * EPS**r for r, n in enumerate(numerators)) if numerators else 1)


def coefficient(kernel, scheme, powers):
    """Read one Taylor coefficient of the last cell, with moments that pick it out."""
    tables = [np.zeros((2, axis.reach + 3, kernel.form.depth)) for axis in scheme.axes]
    for table, k in zip(tables, powers, strict=True):
        table[1, k, 0] = 1
    return kernel.contract(scheme, tables).values[0]


@pytest.mark.parametrize(
    ("name", "point", "arcs", "powers"),
    [
        ("i10", (2, 1, 0.5), (0.5, 0.5, 1.0), [(0, 0, 0), (1, 1, 1), (0, 4, 0), (2, 0, 1)]),
        ("i10", (20, 1, 0.5), (1j, 0.4 - 0.6j, -1j), [(0, 0, 0), (1, 0, 2), (3, 1, 0)]),
        ("triangle1l_rank2", (9, 1), (0.7 + 0.2j, -1j), [(0, 0), (2, 2), (0, 5)]),
        ("box1l_ir", (-2, -3, -1, 1), (0.5, 2.0, 0.3), [(0, 0, 0), (1, 2, 0)]),
    ],
)
def test_taylor_coefficients_are_symengines_derivatives(name, point, arcs, powers):
    kernel = kernels(example(name), [point])[1]
    scheme = Scheme(tuple(Axis(complex(g), 5, BREAKS) for g in arcs))
    y = se.symbols(f"y:{len(arcs)}")
    function, centre = integrand(kernel, arcs, y), [MIDDLE] * len(y) + [0]
    for index in powers:
        derivative = function
        for x, k in zip(y, index, strict=True):
            for n in range(1, k + 1):
                derivative = derivative.diff(x) * HALF / n
        expected = []
        for n in range(1, kernel.form.depth + 1):
            expected.append(se.Lambdify([*y, EPS], [derivative], real=False, cse=True)(centre)[0])
            derivative = derivative.diff(EPS) / n if n < kernel.form.depth else None
        np.testing.assert_allclose(coefficient(kernel, scheme, index), expected, 1e-10, 1e-13)


def test_a_high_order_converges_to_the_closed_form():
    # With s = 0 and equal masses, F = U^2, so each sector of the bubble integrates (1 + t)^-2.
    kernel = kernels(example("bubble", requested_order=0), [(0, 1, 1)])[0]
    expansion = kernel.expand(Scheme((Axis(1, 40, (0.0, 1.0)),)))
    assert expansion.values[0] == pytest.approx([0.5, 0], abs=1e-14)
    assert expansion.errors.max() < 1e-12
