from fractions import Fraction

import mpmath
import numpy as np
import pytest

from tayint_gen.spec.records import Exponent
from tayint_gen.taylor.moments import moments
from tayint_gen.taylor.records import Axis

AXIS = Axis(1, 6, (0.0, 0.001, 0.4, 1.0))


def exact(power, low, high, k, eps):
    """Integrate y^power x^k by the binomial theorem. At y = 0 this continues analytically."""
    p = mpmath.mpf(power.constant.numerator) / power.constant.denominator + int(power.slope) * eps
    low, high = mpmath.mpf(low), mpmath.mpf(high)
    middle, half = (high + low) / 2, (high - low) / 2

    def monomial(n):
        return (high**n - (low**n if low else 0)) / n

    terms = (
        mpmath.binomial(k, m) * (-middle) ** (k - m) * monomial(p + m + 1) for m in range(k + 1)
    )
    return sum(terms) / half**k


@pytest.mark.parametrize(
    ("constant", "slope", "poles"),
    [("0", 0, 0), ("2", -1, 0), ("-1/2", 1, 0), ("-3/2", 2, 0), ("-1", -1, 1), ("-3", 2, 1)],
)
def test_moments_are_the_laurent_coefficients_of_the_integrals(constant, slope, poles):
    power = Exponent(Fraction(constant), Fraction(slope))
    table = moments(power, AXIS, 3)
    circle = [mpmath.expjpi(mpmath.mpf(i) / 8) / 1000 for i in range(16)]
    with mpmath.workdps(50):
        for part, k in [(0, 0), (0, 1), (0, 8), (1, 0), (1, 7), (2, 8)]:
            values = [exact(power, *AXIS.breaks[part : part + 2], k, eps) for eps in circle]
            laurent = [
                complex(sum(v / eps**n for v, eps in zip(values, circle, strict=True)) / 16)
                for n in range(-poles, 3 - poles)
            ]
            np.testing.assert_allclose(table[part, k], laurent, rtol=1e-10, atol=1e-9)
