import cmath
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from taylor_cases import GENERIC, example, kernels

from tayint_gen.spec.records import Exponent
from tayint_gen.taylor import closed_form
from tayint_gen.taylor.contours import valid_contours
from tayint_gen.taylor.integrands import Form, Sampled
from tayint_gen.taylor.kernel import Kernel
from tayint_gen.taylor.records import Axis, Scheme


def form_of(powers, *polynomials):
    """Make z^a U^b F^c N in one variable, from lists of coefficients."""
    a, b, c = (Exponent(Fraction(power)) for power in powers)
    monomials = tuple(tuple((k,) for k, x in enumerate(p) if x) for p in polynomials)
    return Form(0, 1, 1, (a,), b, c, monomials)


@pytest.mark.parametrize("g", [1j, -1j, 0.3 + 0.2j, cmath.rect(2, -2.2)])
@pytest.mark.parametrize(
    ("powers", "polynomials"),
    [
        ((0, -1, -1), ([1, 2], [1, -3])),
        ((0, -1, -1), ([1, 2], [1, -7, 9])),
        ((0, 0, -1), ([1], [2, 0, -5])),
        ((1, -2, -3), ([1, 3, 1], [2, -1, -4])),
        ((3, 2, -1), ([1, 1], [1, -4, 1], [0.5, 0, 2])),
        ((0, -3, 1), ([2, 1], [1, -9, 1, 4])),
        ((2, -1, -2), ([3], [1 - 0.1j, -2])),
    ],
)
def test_the_closed_form_is_the_integral_along_the_arc(powers, polynomials, g):
    """The arcs pass the poles on both sides, so a principal logarithm would fail."""
    coefficients = np.array([[x for p in polynomials for x in p if x]], complex)
    kernel = Kernel(Sampled(form_of(powers, *polynomials), coefficients, np.ones((1, 1))), GENERIC)
    value = kernel.expand(Scheme((Axis(g, 0, (0.0, 1.0)),), exact=0)).values[0, 0]

    def along(y):
        d = 1 + (g - 1) * y
        u, f, *n = (mpmath.polyval(p[::-1], g * y / d) for p in polynomials)
        return (g * y / d) ** powers[0] * u ** powers[1] * f ** powers[2] * sum(n or [1]) * g / d**2

    expected = mpmath.quad(along, np.linspace(0, 1, 9), method="gauss-legendre")
    assert value == pytest.approx(complex(expected), rel=1e-10)


@pytest.mark.parametrize(
    ("powers", "f"),
    [((0, -1, "-1/2"), [1, 2]), ((-1, -1, -1), [1, 2]), ((0, 0, -1), [1, 1, 1, 1])],
)
def test_roots_poles_and_cubics_have_no_closed_form(powers, f):
    assert closed_form.integrate(form_of(powers, [1, 1], f), 0) is None


def test_each_exact_variable_agrees_with_the_full_expansion():
    kernel = kernels(example("i10", requested_order=0), [(20, 1, 0.5)])[1]
    arcs, breaks = valid_contours(kernel)[0][0], tuple(np.linspace(0, 1, 9))
    axes = tuple(Axis(g, 8, breaks) for g in arcs)
    full = kernel.expand(Scheme(axes))
    assert full.errors[0, 0] < 1e-3 * abs(full.values[0, 0])
    for exact in range(3):
        closed = kernel.expand(Scheme(axes, exact))
        assert abs(closed.values - full.values) <= closed.errors + full.errors
