"""Read numbers as spreadsheets, Fortran, Mathematica and people write them.

`decimal` is the decimal mark, or None where it is not known. A number that could be read in two
ways raises `ValueError`, as does one that cannot be read at all.
"""

import math
import re
import unicodedata
from collections.abc import Iterable

from tayint_gen.text import quote

_LOOKALIKES = str.maketrans("−–—‐‑‒×·’", "------**'")
_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
# Fortran drops the letter from an exponent of three digits. Mathematica writes 1.5`16*^3.
_REAL = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[0-9.,][0-9.,' _]*?)(?:`[0-9.]*)?"
    r"(?:(?:[edq]|\*\^| ?[*x] ?10(?:\^|\*\*))(?P<exponent>[-+]?[0-9]+)"
    r"|(?P<bare>[-+][1-3][0-9]{2}))?"
)
_FIRST_GROUP = "[1-9][0-9]{0,2}"
_TWO_WAY = re.compile(rf"{_FIRST_GROUP}[.,][0-9]{{3}}")
_GROUPED = re.compile(
    rf"(?P<whole>{_FIRST_GROUP}(?P<mark>[.,' _])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*)"
    r"(?:(?!(?P=mark))[.,](?P<fraction>[0-9]*))?"
)
_PLAIN = re.compile(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+")
_LONGEST = 400


def parse_real(text: str, decimal: str | None = None) -> float:
    """Read a finite real number, or a fraction of two."""
    clean = _normalise(text)
    top, slash, bottom = clean.partition("/")
    try:
        value = _real(top.strip(), decimal)
        value = value / _real(bottom.strip(), decimal) if slash else value
    except (_Unreadable, ZeroDivisionError):
        value = math.nan
    if not math.isfinite(value):
        cause = f"{quote(text)} is not a finite real number" if clean else "the value is missing"
        raise ValueError(f"{cause}. Write a number such as 0.5 or 1e-3")
    return value


def parse_complex(text: str, decimal: str | None = None) -> complex:
    """Read a real number, 1-0.1j, 1 - 0.1*I, or Fortran's (1, -0.1)."""
    clean = _normalise(text)
    if clean.startswith("(") and clean.endswith(")"):
        clean = clean[1:-1].strip()
        for separator in (";", ",") if decimal != "," else (";", ", "):
            if len(parts := clean.split(separator)) == 2:
                return complex(*(parse_real(part, decimal) for part in parts))
    if not clean.endswith(("i", "j", "im")):
        return complex(parse_real(clean, decimal))
    body = re.sub(r"\*?(?:im|[ij])$", "", clean.replace(" ", ""))
    signs = [found.start() for found in re.finditer(r"(?<![edq^*])[-+]", body)]
    cut = signs[-1] if signs else 0
    real, imag = body[:cut] or "0", body[cut:]
    try:
        return complex(parse_real(real, decimal), parse_real(imag + "1" * (imag in "+-"), decimal))
    except ValueError as error:
        raise ValueError(f"in the complex number {quote(text)}: {error}") from None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Collect the marks that some cell can only be using as its decimal mark."""
    marks = set()
    for cell in cells:
        found = _REAL.fullmatch(_normalise(cell))
        digits = found["digits"] if found else ""
        if _PLAIN.fullmatch(digits):
            if not _TWO_WAY.fullmatch(digits) or (found and found["exponent"]):
                marks |= set(digits) & {".", ","}
        elif (grouped := _GROUPED.fullmatch(digits)) and grouped["fraction"] is not None:
            marks.add(digits[grouped.end("whole")])
    return marks


class _Unreadable(Exception):
    """The text has no reading as a number."""


def _normalise(text: str) -> str:
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(lambda found: f"^{found[0]}", text)
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
        text = "".join(c for c in text if unicodedata.category(c) != "Cf")
    # A leading apostrophe is a spreadsheet's mark for a number kept as text.
    return text.strip().removeprefix("'").lower() if len(text) <= _LONGEST else "?"


def _real(text: str, decimal: str | None) -> float:
    found = _REAL.fullmatch(text)
    if not found or (found["bare"] and "." not in found["digits"]):
        raise _Unreadable
    exponent = found["exponent"] or found["bare"]
    digits = found["digits"]
    if _TWO_WAY.fullmatch(digits) and not exponent and digits[-4] != (decimal or "."):
        raise ValueError(
            f"{quote(text)} is ambiguous: '{digits[-4]}' may mark decimals or thousands. "
            "Write it without a thousands mark, or with an exponent, as in 1.234e0"
        )
    if not _PLAIN.fullmatch(digits):
        if not (grouped := _GROUPED.fullmatch(digits)):
            raise _Unreadable
        digits = f"{grouped['whole'].replace(grouped['mark'], '')}.{grouped['fraction'] or 0}"
    return float(f"{found['sign']}{digits.replace(',', '.')}e{exponent or 0}")
