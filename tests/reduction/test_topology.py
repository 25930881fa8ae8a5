"""Zero sectors, symmetries, dimension shifts and convergence."""

from fractions import Fraction

import pytest
from reduction import families
from reduction.families import KITE, SUNRISE, TRIANGLE, VACUUM, number, spec_of

from tayint_gen.reduction.setting import Setting


def setting_of(keys):
    spec = spec_of(keys)
    return Setting(spec, spec.terms)


def test_a_sunrise_gets_two_irreducible_products():
    assert setting_of(SUNRISE).added == 2
    assert setting_of(KITE).added == 0


def test_a_massless_triangle_has_two_sectors():
    topology = setting_of(TRIANGLE).topology
    every = [(0,), (1,), (2,), (0, 1), (0, 2), (1, 2), (0, 1, 2)]
    assert [lines for lines in every if topology.sector(lines)] == [(0, 2), (0, 1, 2)]


def test_symmetric_integrals_share_a_name():
    standard = setting_of(KITE).topology.standard
    assert len({standard(p) for p in [(2, 1, 1, 1, 1), (1, 2, 1, 1, 1), (1, 1, 1, 2, 1)]}) == 1
    assert standard((2, 1, 1, 1, 1)) != standard((1, 1, 1, 1, 2))
    assert standard((2, 0, 0, 1, 1)) == standard((0, 1, 1, 0, 2))
    assert standard((2, -1, 0, 1, 1)) == (2, -1, 0, 1, 1)


@pytest.mark.parametrize("powers", [(1, 1, 1), (2, 3, 0), (1, 2, -2)])
def test_the_dimension_shift_holds(powers):
    setting, d = setting_of(VACUUM), families.dimension()
    raised = setting.topology.raised(powers).items()
    total = sum(number(setting.ring.expression(c)) * families.vacuum(p, d + 2) for p, c in raised)
    assert total == pytest.approx(families.vacuum(powers, d), rel=1e-12)


@pytest.mark.parametrize(
    ("powers", "dimension", "converges"),
    [
        ((1, 1, 1), 4, False),  # each pair of lines diverges in the ultraviolet
        ((2, 2, 1), 4, True),
        ((2, 2, 2), 4, False),  # the massless line diverges in the infrared
        ((2, 2, 2), 6, True),
        ((3, 3, -1), 4, False),
    ],
)
def test_quasi_finiteness_follows_power_counting(powers, dimension, converges):
    assert setting_of(VACUUM).topology.is_quasi_finite(powers, Fraction(dimension)) == converges
