"""Find a point file's header, delimiter and decimal mark from its first lines."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from tayint_gen.errors import InputError
from tayint_gen.points.columns import Header, Matcher, are_units, unit_faults
from tayint_gen.points.lines import DELIMITERS, SPACES, Line, comment_text, is_blank, split
from tayint_gen.points.numbers import decimal_marks, parse_complex
from tayint_gen.text import closest, quote

MAX_PREAMBLE = 500
_ROWS_TRIED = 20


@dataclass(frozen=True)
class Layout:
    """The header on line `line`, and how the rows below it are written."""

    line: int
    header: Header
    delimiter: str
    commented: bool = False
    decimal: str | None = None


def find_layout(head: Sequence[Line], matcher: Matcher, needed: list[str], label: str) -> Layout:
    """Take the first line that names every needed parameter and fits the rows below it.

    A title can name them all too, but then the header comes before any row does.
    """
    found = [layout for line in head[:MAX_PREAMBLE] for layout in headers_in(line, matcher, needed)]
    if not found:
        raise _no_header(head[:MAX_PREAMBLE], matcher, needed, label)
    found.sort(key=lambda layout: (layout.commented, layout.line))
    rows, headers = list(_rows(head, 0)), {layout.line for layout in found}
    fitting = [layout for layout in found if _fits(layout, rows, headers)]
    layout = min(fitting, key=lambda layout: layout.line) if fitting else _likeliest(found)
    if layout.commented:  # a later comment that also fits is nearer to the rows
        first_row = next((line.number for line in _rows(head, layout.line)), 0)
        nearest = max((x.line for x in fitting if x.line < first_row), default=layout.line)
        layout = next((x for x in fitting if x.line == nearest), layout)
    first = min(
        x.line for x in found if x.header == layout.header and x.commented <= layout.commented
    )
    if layout.header.faults:
        raise InputError(f"{label}:{layout.line}: {layout.header.faults[0]}")
    return replace(layout, line=first, decimal=_decimal(layout, head))


def rows_start(layout: Layout, head: Sequence[Line], label: str) -> int:
    """Return the number of lines above the points: up to the header, or a row of units below it."""
    for line in islice(_rows(head, layout.line), 1):
        row = split(line.text or "", layout.delimiter)
        cells = {row[i].strip() for i in layout.header.columns.values() if i < len(row)}
        if are_units(cells):
            if faults := unit_faults(cells):
                raise InputError(f"{label}:{line.number}: {faults[0]}")
            return line.number
    return layout.line


def headers_in(line: Line, matcher: Matcher, needed: Collection[str]) -> Iterator[Layout]:
    """Yield each reading of a line in which it names every needed parameter."""
    for delimiter, header, commented in _readings(line, matcher):
        if header.names() >= set(needed):
            # A header in a comment is often spaced, whatever separates the rows.
            others = DELIMITERS if commented and len(header.cells) > 1 else ()
            for choice in dict.fromkeys((delimiter, *others)):
                yield Layout(line.number, header, choice, commented)


def _readings(line: Line, matcher: Matcher) -> Iterator[tuple[str, Header, bool]]:
    if line.text is None or line.text[:1].isdigit() and not re.search("[^\\W\\deEdD]", line.text):
        return
    comment = comment_text(line.text)
    for text in (line.text,) if comment is None else _comment_forms(line.text, comment):
        for delimiter in DELIMITERS:
            if delimiter == SPACES:
                yield delimiter, matcher.match(_words(text)), comment is not None
            elif delimiter in text:
                yield delimiter, matcher.match(split(text, delimiter)), comment is not None


def _comment_forms(text: str, comment: str) -> list[str]:
    """A header may follow the mark or a label, or its first column may be named '#'."""
    return list(dict.fromkeys([comment, comment.rpartition(":")[2], text]))


def _words(text: str) -> list[str]:
    """Split at spaces, and keep a unit with its name."""
    return split(re.sub(r"(?<=\S)\s+(?=[\[(])", "", text), SPACES)


def _rows(head: Sequence[Line], after: int) -> Iterator[Line]:
    for line in head[after:]:
        if line.text and not is_blank(line.text) and comment_text(line.text) is None:
            yield line


def _fits(layout: Layout, rows: Sequence[Line], headers: Collection[int]) -> bool:
    """Say whether a readable row of the header's width comes before the next header."""
    for line in islice((row for row in rows if row.number > layout.line), _ROWS_TRIED):
        if line.number in headers:
            return False
        cells = split(line.text or "", layout.delimiter)
        width = len(layout.header.cells)
        fits = len(cells) >= width and not "".join(cells[width:]).strip()
        if fits and all(_is_number(cells[i]) for i in layout.header.columns.values()):
            return True
    return False


def _likeliest(found: Sequence[Layout]) -> Layout:
    """With no readable row to go by, prefer the line that holds little but parameters."""
    return min(found, key=lambda x: (x.commented, x.delimiter == SPACES, len(x.header.cells)))


def _is_number(cell: str) -> bool:
    for decimal in ".,":
        try:
            parse_complex(cell, decimal)
        except ValueError:
            continue
        return True
    return False


def _decimal(layout: Layout, head: Sequence[Line]) -> str | None:
    """Return the mark that the first rows agree on. Semicolons by themselves suggest a comma."""
    rows = (split(line.text or "", layout.delimiter) for line in _rows(head, layout.line))
    columns = layout.header.columns.values()
    cells = [row[i] for row in rows for i in columns if i < len(row)]
    marks = decimal_marks(cells)
    if len(marks) == 2:
        return "?"
    if not marks and layout.delimiter == ";":
        used = {mark for cell in cells for mark in ".," if mark in cell}
        return "," if used == {","} else None
    return marks.pop() if marks else None


def _no_header(head: Sequence[Line], matcher: Matcher, needed: list[str], label: str) -> InputError:
    example = quote(",".join(needed), 200)
    readings = [(line.number, x) for line in head for _, x, _ in _readings(line, matcher)]
    number, header = max(readings, key=lambda x: len(x[1].names()), default=(0, None))
    if header is not None and header.names():
        missing = [name for name in needed if name not in header.names()]
        match = closest(missing[0], (header.cells[i] for i in header.extras()))
        hint = f"Is {quote(match)} meant to be {missing[0]}? " if match else ""
        return InputError(
            f"{label}:{number}: the header has no column for {', '.join(missing)}. {hint}"
            f"Add each as a column, or fix its value as in {missing[0]}=1"
        )
    if any(line.text is None for line in head):
        return InputError(f"{label}: the lines are too long for a table. Put one point on each")
    first = next(_rows(head, 0), None)
    if first is None:
        return InputError(f"{label}: the file holds no points. Start with the line {example}")
    return InputError(
        f"{label}:{first.number}: no header names the parameters, so the order of the columns is "
        f"ambiguous. Put a line such as {example} above the numbers"
    )
