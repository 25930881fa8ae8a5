"""Users' text: how it is encoded, and how it is shown in messages and reports."""

import codecs
import difflib
from collections.abc import Iterable, Sequence

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = str.maketrans("oli", "011")


def detect_encoding(head: bytes) -> str:
    """Name the codec. Without a mark, UTF-16 shows by the zero bytes of its ASCII characters."""
    for mark, codec in _MARKS:
        if head.startswith(mark):
            return codec
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


def shortened(text: object, width: int = 60) -> str:
    """Cut a text that is longer than `width`."""
    shown = str(text)
    return shown if len(shown) <= width else shown[: width - 3] + "..."


def counted(number: int, noun: str) -> str:
    """Write "1 loop" or "2 loops"."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Set rows of cells in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def quote(text: object, width: int = 60) -> str:
    """Show a user's text in a message: short, and with control characters escaped."""
    return repr(shortened(text, width))


def closest(word: str, known: Iterable[str]) -> str | None:
    """Return the known word that `word` most likely stands for."""
    folded = {name.lower(): name for name in known}
    word = word[:100].lower()
    if word not in folded:
        plain = word.translate(_LOOKALIKES)
        word = next((name for name in folded if name.translate(_LOOKALIKES) == plain), word)
    matches = difflib.get_close_matches(word, folded, n=1, cutoff=0.65)
    return folded[matches[0]] if matches else None
