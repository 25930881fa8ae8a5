"""Values from outside tayint that tests of many stages share."""

import cmath

import numpy as np

# I10 at u = 20, m1sq = 1, m2sq = 0.5, order eps^0, from pySecDec 1.6.6.
I10_AT_20 = -0.7417466 - 0.9493508j


def equal_mass_bubble(s, msq=1.0):
    """Return eps^0 of the bubble in 4 - 2 eps dimensions. Its pole is 1/eps."""
    beta = cmath.sqrt(1 - 4 * msq / (s + 1e-30j))
    return 2 - np.euler_gamma - cmath.log(msq) - beta * cmath.log((beta + 1) / (beta - 1))
