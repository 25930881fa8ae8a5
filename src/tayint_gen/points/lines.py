"""Turn a file's bytes into numbered lines, and a line into cells, in bounded memory."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from tayint_gen.errors import InputError
from tayint_gen.text import detect_encoding

MAX_LINE = 100_000
_PEEK_CHARACTERS = 1_000_000
SPACES = " "
DELIMITERS = (",", ";", "\t", "|", SPACES)

# A spreadsheet writes a failed cell with a leading '#', and that row must not pass as a comment.
_COMMENT = re.compile(r"\s*\"?(?:#(?!N/A|NV\b|[A-Z/0]+[!?]|#+[,;\t]\s*[-+0-9])#*|%+|!+|//+)\s*")
_WORD = re.compile(r"\"([^\"]*)\"|(\([^()]*\)|\S+)")
_BINARY = {
    b"PK\x03\x04": "a spreadsheet or a zip archive",
    b"\xd0\xcf\x11\xe0": "a spreadsheet",
    b"\x1f\x8b": "compressed with gzip",
    b"\x93NUMPY": "a NumPy array",
}


class Line(NamedTuple):
    number: int
    text: str | None  # None for a line over MAX_LINE


def read_lines(stream: io.BufferedReader, label: str) -> Iterator[Line]:
    """Yield each line without its ending. Bytes of a legacy code page come as escapes."""
    head = stream.peek(256)[:256]
    for mark, kind in _BINARY.items():
        if head.startswith(mark):
            raise InputError(f"{label}: the file is {kind}, not text. Save it as CSV")
    text = io.TextIOWrapper(stream, detect_encoding(head), errors="backslashreplace")
    number = 0
    try:
        while line := text.readline(MAX_LINE + 1):
            number += 1
            if len(line) <= MAX_LINE or line.endswith("\n"):
                yield Line(number, line.rstrip("\n").lstrip("\ufeff"))
                continue
            yield Line(number, None)
            while line and not line.endswith("\n"):
                line = text.readline(MAX_LINE)
    finally:
        if not text.closed:
            text.detach()  # the stream's owner closes it


class Lookahead:
    """Lines that can be looked at before they are taken."""

    def __init__(self, source: Iterator[Line]) -> None:
        self._source = source
        self._ahead: deque[Line] = deque()

    def peek(self, count: int) -> list[Line]:
        """Return the next `count` lines, or fewer if they are long."""
        found: list[Line] = []
        characters = 0
        for line in islice(chain(self._ahead, self._source), count):
            found.append(line)
            characters += MAX_LINE if line.text is None else len(line.text)
            if characters > _PEEK_CHARACTERS:
                break
        self._ahead.extend(found[len(self._ahead) :])
        return found

    def take(self) -> Line | None:
        return self._ahead.popleft() if self._ahead else next(self._source, None)

    def drop(self, count: int) -> None:
        """Take lines that have been looked at."""
        for _ in range(count):
            self._ahead.popleft()


def is_plain(text: str) -> bool:
    """Say whether text holds no quote, bracket or comment, so that any split is a simple one."""
    return not any(mark in text for mark in ('"', "(", "#", "%", "!", "//", "```"))


def is_blank(text: str) -> bool:
    """Say whether a line is empty, holds only empty cells, or is a ruler or a code fence."""
    if text.startswith("```"):
        return True
    rest = text.strip(' \t\u00a0,;|"\x1a\x00')
    return not rest or ("---" in rest or "===" in rest) and not rest.strip("-=+:,;| \t")


def comment_text(text: str) -> str | None:
    """Return what follows a comment's mark, or None for a line that is no comment."""
    found = _COMMENT.match(text)
    return text[found.end() :] if found else None


def split(text: str, delimiter: str) -> list[str]:
    """Split a row into cells, which keep their outer spaces."""
    if delimiter == SPACES:
        if '"' not in text and "(" not in text:
            return text.split()
        return [quoted or bare for quoted, bare in _WORD.findall(text)]
    if '"' not in text:
        return text.split(delimiter)
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return text.split(delimiter)


def is_one_row(text: str, delimiter: str) -> bool:
    """Say whether each quoted cell is closed, with nothing between it and the next delimiter."""
    try:
        next(csv.reader([text], delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True
