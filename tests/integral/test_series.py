import random

import mpmath
import pytest
import symengine as se
import sympy

from tayint_gen.integral import numeric
from tayint_gen.integral.series import NoSeries, expand_in_eps
from tayint_gen.spec.records import EPS

s, t = se.symbols("s t")
POINT = {s: se.Rational(7, 3), t: se.Rational(-2, 5)}


def cauchy(expr, orders, nodes=32):
    """Laurent coefficients from values on a small circle."""
    function = sympy.lambdify(sympy.Symbol("eps"), sympy.sympify(expr.subs(POINT)), "mpmath")
    circle = [mpmath.expjpi(mpmath.mpf(2 * k + 1) / nodes) / 200 for k in range(nodes)]
    values = [function(z) for z in circle]
    return [sum(v / z**n for v, z in zip(values, circle, strict=True)) / nodes for n in orders]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("gamma(-3 + 2*eps)/gamma(eps)**2", 1),
        ("gamma(1/3 + eps)*gamma(-5/2 - eps)*gamma(4 + s*eps)", 0),
        ("gamma(eps**2)", -2),
        ("exp(2*EulerGamma*eps)*gamma(1 + eps)**2 - 1", 2),
        ("((-s)**(-eps) - t**eps)/eps**3", -2),
        ("(-1)**eps*exp(-I*pi*(1/2 + eps))*(4*pi)**(eps - 2)", 0),
        ("(s + eps)**(1/2 - eps)*log(2 + t*eps)", 0),
        ("1/((s/(s + t) + t/(s + t) - 1) + eps*t + eps**2)", -1),
        ("(1 - 2*eps)**5/(eps**2*(s - t*eps)**3)", -2),
        ("pi/sin(pi*(1 + eps)) + tan(pi*(1/2 + eps))*cos(s + eps) + tan(eps)/cos(t*eps)", -1),
        ("cot(eps) - 1/eps", 1),
        ("sqrt(1 + eps)*log(gamma(1 + eps))", 1),
        ("polygamma(1, eps - 1) + polygamma(0, 1/3 + eps)", -2),
        ("zeta(2 + eps)", 0),
    ],
)
def test_series_agrees_with_cauchys_integral(text, first):
    expr = se.sympify(text)
    series = expand_in_eps(expr, 3)
    assert series.min_order == first
    with mpmath.workdps(50):
        expected = cauchy(expr, range(first, 4))
        for coefficient, truth in zip(series.coefficients, expected, strict=True):
            assert abs(numeric.value(coefficient.subs(POINT)) - truth) < 1e-28 * (1 + abs(truth))


@pytest.mark.parametrize(
    "text",
    ["0", "eps**4", "gamma(1 + eps)*gamma(1 - eps) - pi*eps/sin(pi*eps)", "(s**eps - s**eps)/eps"],
)
def test_what_is_zero_through_the_order_has_no_coefficients(text):
    assert expand_in_eps(se.sympify(text), 3).coefficients == ()


def test_an_identity_that_holds_for_one_sign_only_is_not_taken_for_zero():
    assert expand_in_eps((se.sqrt(s**2) - s) / EPS + 1, 0).min_order == -1


def test_a_positive_power_does_not_divide_by_its_leading_term():
    series = expand_in_eps((s + EPS) ** 3, 3)
    assert [c.subs({s: 0}) for c in series.coefficients] == [0, 0, 0, 1]


@pytest.mark.parametrize(
    "text", ["log(eps)", "sqrt(eps)", "exp(1/eps)", "eps**eps", "gamma(s+eps)"]
)
def test_expressions_without_a_series_are_refused(text):
    with pytest.raises(NoSeries):
        expand_in_eps(se.sympify(text), 0)


@pytest.mark.parametrize("text", ["gamma(0)*eps", "1/((1 + eps)**2 - 1 - 2*eps - eps**2)"])
def test_infinite_expressions_are_refused(text):
    with pytest.raises(numeric.NotFinite):
        expand_in_eps(se.sympify(text), 0)


def test_large_rational_function_stays_exact():
    rng = random.Random(1)

    def polynomial(lowest):
        powers = [(i, j, k) for i in range(9) for j in range(9) for k in range(lowest, 9)]
        return se.Add(*(rng.randrange(10**30) * s**i * t**j * EPS**k for i, j, k in powers))

    top, bottom = polynomial(0), polynomial(2)
    series = expand_in_eps(top / bottom, 3)
    quotient = sum(c.subs(POINT) * EPS**n for n, c in enumerate(series.coefficients, -2))
    rest = se.expand(quotient * bottom.subs(POINT) - top.subs(POINT))
    assert [rest.coeff(EPS, n) == 0 for n in range(7)] == [True] * 6 + [False]
