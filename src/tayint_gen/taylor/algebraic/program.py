"""Formulas as a list of short definitions, each in terms of earlier ones."""

import cmath
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from symengine import E, Expr

from tayint_gen.integral import numeric

_LONGEST_SUM = 64  # parsers recurse on the terms of a sum

Number = int | Fraction | float | complex


class Variable(NamedTuple):
    """The parameters are numbered first, and the definitions follow."""

    number: int


Value = Number | Variable


@dataclass(frozen=True)
class Sum:
    """Terms, each a number times a product of variables."""

    terms: tuple[tuple[Number, tuple[Variable, ...]], ...]

    @property
    def variables(self) -> Iterable[Variable]:
        return (variable for _, factors in self.terms for variable in factors)


@dataclass(frozen=True)
class Call:
    """One of inverse, sqrt, log, exp, sin, cos and tan, on its principal branch."""

    function: str
    argument: Variable

    @property
    def variables(self) -> Iterable[Variable]:
        return (self.argument,)


Definition = Sum | Call


class Program:
    """Numbers are folded, and an equal definition is made only once."""

    def __init__(self, parameters: Sequence[str]) -> None:
        self._parameters = {name: Variable(i) for i, name in enumerate(parameters)}
        self._definitions: dict[Definition, Variable] = {}

    def sum(self, products: Iterable[Sequence[Value]]) -> Value:
        """Add up products of values."""
        merged: dict[tuple[Variable, ...], Number] = {}
        for product in products:
            coefficient: Number = 1
            factors = []
            for value in product:
                if isinstance(value, Variable):
                    factors.append(value)
                else:
                    coefficient *= value
            key = tuple(sorted(factors))
            merged[key] = merged.get(key, 0) + coefficient
        terms = [(coefficient, key) for key, coefficient in merged.items() if coefficient]
        if not any(key for _, key in terms):
            return merged.get((), 0)
        if len(terms) == 1 and terms[0][0] == 1 and len(terms[0][1]) == 1:
            return terms[0][1][0]
        if len(terms) <= _LONGEST_SUM:
            return self._define(Sum(tuple(terms)))
        runs = (terms[i : i + _LONGEST_SUM] for i in range(0, len(terms), _LONGEST_SUM))
        return self.sum([(self._define(Sum(tuple(run))),) for run in runs])

    def product(self, *values: Value) -> Value:
        return self.sum([values])

    def call(self, function: str, value: Value) -> Value:
        if isinstance(value, Variable):
            return self._define(Call(function, value))
        if function == "inverse":
            return Fraction(1) / value
        return complex(getattr(cmath, function)(value + 0.0j))

    def power(self, base: Value, exponent: int) -> Value:
        factor = self.call("inverse", base) if exponent < 0 else base
        return self.product(*[factor] * abs(exponent))

    def expression(self, expr: Expr) -> Value:
        """Take in an expression in the parameters."""
        if expr.is_Rational:
            return Fraction(int(expr.p), int(expr.q))
        if not expr.free_symbols:
            return complex(numeric.value(expr))
        if expr.is_Symbol:
            return self._parameters[expr.name]
        if expr.is_Pow:
            return self._power_of(*expr.args)
        if expr.is_Add or expr.is_Mul:
            terms = expr.args if expr.is_Add else (expr,)
            factors = (term.args if term.is_Mul else (term,) for term in terms)
            return self.sum([[self.expression(factor) for factor in each] for each in factors])
        return self.call(type(expr).__name__, self.expression(expr.args[0]))

    def needed_by(self, results: Iterable[Value]) -> list[tuple[Variable, Definition]]:
        """List the definitions that some results rest on, in order."""
        needed = {value for value in results if isinstance(value, Variable)}
        for definition, variable in reversed(self._definitions.items()):
            if variable in needed:
                needed.update(definition.variables)
        return [(v, definition) for definition, v in self._definitions.items() if v in needed]

    def _power_of(self, base: Expr, exponent: Expr) -> Value:
        if exponent.is_Integer:
            return self.power(self.expression(base), int(exponent))
        if (2 * exponent).is_Integer:
            return self.power(self.call("sqrt", self.expression(base)), int(2 * exponent))
        log = 1 if base == E else self.call("log", self.expression(base))
        return self.call("exp", self.product(log, self.expression(exponent)))

    def _define(self, definition: Definition) -> Variable:
        number = len(self._parameters) + len(self._definitions)
        return self._definitions.setdefault(definition, Variable(number))
