"""The constants and the functions that an expression may name."""

import math
from collections.abc import Callable
from typing import NamedTuple

import symengine
from symengine import Expr, Integer, Rational

from tayint_gen.spec import limits
from tayint_gen.spec.node import Fault

CONSTANTS: dict[str, Expr] = {
    "pi": symengine.pi,
    "Pi": symengine.pi,
    "π": symengine.pi,
    "EulerGamma": symengine.EulerGamma,
    "E": symengine.E,
    "I": symengine.I,
}


class Function(NamedTuple):
    """`is_special` says that exact values are computed, at a cost that grows with the argument.

    `is_tame` says that neither the value nor its cost grows fast.
    """

    apply: Callable[..., Expr]
    arguments: int = 1
    is_special: bool = False
    is_tame: bool = False

    @property
    def limit(self) -> float:
        """The largest number that may be an argument."""
        if self.is_tame:
            return math.inf
        return limits.SPECIAL_ARGUMENT if self.is_special else limits.EXPONENT


def gamma(x: Expr) -> Expr:
    """Euler's Gamma. SymEngine's own value at a half-integer overflows a C int from 23/2 on."""
    if not (isinstance(x, Rational) and x.q == 2):
        return symengine.gamma(x)
    n = abs(int(x.p) // 2)
    ratio = Integer(math.factorial(2 * n)) / (4**n * math.factorial(n))
    return (ratio if x > 0 else (-1) ** n / ratio) * symengine.sqrt(symengine.pi)


def _polygamma(order: Expr, x: Expr) -> Expr:
    if not isinstance(order, Integer) or order < 0:
        raise Fault(f"polygamma has the order {order}. Give a whole number from 0 up")
    return symengine.polygamma(order, x)


# By lower-case name, so that Gamma and Log are found too.
FUNCTIONS = {
    "gamma": Function(gamma, is_special=True),
    "γ": Function(gamma, is_special=True),
    "factorial": Function(lambda x: gamma(x + 1), is_special=True),
    "polygamma": Function(_polygamma, arguments=2, is_special=True),
    "zeta": Function(symengine.zeta, is_special=True),
    "exp": Function(symengine.exp),
    "log": Function(symengine.log, is_tame=True),
    "ln": Function(symengine.log, is_tame=True),
    "sqrt": Function(symengine.sqrt),
    "sin": Function(symengine.sin),
    "cos": Function(symengine.cos),
    "tan": Function(symengine.tan),
    "cot": Function(symengine.cot),
    "sec": Function(lambda x: 1 / symengine.cos(x)),
    "csc": Function(lambda x: 1 / symengine.sin(x)),
}
