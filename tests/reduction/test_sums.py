"""Libraries of sums, against closed forms and against the integrals that they came from."""

import runpy

import mpmath as mp
import numpy as np
import pytest
from reduction import families
from reduction.families import BUBBLE, coefficients, number

from tayint_gen.reduction import reduce
from tayint_gen.resources import folder
from tayint_gen.spec import read_spec

EXAMPLE = folder("examples") / "h_gamma_gamma"
AMPLITUDE = dict(read_spec(EXAMPLE / "h_gamma_gamma.yaml").source.data)


def top_loop(s):
    """The closed form at mtsq = 1, for either sign of s, in 40 digits."""
    with mp.workdps(40):
        z = mp.mpc(s, 1e-60)
        beta = mp.sqrt(1 - 4 / z)
        f = -(mp.log((beta - 1) / (beta + 1)) ** 2) / 4
        return complex(8 / z * (1 + (1 - 4 / z) * f))


def assert_within(result, expected, rtol):
    """Check the status, the tolerance and the error of each order in `expected`."""
    assert result.status == "ok"
    largest = max(map(abs, expected.values()))
    for order, value in expected.items():
        miss = abs(result[order] - value)
        assert miss <= rtol * max(abs(value), 0.01 * largest)
        assert miss <= result.error[order] + 1e-14 * largest


@pytest.mark.parametrize("s", [-30, -1, 0.52, 3.9, 3.9999, 4.0001, 4.001, 4.1, 9, 400])
def test_h_gamma_gamma_on_both_sides_of_threshold(built, s):
    assert_within(built(AMPLITUDE)(s=s, mtsq=1), {-1: 0, 0: top_loop(s)}, 1e-6)


def test_the_examples_closed_form():
    closed_form = runpy.run_path(str(EXAMPLE / "compare.py"))["closed_form"]
    s = np.array([0.5, 3.9, 4.1, 50])
    assert closed_form(7 * s, 7.0) == pytest.approx([top_loop(x) for x in s], rel=1e-12)


def test_the_dirac_trace_reduces_to_the_example():
    relation = reduce(read_spec(EXAMPLE / "top_loop.yaml"), ["1,0,1", "1,1,1"])
    prefactor, amplitude = relation.reduced.prefactor, read_spec(AMPLITUDE)
    assert list(coefficients(relation)) == [((1, 0, 1), 4), ((1, 1, 1), 4)]
    for found, term in zip(coefficients(relation).values(), amplitude.terms, strict=True):
        assert number(prefactor * found / term.coefficient, mtsq=3) == 1


def test_a_cancellation_gets_more_work(built):
    # The two terms are each near 8/s, and their sum is near 4/3.
    assert_within(built(AMPLITUDE)(s=1e-4, mtsq=1), {0: top_loop(1e-4)}, 1e-6)


@pytest.mark.parametrize("s", [1e-11, 1e-14, 1e-20])
def test_a_cancellation_beyond_doubles_is_inaccurate_and_honest(built, s):
    result = built(AMPLITUDE)(s=s, mtsq=1)
    assert result.status == "inaccurate"
    assert abs(result[0] - 4 / 3) <= result.error[0]


def test_a_pole_of_a_coefficient_is_singular(built):
    result = built(AMPLITUDE)(s=0, mtsq=1)
    assert result.status == "singular" and np.isnan(result[0])


def test_poles_in_coefficients_and_mixed_dimensions(built):
    terms = [
        {"coefficient": "1/eps**2", "powerlist": [2, 1]},
        {
            "coefficient": "(s - a)/(eps*(1 - 2*eps))",
            "powerlist": [1, 1],
            "dimensionality": "6 - 2*eps",
        },
        {"coefficient": "eps*b", "powerlist": [1, 2], "dimensionality": "3 - 2*eps"},
    ]
    library = built({**BUBBLE, "terms": terms, "requested_order": 1})

    # Cauchy's formula on a small circle gives the Laurent coefficients.
    circle = 0.1 * np.exp(2j * np.pi * (np.arange(16) + 0.5) / 16)
    factors = [circle**-2, number("s - a") / (circle * (1 - 2 * circle)), number("b") * circle]
    total = sum(
        factor * np.array([complex(families.bubble(term["powerlist"], d - 2 * x)) for x in circle])
        for factor, term, d in zip(factors, terms, (4, 6, 3), strict=True)
    )
    expected = {k: np.mean(total * circle**-k) for k in range(-2, 2)}
    result = library(**{name: number(name) for name in "sab"})
    assert result.orders == range(-2, 2) and result.status == "ok"
    assert list(result) == pytest.approx(list(expected.values()), rel=1e-6)


def test_a_sum_with_a_table(built):
    library = built({**AMPLITUDE, "domain": {"mtsq": 1, "s": [0.1, 30]}})
    assert library.manifest.tables
    for s in [*np.random.default_rng(5).uniform(0.1, 30, 20), 3.99, 4.01, 50]:
        assert_within(library(s=s, mtsq=1), {0: top_loop(s)}, 1e-6)


def test_a_sum_with_the_taylor_method(built):
    keys = {**AMPLITUDE, "domain": {"mtsq": 1, "s": [1, 12]}, "accuracy": 1e-4}
    library = built(keys, method="taylor")
    assert library.manifest.taylor
    for s in (1.5, 3, 6, 11):
        assert_within(library(s=s, mtsq=1), {0: top_loop(s)}, 1e-4)


@pytest.mark.parametrize("s", [-2, 3, 9.5])
@pytest.mark.parametrize("basis", ["paper", "searched"])
def test_the_reduced_sunrise_agrees_with_direct_evaluation(built, basis, s):
    if basis == "paper":
        spec = read_spec(folder("examples") / "s14_01110.yaml")
        library = built(dict(reduce(spec, ["2,2,1", "3,2,1", "3,3,0"]).reduced.source.data))
    else:
        library = built("s14_01110", basis="quasi-finite")
    direct = built("s14_01110")(s=s, msq=1, rtol=1e-9)
    result = library(s=s, msq=1)
    assert direct.status == result.status == "ok"
    for order in range(-3, 2):
        assert abs(result[order] - direct[order]) <= result.error[order] + direct.error[order]
