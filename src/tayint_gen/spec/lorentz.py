"""Momenta, scalar products and Lorentz indices, each held as a SymEngine symbol."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from symengine import Add, Expr, Integer, Mul, Pow, Symbol

from tayint_gen.spec.node import Fault

# A user's names hold no brackets and no '*', so the symbols made here cannot collide with them.
TRACE = Symbol("g(mu,mu) ")

Monomial = tuple[Symbol, ...]


def monomials(expr: Expr, variables: Collection[Symbol]) -> dict[Monomial, Expr]:
    """Collect a polynomial. A monomial lists each variable as often as its power says."""
    collected: defaultdict[Monomial, list[Expr]] = defaultdict(list)
    expanded = expr.expand()
    for term in expanded.args if isinstance(expanded, Add) else (expanded,):
        found, rest = [], []
        for factor in term.args if isinstance(term, Mul) else (term,):
            base, power = factor.args if isinstance(factor, Pow) else (factor, Integer(1))
            if base in variables and isinstance(power, Integer) and power > 0:
                found += [base] * int(power)
            elif inside := sorted(str(s) for s in factor.free_symbols if s in variables):
                raise Fault(
                    f"this is not a polynomial in {inside[0]}. "
                    "Take it out of denominators, roots and functions"
                )
            else:
                rest.append(factor)
        collected[tuple(sorted(found, key=str))].append(Mul(*rest))
    sums = {monomial: Add(*terms) for monomial, terms in collected.items()}
    return {monomial: total for monomial, total in sums.items() if total != 0}


class Space:
    """The momenta of a spec, loop momenta first."""

    def __init__(self, momenta: Sequence[str]) -> None:
        self.names = tuple(momenta)
        self.vectors = {Symbol(name): i for i, name in enumerate(momenta)}
        self.products = {
            self.product(i, j): (i, j) for i in range(len(momenta)) for j in range(i, len(momenta))
        }
        # The two ends of p(mu) or g(mu,nu): a momentum's position, or an index's name.
        self._ends: dict[Symbol, tuple[int | str, str]] = {}

    def product(self, i: int, j: int) -> Symbol:
        return Symbol(f"{self.names[min(i, j)]}*{self.names[max(i, j)]}")

    def components(self, vector: Expr) -> list[tuple[int, Expr]]:
        """List a vector's momenta, by position, with their coefficients."""
        terms = monomials(vector, self.vectors)
        return [(self.vectors[monomial[0]], factor) for monomial, factor in terms.items()]

    def dot(self, a: Expr, b: Expr) -> Expr:
        right = self.components(b)
        return Add(*(x * y * self.product(i, j) for i, x in self.components(a) for j, y in right))

    def indexed(self, vector: Expr, index: str) -> Expr:
        return Add(*(x * self._link(i, index) for i, x in self.components(vector)))

    def metric(self, first: str, second: str) -> Expr:
        return self._link(first, second)

    def open_indices(self, expr: Expr) -> list[str]:
        ends = (end for s in expr.free_symbols for end in self._ends.get(s, ()))
        return sorted({end for end in ends if isinstance(end, str)})

    def contract(self, expr: Expr) -> Expr:
        """Sum over each index that a term holds twice."""
        terms = monomials(expr, self._ends)
        return Add(*(factor * self._chains(links) for links, factor in terms.items()))

    def _chains(self, links: Monomial) -> Expr:
        ends: list[tuple[int | str, int | str]] = [self._ends[link] for link in links]
        indices = [end for pair in ends for end in pair if isinstance(end, str)]
        for index in sorted(set(indices)):
            if indices.count(index) > 2:
                raise Fault(
                    f"the index {index} stands more than twice in one term. "
                    "Give each contracted pair its own index"
                )
            holders = [pair for pair in ends if index in pair]
            if len(holders) == 2:
                first, second = (a if b == index else b for a, b in holders)
                ends = [pair for pair in ends if index not in pair] + [(first, second)]
        return Mul(*(self._link(*pair) for pair in ends))

    def _link(self, a: int | str, b: int | str) -> Expr:
        if isinstance(b, int):
            return self.product(a, b) if isinstance(a, int) else self._link(b, a)
        if a == b:
            return TRACE
        if isinstance(a, int):
            symbol = Symbol(f"{self.names[a]}({b})")
        else:
            a, b = sorted((a, b))
            symbol = Symbol(f"g({a},{b})")
        self._ends[symbol] = (a, b)
        return symbol
