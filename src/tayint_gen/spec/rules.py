"""Read replacement rules: definitions of masses, relations between momenta, scalar products."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter

from symengine import Expr, Symbol

from tayint_gen.errors import InputError
from tayint_gen.spec import limits, size, tokens
from tayint_gen.spec.lorentz import monomials
from tayint_gen.spec.node import Fault, Node
from tayint_gen.spec.parser import parse_node
from tayint_gen.spec.scalars import check_kinematic, is_zero
from tayint_gen.spec.scope import Scope
from tayint_gen.spec.values import Arithmetic, Value, fraction, number
from tayint_gen.text import quote

# m, m**2, m^2, m*m or (m)**2
_DEFINITION = re.compile(rf"\(?({tokens.NAME})\)?((?:\*\*|\^)\(?2\)?|\*\1)?")


class Contradiction(InputError):
    """A rule disagrees with the rules above it, or with momentum conservation."""


@dataclass(frozen=True)
class Rule:
    left: Node
    right: Node

    def defines(self) -> tuple[str, bool] | None:
        """Return the name that stands alone on the left, and whether it is squared."""
        found = _DEFINITION.fullmatch("".join(tokens.normalise(self.left.text()).split()))
        return (found[1], bool(found[2])) if found else None

    def difference(self, scope: Scope) -> Value:
        left, right = parse_node(self.left, scope), parse_node(self.right, scope)
        if left.is_vector != right.is_vector and left.expr != 0 and right.expr != 0:
            raise self.left.error(
                f"the rule for {quote(self.left.text())} equates a momentum with a scalar. "
                "Square the momentum, as in p**2: s"
            )
        bound = size.of_sum([left.size, right.size])
        return Value(left.expr - right.expr, bound, left.is_vector or right.is_vector)


def read_rules(node: Node | None) -> list[Rule]:
    if node is None:
        return []
    items = (node,) if node.children is None else node.children
    pairs = [pair for item in items for pair in item.entries or [_sides(item)]]
    if len(pairs) > limits.RULES:
        raise node.error(f"{len(pairs)} rules are over the limit of {limits.RULES}. Use fewer")
    return [Rule(left, right) for left, right in pairs]


def _sides(node: Node) -> tuple[Node, Node]:
    """Read a pair, or an equation."""
    if node.scalar is None:
        return node.pair("[p1*p2, s/2]")
    sides = [
        replace(node, scalar=side.strip()) for side in re.split("==?|->|→", node.scalar, maxsplit=2)
    ]
    if len(sides) != 2:
        raise node.error(
            f"{quote(node.scalar)} is not one rule. Write each on a line of its own, as in "
            "'p1*p2: s/2', with a space after the ':'"
        )
    return sides[0], sides[1]


def define_names(rules: Sequence[Rule], scope: Scope) -> list[Rule]:
    """Add the names that rules such as `m**2: msq` define to the scope. Return the other rules."""
    definitions: dict[str, tuple[Rule, bool]] = {}
    others = []
    for rule in rules:
        name, squared = rule.defines() or ("", False)
        if name and name not in scope.names and name not in definitions:
            definitions[name] = (rule, squared)
        else:
            others.append(rule)
    uses = {
        name: [used for used in tokens.names_in(rule.right.text()) if used in definitions]
        for name, (rule, _) in definitions.items()
    }
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        cycle = error.args[1]
        raise definitions[cycle[0]][0].left.error(
            f"the rules go in a circle: {' -> '.join(cycle)}. Make one of these a parameter"
        ) from None
    arithmetic = Arithmetic(scope.space, limits.KINEMATIC_TERMS, scope.work)
    for name in order:
        rule, squared = definitions[name]
        value = parse_node(rule.right, scope)
        with rule.left.blame():
            root = arithmetic.power(value, number(Fraction(1, 2))) if squared else value
        scope.names[name] = replace(root, length=value.length, depth=value.depth)
    return others


class Elimination:
    """Solves linear equations one by one, so that a contradiction has a line."""

    def __init__(self, unknowns: Sequence[Symbol], work: size.Work) -> None:
        self.work = work
        self.unknowns = {unknown: rank for rank, unknown in enumerate(unknowns)}
        self.solved: dict[Symbol, Expr] = {}

    def reduce(self, expr: Expr) -> Expr:
        return self.work.expand(expr.xreplace(self.solved))

    def impose(self, zero: Expr, prefer: Collection[Symbol] = ()) -> Expr | None:
        """Solve for a preferred unknown, or the last. Without one, return what is left."""
        rest = self.reduce(zero)
        terms = monomials(rest, self.unknowns)
        if any(len(monomial) > 1 for monomial in terms):
            raise Fault("the rule is not linear in the scalar products. Give each its own rule")
        if not any(terms):
            return rest
        pivots = [key[0] for key, factor in terms.items() if key and fraction(factor) is not None]
        if not pivots:
            raise Fault("the left side is multiplied by a parameter. Divide both sides by it")
        pivot = max(pivots, key=lambda unknown: (unknown in prefer, self.unknowns[unknown]))
        solution = {pivot: (pivot - rest / terms[(pivot,)]).expand()}
        for key, old in self.solved.items():
            if pivot in old.free_symbols:
                self.solved[key] = self.work.expand(old.xreplace(solution))
        self.solved |= solution
        return None


def eliminate_momenta(
    rules: Sequence[Rule], conservation: tuple[Node, Expr] | None, scope: Scope, loops: int
) -> list[int]:
    """Express dependent momenta through the others in the scope. Return the others' positions."""
    vectors = list(scope.space.vectors)
    system = Elimination(vectors[loops:], scope.work)
    for rule in rules:
        difference = rule.difference(scope)
        _refuse_loop_momenta(rule, difference.expr, scope, loops)
        if difference.is_vector:
            with rule.left.blame():
                system.impose(difference.expr, parse_node(rule.left, scope).expr.free_symbols)
    if conservation is not None:
        with conservation[0].blame():
            system.impose(conservation[1])
    for name, value in scope.names.items():
        if system.solved and value.expr.free_symbols & scope.space.products.keys():
            expr = _without_eliminated(value.expr, system, scope)
        elif value.expr.free_symbols & system.solved.keys():
            expr = system.reduce(value.expr)
        else:
            continue
        scope.names[name] = replace(value, expr=expr, size=scope.work.measure(expr))
    return [i for i in range(loops, len(vectors)) if vectors[i] not in system.solved]


