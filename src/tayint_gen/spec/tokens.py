"""Split an expression into numbers, names and operators, however it was typed."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from tayint_gen.spec import limits
from tayint_gen.spec.node import Fault
from tayint_gen.text import quote

NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME})|(?P<operator>\*\*|[-+*/^.·,()\[\]{{}}])|(?P<other>\S)"
)
_BRACKET = re.compile(r"\s*[(\[]")
_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOOKALIKES = str.maketrans("−–—‐‑‒×∗⋅∙•÷∕", "------**···//")


class Token(NamedTuple):
    kind: str  # "number", "name", "end", or the operator itself
    text: str
    start: int


def normalise(text: str) -> str:
    """Replace typeset characters by their plain forms."""
    if text.isascii():
        return text
    text = _SUPERSCRIPTS.sub(lambda found: f"^({found[0]})", text)
    return unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)


def tokenise(text: str) -> Iterator[Token]:
    """Yield the tokens of normalised text, and then one of kind "end"."""
    for found in _TOKEN.finditer(text):
        kind = str(found.lastgroup)
        if kind == "other":
            raise Fault(
                f"unexpected character {quote(found[0])}. "
                "Use numbers, names, brackets and + - * / ^"
            )
        if kind == "operator":
            kind = "^" if found[0] == "**" else found[0]
        yield Token(kind, found[0], found.start())
    yield Token("end", "", len(text))


def names_in(text: str, called: bool = True) -> list[str]:
    """List the distinct names in an expression, with or without those that a bracket follows."""
    text = normalise(text)
    found = (match for match in _TOKEN.finditer(text) if match["name"])
    kept = (match[0] for match in found if called or not _BRACKET.match(text, match.end()))
    return list(dict.fromkeys(kept))


def exact(number: str) -> Fraction:
    """Read a number token without rounding."""
    if number.isdigit() and len(number) <= limits.DIGITS:
        return Fraction(int(number))
    mantissa, _, exponent = number.lower().replace("d", "e").partition("e")
    if len(exponent) > 6 or len(mantissa) + abs(int(exponent or 0)) > limits.DIGITS:
        raise Fault(f"{quote(number)} is over the limit of {limits.DIGITS:,} digits. Rescale it")
    return Fraction(mantissa) * Fraction(10) ** int(exponent or 0)


def dots_as_products(text: str) -> str:
    """Write p.q as p*q, for a reading in which momenta are plain symbols."""
    return _TOKEN.sub(lambda found: "*" if found[0] == "." else found[0], normalise(text))
