"""Arithmetic on parsed values. It tells vectors from scalars, and checks a size before the work."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import symengine
from symengine import Add, Expr, Integer, Mul, Rational

from tayint_gen.spec import limits, size
from tayint_gen.spec.lorentz import Space
from tayint_gen.spec.node import Fault
from tayint_gen.spec.size import Size

CONSTANTS: dict[str, Expr] = {
    "pi": symengine.pi,
    "Pi": symengine.pi,
    "π": symengine.pi,
    "EulerGamma": symengine.EulerGamma,
    "E": symengine.E,
    "I": symengine.I,
}

# By lower-case name: the number of arguments, the function, and whether SymEngine evaluates it
# exactly at integers, at a cost that grows with them.
FUNCTIONS: dict[str, tuple[int, Callable[..., Expr], bool]] = {
    "gamma": (1, symengine.gamma, True),
    "γ": (1, symengine.gamma, True),
    "factorial": (1, lambda x: symengine.gamma(x + 1), True),
    "polygamma": (2, symengine.polygamma, True),
    "zeta": (1, symengine.zeta, True),
    "exp": (1, symengine.exp, False),
    "log": (1, symengine.log, False),
    "ln": (1, symengine.log, False),
    "sqrt": (1, symengine.sqrt, False),
    "sin": (1, symengine.sin, False),
    "cos": (1, symengine.cos, False),
    "tan": (1, symengine.tan, False),
}

_NOT_FINITE = (symengine.zoo, symengine.oo, -symengine.oo, symengine.nan)


@dataclass(frozen=True)
class Value:
    """A scalar or a vector. `indexed` says that it may hold open Lorentz indices."""

    expr: Expr
    size: Size
    is_vector: bool = False
    indexed: bool = False


def number(value: Fraction) -> Value:
    return Value(Rational(value.numerator, value.denominator), size.of_number(value))


def atom(expr: Expr, is_vector: bool = False) -> Value:
    return Value(expr, size.of_atom(expr), is_vector)


def fraction(expr: Expr) -> Fraction | None:
    """Return the value of a rational number, and None for anything else."""
    return Fraction(int(expr.p), int(expr.q)) if isinstance(expr, Rational) else None


class Work:
    """Counts the terms that one spec expands to, since many small expansions add up."""

    def __init__(self) -> None:
        self.steps = 0

    def charge(self, steps: int) -> None:
        self.steps += steps
        if self.steps > limits.EXPANSION_STEPS:
            raise Fault(
                f"expanding the spec is over the limit of {limits.EXPANSION_STEPS:,} steps. "
                "Use lower powers, or split it into several specs"
            )


@dataclass(frozen=True)
class Arithmetic:
    """The operations of an expression that may expand to `max_terms` terms."""

    space: Space
    max_terms: int
    work: Work

    def add(self, parts: Sequence[Value]) -> Value:
        kinds = {part.is_vector for part in parts if part.expr != 0}
        if len(kinds) > 1:
            raise Fault(
                "a momentum is added to a scalar, so this is not quadratic in the momenta. "
                "Square the momentum, as in (k + p)**2 - msq, or declare every momentum"
            )
        bound = self._checked(size.of_sum([part.size for part in parts]))
        total = Add(*(part.expr for part in parts))
        return Value(total, bound, True in kinds, any(part.indexed for part in parts))

    def multiply(self, a: Value, b: Value) -> Value:
        bound = self._checked(size.of_product(a.size, b.size))
        if a.size.terms > 1 and b.size.terms > 1:
            self.work.charge(a.size.terms * b.size.terms // 10)
        if a.is_vector and b.is_vector:
            self.work.charge(a.size.terms * b.size.terms)
            return Value(self.space.dot(a.expr, b.expr), bound, False, a.indexed or b.indexed)
        return Value(a.expr * b.expr, bound, a.is_vector or b.is_vector, a.indexed or b.indexed)

    def power(self, base: Value, exponent: Value) -> Value:
        self._need_scalar(exponent, "an exponent")
        height = self._height(exponent)
        if height > limits.EXPONENT:
            raise Fault(f"an exponent is over the limit of {limits.EXPONENT:,}. Use a lower one")
        whole = int(exponent.expr) if isinstance(exponent.expr, Integer) else None
        if base.is_vector and whole != 1:
            if whole is None or whole % 2:
                raise Fault(
                    f"a momentum to the power {exponent.expr} is not quadratic in the momenta. "
                    "Square it, or multiply it by another momentum"
                )
            return self.power(self.multiply(base, base), number(Fraction(whole, 2)))
        if base.indexed and whole not in (1, 2):
            self._need_scalar(base, "a denominator or a higher power")
        bound = self._checked(size.of_power(base.size, max(1, math.ceil(height))))
        if bound.terms > 1:
            self.work.charge(bound.terms // 10)
        if base.expr == 0 and not (exponent.expr.is_Number and exponent.expr.is_positive):
            raise Fault("division by zero, or zero to a power that is not positive. Remove it")
        result = base.expr**exponent.expr
        if whole is None:
            bound = replace(bound, degree=max(1, bound.degree), atoms=bound.atoms | {result})
        return self.contract(replace(base, expr=result, size=bound))

    def call(self, name: str, arguments: Sequence[Value]) -> Value:
        count, function, is_special = FUNCTIONS[name.lower()]
        if len(arguments) != count:
            raise Fault(f"{name} is given {len(arguments)} arguments. Give it {count}")
        if function is symengine.sqrt:
            return self.power(arguments[0], number(Fraction(1, 2)))
        for argument in arguments:
            self._need_scalar(argument, f"the argument of {name}")
        height = max(self._height(argument) for argument in arguments) if is_special else 0
        if height > limits.SPECIAL_ARGUMENT:
            raise Fault(
                f"the argument of {name} is over the limit of {limits.SPECIAL_ARGUMENT}. "
                "Use a smaller one"
            )
        result = function(*(argument.expr for argument in arguments))
        if result in _NOT_FINITE:
            raise Fault(f"{name} is infinite at this argument. Shift it by a multiple of eps")
        digits = float(height) * math.log10(height + 1)
        return Value(result, replace(size.of_atom(result), digits=digits))

    def contract(self, value: Value) -> Value:
        if not value.indexed:
            return value
        self.work.charge(10 * value.size.terms)
        expr = self.space.contract(value.expr)
        return replace(value, expr=expr, indexed=bool(self.space.open_indices(expr)))

    def _checked(self, bound: Size) -> Size:
        bound.check(self.max_terms)
        return bound

    def _height(self, value: Value) -> Fraction:
        """Bound the rational numbers that the value reaches when its symbols are 0 or 1."""
        if (exact := fraction(value.expr)) is not None:
            return abs(exact)
        value.size.check(limits.KINEMATIC_TERMS)
        self.work.charge(10 * value.size.terms)
        expanded = value.expr.expand()
        terms = expanded.args if isinstance(expanded, Add) else (expanded,)
        factors = (term.args[0] if isinstance(term, Mul) else term for term in terms)
        return sum((abs(fraction(x) or Fraction(1)) for x in factors), Fraction(0))

    @staticmethod
    def _need_scalar(value: Value, role: str) -> None:
        if value.is_vector or value.indexed:
            raise Fault(f"a momentum cannot be {role}. Use a scalar product, such as (k*p)")
