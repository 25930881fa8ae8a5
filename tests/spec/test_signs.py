"""The sign and the i*delta of a line written as m^2 - q^2, against closed forms."""

import mpmath
import pytest


def test_bubble_above_threshold(built):
    """The line of power 1 gives a sign, and the imaginary part follows it."""
    library = built(
        {
            "loop_momenta": "k",
            "propagators": ["1 - k^2", "(k + p)^2 - 1"],
            "replacement_rules": {"p^2": "s"},
            "real_parameters": "s",
        }
    )
    beta = mpmath.sqrt(1 - mpmath.mpf(4) / 10)
    usual = 2 - mpmath.euler - beta * (mpmath.log((1 + beta) / (1 - beta)) - 1j * mpmath.pi)
    assert library(s=10)[0] == pytest.approx(-complex(usual), rel=1e-6)


def test_linear_line_among_reversed_ones(built):
    """With all lines as -P - i*delta, the heavy-quark self-energy is real below threshold:

    int d^3k / (i pi^(3/2)) (-k^2)^-1 (w - 2 k.v)^-2 = Gamma(1) Gamma(1/2) / w, for v^2 = 1.
    """
    library = built(
        {
            "loop_momenta": "k",
            "propagators": ["-k^2", "w - 2*k*v"],
            "powerlist": [1, 2],
            "dimensionality": "3 - 2*eps",
            "replacement_rules": {"v^2": 1},
            "real_parameters": "w",
        }
    )
    assert library(w=3)[0] == pytest.approx(float(mpmath.sqrt(mpmath.pi)) / 3, rel=1e-6)
