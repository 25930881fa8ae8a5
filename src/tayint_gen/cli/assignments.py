"""NAME=VALUE and NAME=LOW:HIGH on the command line."""

import os
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from tayint_gen.errors import InputError
from tayint_gen.points import parse_complex
from tayint_gen.text import quote


def parse_assignments(words: Iterable[str], ranges: bool = False) -> dict[str, Any]:
    """Read a point. With `ranges`, LOW:HIGH becomes a pair."""
    point: dict[str, Any] = {}
    for word in words:
        name, _, text = (part.strip() for part in word.partition("="))
        if not (name and text):
            remedy = "Write it as in s=10, with no spaces"
            if os.path.isfile(word):
                remedy = "A file of points goes to `tayint eval` as --points FILE"
            raise InputError(f"{quote(word)} is not NAME=VALUE. {remedy}.")
        if "=" in text:
            raise InputError(f"{quote(word)} holds more than one '='. Put spaces between values.")
        if ranges and ".." in text:
            raise InputError(f"{quote(word)}: write a range with a colon, as in {name}=0:20.")
        if name in point:
            raise InputError(f"{name} is given twice. Keep one value.")
        if ":" in text and not ranges:
            raise InputError(f"{quote(word)}: only `tayint plot` takes a range. Give one value.")
        try:
            point[name] = tuple(map(_number, text.split(":"))) if ":" in text else _number(text)
        except ValueError as error:
            raise InputError(f"{name}: {error}") from None
    return point


def _number(text: str) -> complex:
    with suppress(ValueError):
        return float(text)  # nan and inf too, which the library answers with bad_input
    value = parse_complex(text, decimal=".")
    return value if value.imag else value.real
