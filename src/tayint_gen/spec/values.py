"""Arithmetic on parsed values. It tells vectors from scalars, and checks a size before the work."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import symengine
from symengine import Add, Expr, Integer, Mul, Rational, Symbol

from tayint_gen.spec import limits, size
from tayint_gen.spec.functions import FUNCTIONS
from tayint_gen.spec.lorentz import Space
from tayint_gen.spec.node import Fault
from tayint_gen.spec.records import EPS
from tayint_gen.spec.size import Size, Work

_NOT_FINITE = (symengine.zoo, symengine.oo, -symengine.oo, symengine.nan)


@dataclass(frozen=True)
class Value:
    """A scalar or a vector. `indexed` says that it may hold open Lorentz indices.

    `length` and `depth` measure a whole expression's text, with its defined names written out.
    """

    expr: Expr
    size: Size
    is_vector: bool = False
    indexed: bool = False
    length: int = 0
    depth: int = 0


def number(value: Fraction) -> Value:
    return Value(Rational(value.numerator, value.denominator), size.of_number(value))


def atom(expr: Expr, is_vector: bool = False) -> Value:
    return Value(expr, size.of_atom(expr), is_vector)


def fraction(expr: Expr) -> Fraction | None:
    """Return the value of a rational number, and None for anything else."""
    return Fraction(int(expr.p), int(expr.q)) if isinstance(expr, Rational) else None


def evaluate(expr: Expr, point: Mapping[Symbol, Expr]) -> complex:
    """Return the value at a point, in floating point, or NaN."""
    try:
        return complex(expr.subs(point).n())
    except (RuntimeError, TypeError, OverflowError):  # SymEngine's ways to say "no number"
        return complex(math.nan)


def _magnitude(expr: Expr) -> float:
    """Return the size at eps = 0 of what a build computes as a number, and 0 for the rest."""
    value = evaluate(expr, {EPS: Integer(0)}) if expr.free_symbols <= {EPS} else 0j
    return max((abs(x) for x in (value.real, value.imag) if not math.isnan(x)), default=0)


def _rational_factor(term: Expr) -> Fraction:
    return fraction(term.args[0] if isinstance(term, Mul) else term) or Fraction(1)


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
        bound = size.of_sum([part.size for part in parts]).check(self.max_terms)
        common = 1
        for part in parts:
            common = math.lcm(common, _rational_factor(part.expr).denominator)
            Size(digits=math.log10(common)).check(1)
        total = Add(*(part.expr for part in parts))
        return Value(total, bound, True in kinds, any(part.indexed for part in parts))

    def multiply(self, a: Value, b: Value) -> Value:
        bound = size.of_product(a.size, b.size).check(self.max_terms)
        pairs, indexed = a.size.terms * b.size.terms, a.indexed or b.indexed
        if a.is_vector and b.is_vector:
            self.work.charge(limits.STEPS_PER_TERM * pairs)
            return _with_new_symbols(self.space.dot(a.expr, b.expr), bound, indexed)
        self.work.charge(pairs // 10 + len(bound.atoms) // 20)
        return Value(a.expr * b.expr, bound, a.is_vector or b.is_vector, indexed)

    def index(self, vector: Value, index: str) -> Value:
        self.work.charge(limits.STEPS_PER_TERM * vector.size.terms)
        return _with_new_symbols(self.space.indexed(vector.expr, index), vector.size, True)

    def power(self, base: Value, exponent: Value) -> Value:
        self._need_scalar(exponent, "an exponent")
        height: float | Fraction = self._height(exponent)
        if not exponent.expr.is_Number:
            height = max(height, _magnitude(exponent.expr))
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
        bound = size.of_power(base.size, max(1, math.ceil(height))).check(self.max_terms)
        self.work.charge(bound.terms // 10)
        if base.expr == 0 and not (exponent.expr.is_Number and exponent.expr.is_positive):
            raise Fault("division by zero, or zero to a power that is not positive. Remove it")
        result = base.expr**exponent.expr
        if (exact := fraction(result)) is not None:
            return number(exact)
        if whole is None:
            bound = replace(bound, degree=max(1, bound.degree), atoms=bound.atoms | {result})
        elif whole < 0:
            bound = size.of_reciprocal(bound, result)
        return self.contract(Value(result, bound, base.is_vector, base.indexed))

    def call(self, name: str, arguments: Sequence[Value]) -> Value:
        function = FUNCTIONS[name.lower()]
        if len(arguments) != function.arguments:
            raise Fault(f"{name} is given {len(arguments)} arguments. Give it {function.arguments}")
        if function.apply is symengine.sqrt:
            return self.power(arguments[0], number(Fraction(1, 2)))
        for argument in arguments:
            self._need_scalar(argument, f"the argument of {name}")
        height = math.ceil(max(map(self._height, arguments))) if function.is_special else 0
        magnitude = max(_magnitude(argument.expr) for argument in arguments)
        if max(height, magnitude) > function.limit:
            raise Fault(
                f"the argument of {name} is over the limit of {function.limit:,}. Use a smaller one"
            )
        self.work.charge(10 + height**2 // 10 + arguments[-1].size.terms)
        exprs = [x.expr.expand() if function.is_special else x.expr for x in arguments]
        result = function.apply(*exprs)
        if result in _NOT_FINITE:
            raise Fault(f"{name} is infinite at this argument. Shift it by a multiple of eps")
        if (exact := fraction(result)) is not None:
            return number(exact)
        parts = len(result.args) if isinstance(result, Add) else 1
        digits = height * math.log10(height + 1)
        if function.apply is symengine.exp:
            digits = magnitude * math.log10(math.e)
        atoms = frozenset(result.args if parts > 1 else [result])
        return Value(result, Size(parts, 1, digits, atoms))

    def contract(self, value: Value) -> Value:
        if not value.indexed:
            return value
        self.work.charge(limits.STEPS_PER_TERM * value.size.terms * value.size.degree)
        expr = self.space.contract(value.expr)
        contracted = _with_new_symbols(expr, value.size, bool(self.space.open_indices(expr)))
        return replace(contracted, is_vector=value.is_vector)

    def _height(self, value: Value) -> Fraction:
        """Bound the rational numbers that the value reaches when its symbols are 0 or 1."""
        if (exact := fraction(value.expr)) is not None:
            return abs(exact)
        self.work.charge(limits.STEPS_PER_TERM * value.size.check(limits.KINEMATIC_TERMS).terms)
        expanded = value.expr.expand()
        terms = expanded.args if isinstance(expanded, Add) else (expanded,)
        return sum((abs(_rational_factor(term)) for term in terms), Fraction(0))

    @staticmethod
    def _need_scalar(value: Value, role: str) -> None:
        if value.is_vector or value.indexed:
            raise Fault(f"a momentum cannot be {role}. Use a scalar product, such as (k*p)")


def _with_new_symbols(expr: Expr, bound: Size, indexed: bool) -> Value:
    """Scalar products and indexed vectors are atoms of their own."""
    return Value(expr, replace(bound, atoms=bound.atoms | expr.free_symbols), indexed=indexed)
