"""Moments of t^(a + b eps), against a sum over the Legendre polynomial's own terms."""

from fractions import Fraction
from math import comb

import mpmath
import pytest

from tayint_gen.rules.moments import is_anchored, moment_table
from tayint_gen.spec.records import Exponent

DEPTH = 4


@pytest.mark.parametrize(
    ("constant", "slope"), [(0, 1), (2, -3), (-1, -2), (-3, 1), ("-1/2", 0), ("-5/2", "1/3")]
)
def test_moments_of_legendre_polynomials(constant, slope):
    power = Exponent(Fraction(constant), Fraction(slope))
    table = moment_table(power, 6, DEPTH)

    def moment(row, eps):
        s = mpmath.mpmathify(power.constant) + mpmath.mpmathify(power.slope) * eps
        k, s = (row - 1, s + is_anchored(power)) if row else (0, s)
        terms = ((-1) ** (k + m) * comb(k, m) * comb(k + m, m) / (s + m + 1) for m in range(k + 1))
        return sum(terms) * eps**power.has_pole

    with mpmath.workdps(30):
        for row, found in enumerate(table):
            expected = mpmath.taylor(lambda e, row=row: moment(row, e), 0, DEPTH - 1, singular=True)
            assert list(map(float, found)) == pytest.approx(list(map(float, expected)), abs=1e-10)
