"""Solve a condition, such as a threshold, for one running parameter."""

import numpy as np
from symengine import Expr, Pow, Symbol, sqrt

from tayint_gen.tables import formulas

SCAN = np.geomspace(1e-20, 1e20, 8001)


def solve(condition: Expr, symbol: Symbol) -> list[Expr]:
    """Give the values of `symbol` at which `condition` may vanish.

    A root too many costs a few patches. One too few shows later as failed convergence.
    """
    numerator = condition.as_numer_denom()[0].expand()
    if (roots := _polynomial_roots(numerator, symbol)) is not None:
        return roots
    if condition.free_symbols == {symbol}:
        return [formulas.exact(root) for root in _sign_changes(condition, symbol)]
    # A squared mass enters a threshold through its root, which `symbol` now stands for.
    root = Symbol(f"root of {symbol}")
    in_root = numerator.xreplace({sqrt(symbol): root}).xreplace({symbol: root**2})
    return [value**2 for value in _polynomial_roots(in_root.expand(), root) or []]


def radicands(formula: Expr) -> list[Expr]:
    """List what stands under a root or in a denominator."""
    found = [radicand for argument in formula.args for radicand in radicands(argument)]
    if isinstance(formula, Pow) and not (formula.args[1].is_Integer and formula.args[1] > 0):
        found.append(formula.args[0])
    return found


def _polynomial_roots(polynomial: Expr, symbol: Symbol) -> list[Expr] | None:
    """Solve up to degree 2, or give None."""
    slope = polynomial.diff(symbol).expand()
    a = (slope.diff(symbol) / 2).expand()
    if symbol in a.free_symbols:
        return None
    b, c = slope.subs({symbol: 0}), polynomial.subs({symbol: 0})
    if a == 0:
        return [] if b == 0 else [(-c / b).expand()]
    if c == 0:
        return [c, (-b / a).expand()]
    root = sqrt((b * b - 4 * a * c).expand())
    return [((-b + sign * root) / (2 * a)).expand() for sign in (-1, 1)]


def _sign_changes(condition: Expr, symbol: Symbol) -> list[float]:
    def sign(points: np.ndarray) -> np.ndarray:
        return np.sign(formulas.evaluate(condition, [symbol], points[:, None]))

    points = np.concatenate([-SCAN[::-1], [0], SCAN])
    signs = sign(points)
    # A run of zeros is rounding, not a run of roots.
    zeros = points[1:-1][(signs[1:-1] == 0) & (signs[:-2] != 0) & (signs[2:] != 0)]
    (changes,) = np.nonzero(signs[:-1] * signs[1:] < 0)
    low, high = points[changes], points[changes + 1]
    for _ in range(64):
        middle = (low + high) / 2
        same = sign(middle) == signs[changes]
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return [*zeros, *high]
