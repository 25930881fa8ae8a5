"""Real formulas in the running parameters, as NumPy functions and as C."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
from symengine import Abs, Add, Expr, I, Integer, Lambdify, Mul, Pow, Rational, Symbol, log

from tayint_gen.codegen.render import c_double
from tayint_gen.tables.records import Array

C_FUNCTIONS = {Abs: "fabs", log: "log"}


@lru_cache(maxsize=1024)
def _function(formula: Expr, symbols: tuple[Symbol, ...]) -> Lambdify:
    return Lambdify(symbols, [formula], real=True, backend="lambda")


def evaluate(formula: Expr, symbols: Sequence[Symbol], points: Array) -> Array:
    """Evaluate at each row of `points`, whose columns are the first `symbols`. NaN if not real."""
    if not formula.free_symbols:
        value = constant(formula)
        return np.full(len(points), np.nan if value.imag else value.real)
    if not len(points):
        return np.empty(0)
    function = _function(formula, tuple(symbols[: points.shape[1]]))
    return np.asarray(function(np.ascontiguousarray(points))).reshape(-1)


def constant(formula: Expr) -> complex:
    """Give the value of a formula without symbols, or NaN if it has none."""
    if formula.is_Rational:
        return complex(int(formula.p) / int(formula.q))
    try:
        return complex(formula.n(106))
    except (RuntimeError, TypeError, ValueError):
        return complex(np.nan)


def parts(formula: Expr) -> tuple[Expr, Expr] | None:
    """Split into real and imaginary parts, or give None if a symbol's function is complex."""
    if is_real(formula):
        return formula, Integer(0)
    real, imaginary = Integer(0), Integer(0)
    for term in terms(formula.expand()):
        factors = term.args if isinstance(term, Mul) else (term,)
        running = Mul(*(factor for factor in factors if factor.free_symbols))
        value = constant(Mul(*(factor for factor in factors if not factor.free_symbols)))
        if not is_real(running) or not np.isfinite(value):
            return None
        real += exact(value.real) * running
        imaginary += exact(value.imag) * running
    return real, imaginary


def is_real(formula: Expr) -> bool:
    """Say whether every constant in a formula is real and finite."""
    if formula.free_symbols:
        return all(is_real(argument) for argument in formula.args)
    value = constant(formula)
    return formula != I and value.imag == 0 and bool(np.isfinite(value))


def exact(value: float) -> Expr:
    return Rational(*float(value).as_integer_ratio())


def terms(formula: Expr) -> tuple[Expr, ...]:
    return tuple(formula.args) if isinstance(formula, Add) else (formula,)


def c_text(formula: Expr, names: Mapping[Symbol, str]) -> str:
    """Print as C. Raise ValueError for a function that a bound may not hold."""
    if not formula.free_symbols:
        return f"({c_double(constant(formula).real)})"
    if isinstance(formula, Symbol):
        return names[formula]
    arguments = [c_text(argument, names) for argument in formula.args]
    if isinstance(formula, Add | Mul):
        return "(" + (" + " if isinstance(formula, Add) else " * ").join(sorted(arguments)) + ")"
    if isinstance(formula, Pow):
        if formula.args[1] == Rational(1, 2):
            return f"sqrt({arguments[0]})"
        return f"pow({arguments[0]}, {arguments[1]})"
    if type(formula) not in C_FUNCTIONS:
        raise ValueError(type(formula).__name__)
    return f"{C_FUNCTIONS[type(formula)]}({arguments[0]})"


def c_size(formula: Expr, names: Mapping[Symbol, str]) -> str:
    """Print the size that sets a formula's rounding error."""
    return " + ".join(sorted(f"fabs({c_text(term, names)})" for term in terms(formula)))
