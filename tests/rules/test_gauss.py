"""Gauss rules against exact integrals and NumPy's own."""

import numpy as np
import pytest
from numpy.polynomial.legendre import leggauss, legval

from tayint_gen.rules.gauss import MAX_ORDER, gauged_degrees, gauss_rules


def rule(table, n):
    return np.array(table[n * (n - 1) // 2 :][:n])


@pytest.mark.parametrize("n", [1, 2, 7, MAX_ORDER])
def test_a_rule_is_exact_to_twice_its_order(n):
    nodes, weights = rule(gauss_rules().nodes, n), rule(gauss_rules().weights, n)
    assert nodes == pytest.approx((1 + leggauss(n)[0]) / 2, abs=1e-15)
    for power in range(2 * n):
        assert weights @ nodes**power == pytest.approx(1 / (power + 1), rel=1e-14)


@pytest.mark.parametrize("n", [3, 8, 21])
def test_pickers_find_legendre_coefficients(n):
    rules, coefficients = gauss_rules(), np.random.default_rng(n).normal(size=n)
    values = legval(2 * rule(rules.nodes, n) - 1, coefficients) * rule(rules.weights, n)
    picked = [values @ rule(picker, n) for picker in rules.pickers]
    assert picked == pytest.approx(coefficients[list(gauged_degrees(n))], abs=1e-12)
