import numpy as np
import pytest

from tayint_gen.library.result import ByOrder, Result


def result(values, errors, lowest=0):
    values, errors = np.array(values, complex, ndmin=1), np.array(errors, ndmin=1)
    orders = range(lowest, lowest + len(values))
    return Result(orders, values, ByOrder(orders, errors), np.array(0))


def test_prints_as_a_laurent_series():
    assert str(result([3, 1.5 - 0.25j, 0], [1e-3, 1e-3, 0], lowest=-1)).splitlines() == [
        "  ( 3.0000)           eps^-1 +- 1.0e-03",
        "+ ( 1.5000 - 0.2500i) eps^0  +- 1.0e-03",
        "+ (0)                 eps^1  +- 0.0e+00",
        "+ O(eps^2)    status: ok",
    ]


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (-1.23456789e-9 + 2e-10j, 3e-13, "(-1.23457e-09 + 0.20000e-09i)"),
        (123456.789, 20, "( 1.23457e+05)"),
        (1 - 1e-12j, 1e-3, "( 1.0000 + 0.0000i)"),
        (0.5, 7, "( 0.500)"),
        (complex("nan"), float("nan"), "(nan)"),
    ],
)
def test_digits_follow_the_error(value, error, text):
    assert text in str(result(value, error))


def test_a_notebook_gets_latex():
    latex = result(2e-9 - 1e-9j, 1e-11)._repr_latex_()
    assert r"2.000\times10^{-9} - 1.000\times10^{-9}\,i \pm 1.0\times10^{-11}" in latex
    assert r"O(\epsilon^{1})" in latex


def test_many_points_print_briefly(built):
    text = str(built("bubble")(s=-1, m1sq=np.arange(1000), m2sq=1))
    assert "1000 points, shape (1000,), 999 ok, 1 singular" in text
    assert len(text.splitlines()) < 30
