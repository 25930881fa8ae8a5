"""Read the values of a spec that hold no momenta."""

from collections.abc import Iterator
from fractions import Fraction

from symengine import Expr, Pow

from tayint_gen.spec import limits
from tayint_gen.spec.lorentz import TRACE, monomials
from tayint_gen.spec.node import Fault, Node
from tayint_gen.spec.parser import parse_node
from tayint_gen.spec.records import EPS, Exponent
from tayint_gen.spec.scope import Scope
from tayint_gen.spec.values import fraction
from tayint_gen.text import quote


def is_zero(expr: Expr) -> bool:
    """Test a rational function of the parameters."""
    expanded = expr.expand()
    if expanded == 0:
        return True
    # Exact values at unrelated points avoid a common denominator, whose size has no bound.
    symbols = sorted(expanded.free_symbols, key=str)
    points = (
        {symbol: pow(seed, n + 5, 1_000_003) for n, symbol in enumerate(symbols)}
        for seed in (7919, 104_729, 611_953)
    )
    return not _has_symbolic_exponent(expanded) and all(expanded.subs(p) == 0 for p in points)


def _has_symbolic_exponent(expr: Expr) -> bool:
    return any(
        part.is_Function or (isinstance(part, Pow) and part.args[1].free_symbols)
        for part in _parts(expr)
    )


def _parts(expr: Expr) -> Iterator[Expr]:
    yield expr
    for argument in expr.args:
        yield from _parts(argument)


def check_real(expr: Expr) -> None:
    if any(part.is_Number and not part.is_real for part in _parts(expr)):
        raise Fault(
            "the imaginary unit cannot stand here. Declare I if it is a symbol of yours. "
            "A complex mass goes in complex_parameters, a factor in additional_prefactor, "
            "and the i*delta is implied"
        )


def check_kinematic(expr: Expr) -> None:
    """Check a mass or a scalar product."""
    if expr.free_symbols & {EPS, TRACE}:
        raise Fault("masses and momenta cannot depend on eps. Remove it, or rename your symbol")
    check_real(expr)


def read_scalar(node: Node, scope: Scope, max_terms: int = limits.KINEMATIC_TERMS) -> Expr:
    """Read an expression in the parameters and eps."""
    value = parse_node(node, scope, max_terms)
    if value.is_vector or value.expr.free_symbols & {TRACE, *scope.space.products}:
        raise node.error(f"{quote(node.text())} holds a momentum. Write it with the parameters")
    return value.expr


def read_number(node: Node, scope: Scope) -> Fraction:
    value = fraction(read_scalar(node, scope))
    if value is None:
        raise node.error(f"{quote(node.text())} is not a plain number. Give one")
    return value


def read_exponent(node: Node, scope: Scope, limit: int) -> Exponent:
    """Read a + b*eps, with rational a and b."""
    with node.blame():
        terms = monomials(read_scalar(node, scope), {EPS})
    parts = [fraction(terms.pop(key)) if key in terms else Fraction(0) for key in ((), (EPS,))]
    constant, slope = parts
    if terms or constant is None or slope is None:
        raise node.error(
            f"{quote(node.text())} has the wrong form. Write a + b*eps, with rational a and b"
        )
    if max(abs(constant), abs(slope)) > limit:
        raise node.error(f"{quote(node.text())} is over the limit of {limit}. Use a smaller value")
    return Exponent(constant, slope)
