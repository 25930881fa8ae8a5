"""Bring a spec's declarations and rules together: its names, momenta and scalar products."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

from symengine import Add

from tayint_gen.spec import limits, tokens
from tayint_gen.spec.graph import Graph
from tayint_gen.spec.inference import undeclared_momenta
from tayint_gen.spec.names import Declarations, symbol_nodes
from tayint_gen.spec.node import Fields
from tayint_gen.spec.records import Parameter
from tayint_gen.spec.rules import (
    Elimination,
    Rule,
    define_names,
    eliminate_momenta,
    read_rules,
    solve_products,
)
from tayint_gen.spec.scope import REGULATORS, Scope


@dataclass(frozen=True)
class Kinematics:
    """`external` holds the positions, in the scope's space, of the independent external momenta."""

    parameters: tuple[Parameter, ...]
    scope: Scope
    loops: int
    external: tuple[int, ...]
    products: Elimination


def read_kinematics(fields: Fields, graph: Graph | None) -> Kinematics:
    declared = Declarations()
    regulator = _regulator(fields, declared)
    parameters = tuple(
        Parameter(name, is_complex)
        for key, is_complex in (("real_parameters", False), ("complex_parameters", True))
        for name in declared.declare(fields.get(key), limits.PARAMETERS)
    )
    indices = declared.declare(fields.get("Lorentz_indices"), 4 * limits.RANK, numbers=True)
    rules = read_rules(fields.get("replacement_rules"))
    loops, external = _momenta(fields, graph, rules, declared)
    scope = Scope.of((p.name for p in parameters), loops + external, regulator)
    scope.indices = tuple(indices)
    if "metric_tensor" in fields:
        scope.metric = fields["metric_tensor"].text()
    rules = define_names(rules, scope)
    conservation = None
    if graph is not None and graph.legs:
        conservation = (fields["external_lines"], Add(*graph.incoming(scope)))
    independent = eliminate_momenta(rules, conservation, scope, len(loops))
    products = solve_products(rules, scope, independent)
    return Kinematics(parameters, scope, len(loops), tuple(independent), products)


def _regulator(fields: Fields, declared: Declarations) -> str:
    node = fields.get("regulators") or fields.get("regulator")
    if node is None:
        return "eps"
    names = symbol_nodes(node)
    if len(names) != 1:
        raise node.error("only one regulator is supported. Write the others as multiples of it")
    if tokens.normalise(names[0].text()) in REGULATORS:
        return "eps"
    return declared.declare(node, 1)[0]


def _momenta(
    fields: Fields, graph: Graph | None, rules: Sequence[Rule], declared: Declarations
) -> tuple[list[str], list[str]]:
    loops = declared.declare(fields.get("loop_momenta"), limits.LOOPS)
    external = declared.declare(fields.get("external_momenta"), limits.EXTERNAL_MOMENTA)
    if graph is not None:
        place, found = fields.get("external_lines"), graph.leg_names(declared.roles)
    elif not external:
        place = fields["propagators"]
        found = undeclared_momenta(place, loops, rules, declared.roles)
    else:
        return loops, external
    if place is not None:
        names = tuple(replace(place, scalar=name, children=None) for name in found)
        limit = limits.EXTERNAL_MOMENTA
        external += declared.declare(replace(place, children=names), limit - len(external))
    if graph is not None:
        taken = {*declared.roles, *(n for rule in rules for n in tokens.names_in(rule.left.text()))}
        taken.update(name for mass, _, _ in graph.lines for name in tokens.names_in(mass.text()))
        unused = (name for n in itertools.count(1) if (name := f"k{n}") not in taken)
        loops = list(itertools.islice(unused, len(graph.chords)))
    return loops, external