def _without_eliminated(expr: Expr, system: Elimination, scope: Scope) -> Expr:
    """Rewrite the scalar products in a defined name, such as `t: (p1 + p4)**2`."""
    space = scope.space
    vectors = [system.reduce(vector) for vector in space.vectors]
    used = {s: space.products[s] for s in expr.free_symbols if s in space.products}
    return expr.xreplace({s: space.dot(vectors[i], vectors[j]) for s, (i, j) in used.items()})


def solve_products(rules: Sequence[Rule], scope: Scope, external: Sequence[int]) -> Elimination:
    """Solve the rules for the scalar products of the independent external momenta."""
    squares = [scope.space.product(i, i) for i in external]
    mixed = [scope.space.product(i, j) for i in external for j in external if i < j]
    system = Elimination(squares + mixed, scope.work)
    for rule in rules:
        difference = rule.difference(scope)
        if difference.is_vector:
            continue
        with rule.left.blame():
            check_kinematic(difference.expr)
            rest = system.impose(difference.expr)
            if rest is not None and not is_zero(rest):
                raise _contradiction(rule, scope, system)
    return system


def _contradiction(rule: Rule, scope: Scope, system: Elimination) -> InputError:
    left = quote(rule.left.text())
    used = [scope.names.get(name) for name in tokens.names_in(rule.left.text())]
    if not any(value and value.is_vector for value in used):
        return rule.left.error(
            f"{left} holds no momentum, and is already a parameter or defined by a rule. "
            "Remove the rule, or take the name out of the parameters"
        )
    known = system.reduce(parse_node(rule.left, scope).expr)
    error = rule.left.error(
        f"inconsistent rules: by momentum conservation and the rules above, {left} is "
        f"{quote(known)}, not {quote(rule.right.text())}. Correct or remove one of them"
    )
    return Contradiction(*error.args)


def _refuse_loop_momenta(rule: Rule, expr: Expr, scope: Scope, loops: int) -> None:
    space = scope.space
    for symbol in expr.free_symbols:
        first = space.products[symbol][0] if symbol in space.products else space.vectors.get(symbol)
        if first is not None and first < loops:
            raise rule.left.error(
                f"the rule for {quote(rule.left.text())} holds the loop momentum "
                f"{space.names[first]}. Give rules for external momenta and masses only"
            )
