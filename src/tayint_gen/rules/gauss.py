"""Gauss-Legendre rules on [0, 1]."""

from dataclasses import dataclass
from functools import cache

import numpy as np

MAX_ORDER = 32


@dataclass(frozen=True)
class GaussRules:
    """The rules with 1 to `MAX_ORDER` nodes, one after the other, with P_(n-1) at the nodes."""

    nodes: tuple[float, ...]
    weights: tuple[float, ...]
    legendre: tuple[float, ...]


@cache
def gauss_rules() -> GaussRules:
    """Find all nodes at once by Newton's method, in extended precision.

    The extra digits keep the nodes near 0 accurate in the relative sense, which poles need.
    """
    orders = np.arange(1, MAX_ORDER + 1)
    n = np.repeat(orders, orders)
    place = np.concatenate([np.arange(order) for order in orders])
    x = -np.cos(np.pi * (place + 0.75) / (n + 0.5)).astype(np.longdouble)
    for _ in range(6):
        below, top = np.ones_like(x), x.copy()
        for k in range(1, MAX_ORDER):
            above = ((2 * k + 1) * x * top - k * below) / (k + 1)
            below, top = np.where(k < n, top, below), np.where(k < n, above, top)
        slope = n * (below - x * top) / (1 - x * x)
        x -= top / slope
    columns = ((1 + x) / 2, 1 / ((1 - x * x) * slope**2), below)
    return GaussRules(*(tuple(column.astype(float).tolist()) for column in columns))
