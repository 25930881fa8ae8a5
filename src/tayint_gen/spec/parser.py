"""Parse an expression into SymEngine. The text is never evaluated as code.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = ("+" | "-") signed | dotted ["^" signed]
dotted  = primary ["." primary]
primary = number | name | function "(" sum {"," sum} ")" | "(" sum ")" | vector "(" index ")"
"""

from dataclasses import replace
from fractions import Fraction

from tayint_gen.spec import limits, tokens
from tayint_gen.spec.functions import FUNCTIONS
from tayint_gen.spec.node import Fault, Node
from tayint_gen.spec.scope import Scope
from tayint_gen.spec.values import Arithmetic, Value, atom, number
from tayint_gen.text import closest, quote

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_MINUS_ONE = number(Fraction(-1))


def parse(text: str, scope: Scope, max_terms: int = limits.KINEMATIC_TERMS) -> Value:
    """Parse text, or raise `Fault`."""
    if not text:
        raise Fault("a value is missing. Give a number or an expression")
    parser = _Parser(tokens.normalise(text), scope, max_terms)
    try:
        return parser.whole()
    except Fault as fault:
        raise Fault(f"in {quote(parser.excerpt())}: {fault}") from None


def parse_node(node: Node, scope: Scope, max_terms: int = limits.KINEMATIC_TERMS) -> Value:
    """Parse a spec's value, or raise `InputError`."""
    with node.blame():
        return parse(node.text(), scope, max_terms)


class _Parser:
    def __init__(self, text: str, scope: Scope, max_terms: int) -> None:
        self.text = text
        self.scope = scope
        self.arithmetic = Arithmetic(scope.space, max_terms, scope.work)
        self.stream = tokens.tokenise(text)
        self.next = tokens.Token("start", "", 0)
        self.depth = self.deepest = self.length = 0

    def whole(self) -> Value:
        for opener, closer in _CLOSERS.items():
            if self.text.count(opener) != self.text.count(closer):
                raise Fault(f"'{opener}' and '{closer}' do not pair up. Check the brackets")
        self._take()
        value = self._sum()
        if self.next.kind != "end":
            raise self._unexpected("an operator")
        if value.indexed and (unpaired := self.scope.space.open_indices(value.expr)):
            raise Fault(
                f"the index {unpaired[0]} is left open. Contract it, as in "
                f"k({unpaired[0]})*p({unpaired[0]})"
            )
        is_expanded = self.arithmetic.max_terms <= limits.KINEMATIC_TERMS
        self.scope.work.charge(value.size.terms * (limits.STEPS_PER_TERM if is_expanded else 1))
        return replace(value, length=self.length, depth=self.deepest)

    def excerpt(self) -> str:
        start = self.next.start - 40
        return self.text if len(self.text) <= 60 or start <= 0 else "..." + self.text[start:]

    def _take(self) -> tokens.Token:
        self._count(1, 0)
        taken = self.next
        self.next = next(self.stream, taken)
        return taken

    def _count(self, length: int, depth: int) -> None:
        self.length += length
        self.scope.work.charge(limits.STEPS_PER_TOKEN * length)
        self.deepest = max(self.deepest, self.depth + depth)
        if self.deepest > limits.NESTING:
            raise Fault(f"nested deeper than the limit of {limits.NESTING}. Remove brackets")

    def _expect(self, kind: str) -> None:
        if self.next.kind != kind:
            raise self._unexpected(f"'{kind}'")
        self._take()

    def _unexpected(self, wanted: str) -> Fault:
        found = "the end" if self.next.kind == "end" else quote(self.next.text)
        remedy = "Check the operators and the brackets"
        if self.next.kind == ",":
            remedy = "Write decimals with a point, and lists in square brackets"
        return Fault(f"expected {wanted}, found {found}. {remedy}")

    def _sum(self) -> Value:
        parts = [self._product()]
        while self.next.kind in ("+", "-"):
            parts.append(self._product())
        return parts[0] if len(parts) == 1 else self.arithmetic.add(parts)

    def _product(self) -> Value:
        value = self._signed()
        vectors, divided = int(value.is_vector), False
        while self.next.kind in ("*", "·", "/", "name", "("):
            if self.next.kind in ("*", "·", "/"):
                divided = self._take().kind == "/"
            elif divided:
                raise Fault("a product without '*' after '/' is ambiguous. Add brackets")
            factor = self._signed()
            if divided:
                factor = self.arithmetic.power(factor, _MINUS_ONE)
            vectors += factor.is_vector
            if vectors > 2:
                raise Fault(
                    "a product of more than two momenta is ambiguous, and not quadratic in the "
                    "momenta. In a numerator, pair them with brackets, as in (k*p1)*(k*p2)"
                )
            value = self.arithmetic.multiply(value, factor)
        return self.arithmetic.contract(value)

    def _signed(self) -> Value:
        self.depth += 1
        if self.next.kind in ("+", "-"):
            is_minus = self._take().kind == "-"
            value = self._signed()
            value = replace(value, expr=-value.expr) if is_minus else value
        else:
            value = self._dotted()
            if self.next.kind == "^":
                self._take()
                value = self.arithmetic.power(value, self._signed())
        self.depth -= 1
        return value

    def _dotted(self) -> Value:
        left = self._primary()
        if self.next.kind != "." and not (self.next.kind == "·" and left.is_vector):
            return left
        self._take()
        right = self._primary()
        if not (left.is_vector and right.is_vector):
            raise Fault("a dot stands between two momenta only. Write '*', or declare the momenta")
        return self.arithmetic.multiply(left, right)

    def _primary(self) -> Value:
        if self.next.kind == "number":
            return number(tokens.exact(self._take().text))
        if self.next.kind == "name":
            value = self._named(self._take().text)
        elif self.next.kind in _CLOSERS:
            closer = _CLOSERS[self._take().kind]
            value = self._sum()
            self._expect(closer)
        else:
            raise self._unexpected("a number, a name or '('")
        if value.is_vector and self.next.kind == "(":
            (index,) = self._indices(1)
            return self.arithmetic.index(value, index)
        return value

    def _named(self, name: str) -> Value:
        declared = self.scope.names.get(name)
        if self.next.kind not in ("(", "[") or (declared and declared.is_vector):
            value = self.scope.value(name)
            self._count(value.length, value.depth)
            return value
        if name == self.scope.metric and self.scope.indices:
            return replace(atom(self.scope.space.metric(*self._indices(2))), indexed=True)
        if declared:
            raise Fault(
                f"{name} is a declared symbol, not a function. Write {name}*(...) to multiply, "
                "or spell the function with other capitals, as in Gamma(...)"
            )
        if name.lower() not in FUNCTIONS:
            match = closest(name, FUNCTIONS)
            known = ", ".join(function for function in FUNCTIONS if function.isascii())
            remedy = f"Did you mean '{match}'?" if match else f"Declare it, or use one of {known}"
            raise Fault(f"{quote(name)} is neither a function nor a momentum. {remedy}")
        closer = _CLOSERS[self._take().kind]
        arguments = [self._sum()]
        while self.next.kind == ",":
            self._take()
            arguments.append(self._sum())
        self._expect(closer)
        return self.arithmetic.call(name, arguments)

    def _indices(self, count: int) -> list[str]:
        found = []
        for separator in "(,"[:count]:
            self._expect(separator)
            if self.next.text not in self.scope.indices:
                raise Fault(
                    f"{quote(self.next.text)} is not a declared index. Add it to "
                    "Lorentz_indices, or write '*' before the bracket to multiply"
                )
            found.append(self._take().text)
        self._expect(")")
        return found
