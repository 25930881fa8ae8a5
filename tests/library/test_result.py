import numpy as np
import pytest

from tayint_gen.library.result import ByOrder, Result


def result(value, error):
    orders = range(1)
    return Result(
        orders, np.array([value], complex), ByOrder(orders, np.array([error])), np.array(0)
    )


def test_prints_as_a_laurent_series(toy):
    assert str(toy(x=1.5, y=-0.25, z=0, rtol=1e-3)).splitlines() == [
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


def test_many_points_print_briefly(toy):
    text = str(toy(x=np.arange(-1, 999), y=0, z=0))
    assert "1000 points, shape (1000,), 999 ok, 1 singular" in text
    assert len(text.splitlines()) < 30
