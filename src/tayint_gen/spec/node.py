"""A spec's data as a tree that knows the file, line and key of every value."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from tayint_gen.errors import InputError
from tayint_gen.text import closest, quote


class Fault(Exception):
    """A cause and its remedy, raised by code that does not know the place. See `Node.blame`."""


@dataclass(frozen=True)
class Node:
    """Text, or a list in `children`, or a mapping in `entries`. `key` is the top-level key."""

    label: str
    line: int | None
    key: str
    scalar: str | None = None
    children: "tuple[Node, ...] | None" = None
    entries: "tuple[tuple[Node, Node], ...] | None" = None

    def error(self, message: str) -> InputError:
        place = self.label if self.line is None else f"{self.label}:{self.line}"
        return InputError(": ".join(part for part in (place, self.key, message) if part))

    @contextmanager
    def blame(self) -> Iterator[None]:
        """Report any `Fault` in the block as an error at this node."""
        try:
            yield
        except Fault as fault:
            raise self.error(str(fault)) from None

    @property
    def is_empty(self) -> bool:
        return self.scalar in ("", "~", "null") or self.children == () or self.entries == ()

    def text(self) -> str:
        if self.scalar is not None:
            return self.scalar
        if self.children is not None:
            raise self.error(
                "expected one value, found a list. If the value starts with '- ' or '[', "
                "put it in quotes"
            )
        raise self.error("expected one value, found a mapping. Remove the ':' or the braces")

    def items(self, example: str) -> "tuple[Node, ...]":
        if self.children is None:
            raise self.error(f"expected a list. Write it as in {example}")
        return self.children

    def pair(self, example: str) -> "tuple[Node, Node]":
        if self.children is None or len(self.children) != 2:
            raise self.error(f"expected a list of two entries. Write it as in {example}")
        return self.children[0], self.children[1]

    def pairs(self, example: str) -> "list[tuple[Node, Node]]":
        """Read a mapping, or a list whose entries are pairs or mappings."""
        if self.entries is not None:
            return list(self.entries)
        items = self.items(example)
        return [pair for item in items for pair in item.entries or [item.pair(example)]]

    def fields(self, known: Iterable[str], ignored: Collection[str] = ()) -> "dict[str, Node]":
        """Read a mapping with fixed keys. A key without a value counts as absent."""
        names = list(known)
        if self.entries is None:
            raise self.error(f"expected lines of 'key: value', with keys such as {names[0]}")
        for key, _ in self.entries:
            if key.text() not in names and key.text() not in ignored:
                match = closest(key.text(), [*names, *ignored])
                remedy = f"Did you mean '{match}'?" if match else f"Use one of {', '.join(names)}"
                raise key.error(f"unknown key {quote(key.text())}. {remedy}")
        return {key.text(): value for key, value in self.entries if not value.is_empty}

    def plain(self) -> Any:
        """Return JSON-like data. Only plain integers become numbers, so decimals stay exact."""
        if self.entries is not None:
            return {key.text(): value.plain() for key, value in self.entries}
        if self.children is not None:
            return [child.plain() for child in self.children]
        text = self.text()
        is_integer = len(text) < 16 and text.isascii() and text.removeprefix("-").isdigit()
        return int(text) if is_integer and str(int(text)) == text else text


Fields = Mapping[str, Node]
