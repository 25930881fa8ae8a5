"""Route momenta through a graph."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from symengine import Add, Expr, Integer

from tayint_gen.spec import limits, tokens
from tayint_gen.spec.node import Node
from tayint_gen.spec.parser import parse_node
from tayint_gen.spec.scope import Scope
from tayint_gen.text import quote


@dataclass(frozen=True)
class Graph:
    """Lines as (mass, tail, head), legs as (momentum, vertex), and a spanning tree.

    `tree` holds (vertex, the line to its parent), parents first. The other lines are `chords`.
    """

    lines: tuple[tuple[Node, str, str], ...]
    legs: tuple[tuple[Node, str], ...]
    tree: tuple[tuple[str, int], ...]
    chords: tuple[int, ...]

    def leg_names(self, declared: Collection[str]) -> list[str]:
        """List the names on the legs that nothing else declares: the external momenta."""
        names = (name for leg, _ in self.legs for name in tokens.names_in(leg.text()))
        return [name for name in dict.fromkeys(names) if name not in declared]

    def incoming(self, scope: Scope, outgoing: Collection[int] = ()) -> list[Expr]:
        """Return the momentum that each leg brings in. The `outgoing` legs change sign."""
        momenta = []
        for i, (leg, _) in enumerate(self.legs):
            value = parse_node(leg, scope)
            if not value.is_vector and value.expr != 0:
                raise leg.error(
                    f"{quote(leg.text())} is not a momentum. Write a leg as [p1, vertex], "
                    "with a name that is not a parameter"
                )
            momenta.append((-value.expr if i in outgoing else value.expr).expand())
        return momenta

    def evident_outgoing(self, scope: Scope) -> tuple[int, ...]:
        """Find a leg that is spelt as the sum of all others, as in [p, 1], [p, 2]."""
        momenta = self.incoming(scope)
        total = Add(*momenta)
        sums = [i for i, p in enumerate(momenta) if total != 0 and (total - 2 * p).expand() == 0]
        return tuple(sums[-1:])

    def route(self, loop_momenta: Sequence[Expr], incoming: Sequence[Expr]) -> list[Expr]:
        """Return each line's momentum, from tail to head."""
        flows = dict(zip(self.chords, loop_momenta, strict=True))
        surplus: dict[str, Expr] = {end: Integer(0) for line in self.lines for end in line[1:]}
        for (_, vertex), momentum in zip(self.legs, incoming, strict=True):
            surplus[vertex] += momentum
        for line, momentum in flows.items():
            surplus[self.lines[line][1]] -= momentum
            surplus[self.lines[line][2]] += momentum
        for vertex, line in reversed(self.tree):
            _, tail, head = self.lines[line]
            flows[line] = surplus[vertex] if vertex == tail else -surplus[vertex]
            surplus[head if vertex == tail else tail] += surplus[vertex]
        return [flows[line].expand() for line in range(len(self.lines))]


def read_graph(internal: Node, external: Node | None) -> Graph:
    lines = tuple(_line(item) for item in internal.items("[[m, [1, 2]], [0, [2, 1]]]"))
    legs = tuple(_leg(item) for item in external.items("[[p1, 1], [p2, 2]]")) if external else ()
    if max(len(lines), len(legs)) > limits.LINES:
        raise internal.error(f"the graph is over the limit of {limits.LINES} lines. Use fewer")
    tree = _spanning_tree(lines)
    reached = {lines[0][1], *(vertex for vertex, _ in tree)}
    for node, vertex in (*(line[:2] for line in lines), *legs):
        if vertex not in reached:
            raise node.error(
                f"the graph is disconnected: no internal lines lead from vertex "
                f"{quote(lines[0][1])} to vertex {quote(vertex)}. Check the vertex labels"
            )
    chords = tuple(sorted(set(range(len(lines))) - {line for _, line in tree}))
    if not chords:
        raise internal.error("the graph has no loop. Check the vertex labels")
    if len(chords) > limits.LOOPS:
        raise internal.error(f"{len(chords)} loops are over the limit of {limits.LOOPS}. Use fewer")
    return Graph(lines, legs, tree, chords)


def _line(node: Node) -> tuple[Node, str, str]:
    example = "[mass, [vertex, vertex]]"
    mass, ends = node.pair(example)
    tail, head = ends.pair(example)
    return mass, tail.text(), head.text()


def _leg(node: Node) -> tuple[Node, str]:
    momentum, vertex = node.pair("[momentum, vertex]")
    return momentum, vertex.text()


def _spanning_tree(lines: Sequence[tuple[Node, str, str]]) -> tuple[tuple[str, int], ...]:
    """Search breadth first from the first vertex, which keeps the lines' momenta short."""
    order, tree = [lines[0][1]], []
    for vertex in order:
        for line, (_, tail, head) in enumerate(lines):
            other = head if vertex == tail else tail
            if vertex in (tail, head) and other not in order:
                order.append(other)
                tree.append((other, line))
    return tuple(tree)
