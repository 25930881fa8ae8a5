"""Split a table of rules, for Mathematica or for FORM, into integrals and coefficients."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from symengine import Expr, Symbol

from tayint_gen.errors import InputError
from tayint_gen.reduction.identities import Powers
from tayint_gen.spec import limits
from tayint_gen.spec.node import Node, quote
from tayint_gen.spec.parser import parse_node
from tayint_gen.spec.scope import Scope
from tayint_gen.spec.values import atom

MAX_BYTES = 500_000_000

_POWERS = r"\s*(-?\d{1,4}(?:\s*,\s*-?\d{1,4})*)\s*"
_SECTOR = r'\s*"?(\w+)"?\s*,(?:\s*\d+\s*,){4}'  # family, lines, sector, positive and negative sums
_INTEGRAL = re.compile(
    "|".join(
        (
            rf"\bINT\[{_SECTOR}\s*\{{{_POWERS}\}}\s*\]",  # Reduze for Mathematica
            rf"\bINT\({_SECTOR}(?:\s*\[\]\s*,)?{_POWERS}\)",  # Reduze for FORM
            rf"\bG\[\s*(\d+)\s*,\s*\{{{_POWERS}\}}\s*\]",  # FIRE
            rf"\b(?!(?:num|den|rat|Num|Den)\()([A-Za-z]\w*)[\[(]{_POWERS}[\])]",  # Kira
        )
    )
)
_LEFT_SIDE = re.compile(rf"(?:\b[Ii]d\s+)?(?:{_INTEGRAL.pattern})\s*(?P<sign>->|=)")
_COMMENT = re.compile(r"\(\*.*?(?:\*\)|\Z)", re.DOTALL)
_FORM_COMMENT = re.compile(r"^(?:\*|#|\.sort).*$", re.MULTILINE)
_FORM_CALL = re.compile(r"\b(?:num|den|rat|Num|Den)\(|[(),]")


@dataclass(frozen=True)
class Rules:
    """One family's rules. A right side stays text until it is needed."""

    label: str
    family: str
    sides: Mapping[Powers, Node]

    def integrals(self, powers: Powers) -> list[Powers]:
        """The integrals on a rule's right side."""
        side = self.sides[powers]
        found = dict.fromkeys(map(_named, _INTEGRAL.finditer(side.text())))
        for family, other in found:
            if family != self.family or len(other) != len(powers):
                raise side.error(
                    f"the rule uses {family}{list(other)}, but a sum holds one family. Reduce "
                    f"{self.family} in a run of its own, so that no sector is mapped to another"
                )
        return [other for _, other in found]

    def request(self, integrals: Sequence[Powers]) -> str:
        """A list of integrals as Kira takes it, or as FIRE does if the family is a number."""
        rows = [",".join(map(str, powers)) for powers in integrals]
        if self.family.isdecimal():
            return "{" + ",\n".join(f"{{{self.family},{{{row}}}}}" for row in rows) + "}\n"
        return "".join(f"{self.family}[{row}]\n" for row in rows)

    def coefficients(
        self, powers: Powers, parameters: Sequence[str], dimension: Expr
    ) -> dict[Powers, Expr]:
        """A rule's right side, with `dimension` for d."""
        side = self.sides[powers]
        symbols = {other: Symbol(f"__{n}") for n, other in enumerate(self.integrals(powers))}
        text = _INTEGRAL.sub(lambda found: f" {symbols[_named(found)[1]]} ", side.text())
        text = re.sub(r"\b(\d+)(?=[A-Za-z])", r"\1*", _without_form_calls(text))  # 2d-3 is no float
        scope = Scope.of([*parameters, *map(str, symbols.values())])
        scope.names = {"d": atom(dimension), "D": atom(dimension), **scope.names}
        for name in ("eps", "ε"):  # its relation to d is a convention that the table does not state
            del scope.names[name]
        total = parse_node(
            Node(side.label, side.line, "", text), scope, limits.EXPANSION_STEPS
        ).expr
        result = {other: total.diff(symbol) for other, symbol in symbols.items()}
        is_linear = not any(c.free_symbols & set(symbols.values()) for c in result.values())
        if not is_linear or total.subs(dict.fromkeys(symbols.values(), 0)) != 0:
            raise side.error("this is no sum of coefficient * integral. Export the table again")
        return result


def read_rules(paths: Sequence[Path], family: str | None = None) -> Rules:
    """Read one family from some tables. FIRE's families are its problem numbers."""
    families: dict[str, dict[Powers, Node]] = defaultdict(dict)
    for path in paths:
        for name, powers, side in _statements(path):
            families[name].setdefault(powers, side)
    label = ", ".join(map(str, paths))
    if len(families) == 1 and (family is None or next(iter(families)).isdecimal()):
        (family,) = families
    if family not in families:
        cause = (
            f"no rule is for the family {quote(family)}" if family else "it has several families"
        )
        raise InputError(f"{label}: {cause}. Give --family one of {', '.join(families)}")
    return Rules(label, family, families[family])


def _named(found: re.Match[str]) -> tuple[str, Powers]:
    name, powers = [group for group in found.groups() if group is not None][:2]
    return name, tuple(map(int, powers.split(",")))


def _text(path: Path) -> str:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(
                f"{path}: the table is over the limit of {MAX_BYTES:,} bytes. Export only the "
                "integrals that you need"
            )
        text = path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(
            f"{path}: cannot read the table: {error.strerror}. Check the path"
        ) from None
    if "->" not in text:
        return _FORM_COMMENT.sub("", text)
    return _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)


def _statements(path: Path) -> Iterator[tuple[str, Powers, Node]]:
    text = _text(path)
    starts = list(_LEFT_SIDE.finditer(text))
    if not starts:
        raise InputError(
            f"{path}: found no rule such as `box[1,2] -> ...` or `id box(1,2) = ...;`. Give the "
            "output of Kira's kira2math or kira2form, of FIRE's Tables2Rules, or of Reduze"
        )
    line, position = 1, 0
    for start, end in zip(starts, [*(s.start() for s in starts[1:]), len(text)], strict=True):
        line, position = line + text.count("\n", position, start.start()), start.start()
        side = re.sub(r"\\\n\s*", "", text[start.end() : end]).strip()
        body = side.rstrip(",;{} \t\n")
        closers = ";" if start["sign"] == "=" else "}" if end == len(text) else ",}"
        node = Node(str(path), line, "", body)
        if not set(closers) & set(side[len(body) :]):
            raise node.error(f"the rule does not end in '{closers[0]}'. Is the file cut short?")
        yield *_named(start), node


def _without_form_calls(text: str) -> str:
    """Write num(a), den(a) and rat(a, b) as quotients."""
    calls: list[str] = []

    def rewrite(found: re.Match[str]) -> str:
        word = found[0].lower()
        if word == ",":
            return ")/(" if calls and calls[-1] == "rat(" else word
        if word == ")":
            return "))" if calls and calls.pop() in ("den(", "rat(") else word
        calls.append(word)
        return {"den(": "(1/(", "rat(": "(("}.get(word, "(")

    return _FORM_CALL.sub(rewrite, text)
