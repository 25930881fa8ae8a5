"""The integrals of single Taylor terms over the partitions of an axis (BT3)."""

import math
from fractions import Fraction
from functools import cache

import numpy as np

from tayint_gen.spec.records import Exponent
from tayint_gen.taylor.records import Axis, Reals

_SPARE_TERMS = 3  # x^0, and two terms beyond the last for the error
_SPARE_NODES = 40


def moments(power: Exponent, axis: Axis, depth: int) -> Reals:
    """Give the integrals of y^power x^k dy as [partition, k, order in eps].

    x runs from -1 to 1 in each partition. On an axis with a pole, the orders start at 1/eps.
    """
    count, breaks = axis.reach + _SPARE_TERMS, np.array(axis.breaks)
    table = np.zeros((axis.parts, count, depth))
    scale = _power_series(power, np.log(breaks[1]), depth)
    unit = _unit_moments(power, count, depth)
    for n in range(depth):
        table[0, :, n:] += scale[n] * unit[:, : depth - n]

    # Away from 0, a Gauss rule in log y is exact to rounding.
    nodes, weights = _gauss(count + _SPARE_NODES)
    low, high = breaks[1:-1, None], breaks[2:, None]
    span = np.log(high / low)
    logs = np.log(low) + span * (nodes + 1) / 2
    x = (2 * np.exp(logs) - low - high) / (high - low)
    terms = np.vander(x.ravel(), count, increasing=True).reshape(*x.shape, count)
    values = _power_series(power, logs, depth) * (span * weights / 2)[..., None]
    shift = int(power.has_pole)
    table[1:, :, shift:] = (terms.transpose(0, 2, 1) @ values)[:, :, : depth - shift]
    return table


def _power_series(power: Exponent, logs: Reals, depth: int) -> Reals:
    """Expand y^(power + 1) in eps."""
    series = [np.exp(float(power.constant + 1) * logs)]
    for n in range(1, depth):
        series.append(series[-1] * float(power.slope) * logs / n)
    return np.stack(series, axis=-1)


@cache
def _gauss(count: int) -> tuple[Reals, Reals]:
    return np.polynomial.legendre.leggauss(count)


@cache
def _unit_moments(power: Exponent, count: int, depth: int) -> Reals:
    """Integrate t^power (2t - 1)^k from 0 to 1. The sums cancel, so they are done exactly."""

    def monomial(m: int, order: int) -> Fraction:
        constant = power.constant + m + 1
        if constant == 0:
            return 1 / power.slope if order == -1 else Fraction(0)
        return (-power.slope / constant) ** order / constant if order >= 0 else Fraction(0)

    def moment(k: int, order: int) -> Fraction | int:
        binomials = ((m, math.comb(k, m) * 2**m * (-1) ** (k - m)) for m in range(k + 1))
        return sum(factor * monomial(m, order) for m, factor in binomials)

    orders = range(-power.has_pole, depth - power.has_pole)
    return np.array([[float(moment(k, order)) for order in orders] for k in range(count)])
