"""Users' text: how it is encoded, and how it is shown in a message."""

import codecs
import difflib
from collections.abc import Iterable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def detect_encoding(head: bytes) -> str:
    """Name the codec. Without a mark, UTF-16 shows by the zero bytes of its ASCII characters."""
    for mark, codec in _MARKS:
        if head.startswith(mark):
            return codec
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


def quote(text: object, width: int = 60) -> str:
    """Show a user's text in a message: short, and with control characters escaped."""
    shown = str(text)
    return repr(shown if len(shown) <= width else shown[: width - 3] + "...")


def closest(word: str, known: Iterable[str]) -> str | None:
    """Return the known word that `word` most likely stands for."""
    folded = {name.lower(): name for name in known}
    matches = difflib.get_close_matches(word[:100].lower(), folded, n=1, cutoff=0.65)
    return folded[matches[0]] if matches else None
