"""Sums of integrals, whose tolerance holds for the sum."""

import pytest
from physics import closed_forms as known
from physics.closed_forms import laurent, mp
from physics.judge import assert_right, assert_singular
from physics.specs import two_point

LINES = ["k**2 - 1", "(k + p)**2 - 1"]
SUBTRACTED = two_point(LINES, terms=[{}, {"coefficient": -1, "powerlist": [2, 0]}])


def subtracted(s):
    """B(s) - B(0), from the power series in s."""

    def term(n, eps):
        return mp.gamma(n + eps) * mp.factorial(n) / mp.factorial(2 * n + 1) * mp.mpf(s) ** n

    return laurent(lambda eps: sum(term(n, eps) for n in range(1, 30)), 1)


@pytest.mark.parametrize("s", [1, -1e-2, 1e-5])
def test_a_cancellation_gets_more_work(built, s):
    assert_right(built(SUBTRACTED)(s=s), subtracted(s))


@pytest.mark.parametrize("s", [1e-11, -1e-14, 1e-18])
def test_a_cancellation_beyond_double_precision_is_inaccurate_with_an_honest_error(built, s):
    result, expected = built(SUBTRACTED)(s=s), subtracted(s)
    assert result.status == "inaccurate"
    assert all(abs(result[k] - expected[k]) <= result.error[k] for k in result.orders)


# The bubble from the dotted one and a tadpole, by integration by parts, divided by eps.
RELATION = two_point(
    LINES,
    terms=[
        {"coefficient": "(4 - s)/(eps*(1 - 2*eps))", "powerlist": [2, 1]},
        {"coefficient": "1/(eps*(1 - 2*eps))", "powerlist": [2, 0]},
    ],
)


def relation(s):
    return {k - 1: value for k, value in known.bubble(s, 1, 1, 2).items()}


@pytest.mark.parametrize("s", [-5, 3, 4.5, 50])
def test_coefficients_with_poles_deepen_the_expansion(built, s):
    assert_right(built(RELATION)(s=s), relation(s))


MIXED = two_point(
    ["k**2", "(k + p)**2"],
    terms=[
        {"coefficient": "1/(s - 1)", "dimensionality": "6 - 2*eps", "powerlist": [2, 1]},
        {"coefficient": "eps*s", "dimensionality": "2 - 2*eps"},
        {"coefficient": "1/eps**3", "powerlist": [1, 0]},
        {"coefficient": "eps**5", "powerlist": [1, 1]},
    ],
)


@pytest.mark.parametrize("s", [-2, 3])
def test_terms_in_several_dimensions_of_which_some_vanish(built, s):
    def expected(eps):
        six, two = known.massless_bubble(s, 3 - eps, 2, 1), known.massless_bubble(s, 1 - eps)
        return six / (s - 1) + eps * s * two

    assert_right(built(MIXED)(s=s), laurent(expected, 1))


def test_a_pole_of_a_coefficient_is_singular(built):
    assert_singular(built(MIXED)(s=1))


@pytest.mark.parametrize("method", ["auto", "taylor"], ids=["table", "taylor"])
def test_a_sum_over_a_domain(built, method):
    library = built({**RELATION, "domain": {"s": [-5, 12]}, "accuracy": 1e-5}, method=method)
    for s in (-4.3, 1.7, 9.1):
        result = library(s=s)
        assert result.report.route == ("table" if method == "auto" else "taylor")
        assert_right(result, relation(s), 1e-5)
