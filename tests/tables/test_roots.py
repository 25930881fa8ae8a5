"""Thresholds solved for one parameter."""

import pytest
from symengine import Symbol, sympify

from tayint_gen.tables.roots import solve


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("s - 4*x", [2.25]),
        ("s - 4*x**2", [-1.5, 1.5]),
        ("x*(x - s)/(x + 1)", [0, 9]),
        ("s - (sqrt(x) + 1)**2", [4, 16]),
        ("9 - (sqrt(x) + 1)**2", [4]),
        ("x**3 - 7*x + 6", [-3, 1, 2]),
        ("x**3 - s", []),
    ],
)
def test_roots(condition, expected):
    roots = solve(sympify(condition), Symbol("x"))
    assert sorted(float(root.subs({Symbol("s"): 9})) for root in roots) == pytest.approx(expected)
