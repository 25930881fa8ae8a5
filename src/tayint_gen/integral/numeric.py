"""High-precision values of expressions, and a test for zero that sees through their form."""

import random
from collections.abc import Sequence
from functools import cache
from typing import Any

import mpmath
import symengine as se
from symengine import Expr
from symengine.lib.symengine_wrapper import RealMPFR

# A context of our own leaves the precision of the caller's mpmath alone.
mp = mpmath.mp.clone()
mp.dps = 100

Number = Any  # an mpf or an mpc of `mp`

_ROUNDING = mp.mpf(10) ** -70
_KEPT_DIGITS = 45
_CONSTANTS = {se.pi: mp.pi, se.E: mp.e, se.EulerGamma: mp.euler}
_RENAMED = {"Pow": "power", "polygamma": "psi"}


class NotFinite(ArithmeticError):
    """An expression is infinite or undefined for all values of its parameters."""


def sin(x: Number) -> Number:
    """Return the sine, which is exactly zero at a multiple of pi."""
    result = mp.sin(x)
    return mp.zero if abs(result) < _ROUNDING * abs(x) else result


def cos(x: Number) -> Number:
    """Return the cosine, which is exactly zero at an odd multiple of pi/2."""
    return sin(total([x, mp.pi / 2]))


def total(terms: Sequence[Number]) -> Number:
    """Add numbers. What is left of a complete cancellation is rounding, and becomes zero."""
    result = mp.fsum(terms)
    if result and abs(result) < _ROUNDING * max(map(abs, terms)):
        return mp.zero
    return result


def value(expr: Expr) -> Number:
    """Evaluate an expression that holds no symbol."""
    try:
        result = _value(expr)
    except (ZeroDivisionError, ValueError) as error:  # mpmath's ways to report a pole
        raise NotFinite from error
    if not mp.isfinite(result):
        raise NotFinite
    return result


def _value(expr: Expr) -> Number:
    if expr.is_Rational:
        return mp.mpf(int(expr.p)) / int(expr.q)
    if expr in (se.zoo, se.oo, -se.oo) or isinstance(expr, type(se.nan)):
        raise NotFinite
    if expr.is_Number:
        if expr.is_Float:
            return mp.mpf(str(expr))
        return mp.mpc(_value(expr.real_part()), _value(expr.imaginary_part()))
    if expr in _CONSTANTS:
        return +_CONSTANTS[expr]
    args = [_value(arg) for arg in expr.args]
    if expr.is_Add:
        return total(args)
    if expr.is_Mul:
        return mp.fprod(args)
    name = type(expr).__name__
    return tidy(getattr(mp, _RENAMED.get(name, name))(*map(tidy, args)))


def tidy(number: Number) -> Number:
    """Drop a real or imaginary part that is only rounding, as in exp(i pi)."""
    floor = _ROUNDING * abs(number)
    if abs(number.imag) <= floor:
        return number.real
    return mp.mpc(0, number.imag) if abs(number.real) <= floor else number


def expression(number: Number) -> Expr:
    """Convert a number, with far more digits than a double holds."""
    number = tidy(number)
    real, imag = (
        se.Integer(int(part))
        if mp.isint(part) and abs(part) < 2**64
        else RealMPFR(mp.nstr(part, _KEPT_DIGITS), 4 * _KEPT_DIGITS)
        for part in (number.real, number.imag)
    )
    return real + se.I * imag if number.imag else real


def probes(expr: Expr) -> tuple[Number, Number]:
    """Evaluate at a fixed generic point and at its negative, which lies on other branches."""
    point = _generic_point(expr)
    if not point:
        return (value(expr),) * 2
    return value(expr.xreplace(point)), value(expr.xreplace({s: -x for s, x in point.items()}))


def _generic_point(expr: Expr) -> dict[Expr, Expr]:
    return {symbol: _generic(symbol.name) for symbol in expr.free_symbols}


@cache
def _generic(name: str) -> Expr:
    return se.Rational(random.Random(name).randrange(2**61, 2**62), 2**61 - 1)


def is_zero(expr: Expr) -> bool:
    """Say whether an expression vanishes for all values of its symbols."""
    exact = expr.xreplace(_generic_point(expr))
    if exact.is_Rational and exact != 0:
        return False
    return not any(probes(expr))
