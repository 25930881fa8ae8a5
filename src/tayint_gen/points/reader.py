"""Stream a point file as arrays of parameters. A bad row keeps its place, with NaN and a reason."""

import io
import math
import os
import re
import sys
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from numpy.typing import NDArray

from tayint_gen.errors import InputError
from tayint_gen.points import lines
from tayint_gen.points.columns import Matcher
from tayint_gen.points.layout import Layout, find_layout, headers_in, rows_start
from tayint_gen.points.lines import MAX_LINE, SPACES, Line
from tayint_gen.points.numbers import parse_complex, parse_real

_HEAD_LINES = 1_000
_CHUNK_CHARACTERS = 4_000_000
_CELL_LINES = 50  # lines that one quoted cell may span
_END_COMMENT = re.compile(r"\s[#!%]")


@dataclass(frozen=True)
class Chunk:
    """Consecutive rows. `params` has one row of doubles per point, in the library's order.

    `faults` holds the message for each unreadable row, by its index here. Such a row has NaN in
    place of what could not be read. `extras` holds the cells of the other columns.
    """

    params: NDArray[np.float64]
    lines: list[int]
    extras: list[list[str]]
    faults: dict[int, str]


class PointFile:
    """An open file whose header has been read. Iterate over it once, for its chunks."""

    def __init__(
        self,
        source: Iterator[Line],
        label: str,
        parameters: Sequence[str],
        complex_parameters: Collection[str],
        fixed: Mapping[str, complex],
    ) -> None:
        self.label = label
        self.parameters = tuple(parameters)
        self.complex_parameters = frozenset(complex_parameters)
        self._needed = [name for name in parameters if name not in fixed]
        if not self._needed:
            raise InputError(
                f"{label}: no parameter is left to read from the file. "
                "Leave out the file, or the NAME=VALUE of each column"
            )
        self._matcher = Matcher(parameters, complex_parameters)
        self._slots, self._template = _slots(parameters, complex_parameters, fixed)
        self._lines = lines.Lookahead(source)
        head = self._lines.peek(_HEAD_LINES)
        layout = find_layout(head, self._matcher, self._needed, label)
        if twice := sorted(layout.header.names() & fixed.keys()):
            raise InputError(
                f"{label}:{layout.line}: {twice[0]} is both a column and given as "
                f"{twice[0]}=VALUE. Keep one of the two"
            )
        self.extra_columns = [layout.header.cells[i] for i in layout.header.extras()]
        self._adopt(layout)
        self._lines.drop(rows_start(layout, head, label))

    def __iter__(self) -> Iterator[Chunk]:
        return self.chunks()

    def chunks(self, size: int = 1024) -> Iterator[Chunk]:
        """Yield up to `size` rows at a time."""
        total = 0
        while (chunk := self._plain_chunk(size) or self._chunk(size)).lines:
            total += len(chunk.lines)
            yield chunk
        if not total:
            raise InputError(
                f"{self.label}:{self._layout.line}: no row follows the header. Add one per point"
            )

    def _adopt(self, layout: Layout) -> None:
        self._layout = layout
        self._width = len(layout.header.cells)
        self._extras = layout.header.extras()
        self._reads = [
            (
                column,
                self._slots[name] + (part or 0),
                name,
                part is None and name in self.complex_parameters,
            )
            for (name, part), column in layout.header.columns.items()
        ]

    def _plain_chunk(self, size: int) -> Chunk | None:
        """Read rows as a program writes them, a column at a time. Any other row gives None."""
        if self._layout.decimal not in (None, ".") or any(read[3] for read in self._reads):
            return None
        batch = self._lines.peek(size)
        texts = [line.text or "" for line in batch]
        separator = None if self._layout.delimiter == SPACES else self._layout.delimiter
        rows = [text.split(separator) for text in texts]
        if set(map(len, rows)) != {self._width} or not lines.is_plain("\n".join(texts)):
            return None
        params = np.tile(self._template, (len(rows), 1))
        try:
            for column, slot, _, _ in self._reads:
                params[:, slot] = [float(row[column]) for row in rows]
        except ValueError:
            return None
        if not np.isfinite(params).all():
            return None
        self._lines.drop(len(batch))
        extras = [[row[i].strip() for i in self._extras] for row in rows]
        return Chunk(params, [line.number for line in batch], extras, {})

    def _chunk(self, size: int) -> Chunk:
        points: list[list[float]] = []
        numbers, extras, faults = [], [], {}
        characters = 0
        while (
            len(points) < size and characters < _CHUNK_CHARACTERS and (line := self._lines.take())
        ):
            text = line.text
            if text is None:
                cells, point = [], self._template.copy()
                fault = f"the line is over the limit of {MAX_LINE:,} characters. Shorten it"
            elif lines.is_blank(text):
                continue
            elif lines.comment_text(text) is not None:
                self._follow_header(line)
                continue
            else:
                text = self._whole_row(text) if '"' in text else text
                characters += len(text)
                cells = lines.split(text, self._layout.delimiter)
                point, fault = self._point(cells)
                if fault and (bare := _END_COMMENT.split(text, 1)[0]) != text:
                    cells = lines.split(bare, self._layout.delimiter)
                    point, fault = self._point(cells)
                if fault and self._follow_header(line):
                    continue
            if fault:
                faults[len(points)] = f"{self.label}:{line.number}: {fault}"
            points.append(point)
            numbers.append(line.number)
            extras.append([cells[i].strip() if i < len(cells) else "" for i in self._extras])
        params = np.array(points, dtype=np.float64).reshape(len(points), len(self._template))
        return Chunk(params, numbers, extras, faults)

    def _whole_row(self, text: str) -> str:
        """Join the lines of a quoted cell. A quote that never closes swallows no other row."""
        delimiter = self._layout.delimiter
        if delimiter == SPACES or text.count('"') % 2 == 0 or lines.is_one_row(text, delimiter):
            return text
        joined = text
        for count, line in enumerate(self._lines.peek(_CELL_LINES), start=1):
            if line.text is None:
                break
            joined += "\n" + line.text
            if lines.is_one_row(joined, delimiter):
                self._lines.drop(count)
                return joined
            _, fault = self._point(lines.split(line.text, delimiter))
            if not fault or len(joined) > MAX_LINE:
                break
        return text

    def _point(self, cells: Sequence[str]) -> tuple[list[float], str]:
        point = self._template.copy()
        if len(cells) != self._width and (fault := self._width_fault(cells)):
            return point, fault
        fault, decimal = "", self._layout.decimal
        for column, slot, name, is_complex in self._reads:
            try:
                if is_complex:
                    value = parse_complex(cells[column], decimal)
                    point[slot : slot + 2] = value.real, value.imag
                else:
                    point[slot] = _real(cells[column], decimal)
            except ValueError as error:
                fault = fault or f"{name}: {error}"
        return point, fault

    def _width_fault(self, cells: Sequence[str]) -> str:
        """Only empty cells may be added at the end, and only delimited extras left out there."""
        counts = f"the row has {len(cells)} cells, and the header {self._width}"
        if len(cells) > self._width:
            if not "".join(cells[self._width :]).strip():
                return ""
            if self._layout.delimiter == ",":
                return f"{counts}. With decimal commas, separate the columns by semicolons"
        elif self._layout.delimiter != SPACES and all(r[0] < len(cells) for r in self._reads):
            return ""
        return f"{counts}. Give one cell for each column"

    def _follow_header(self, line: Line) -> bool:
        """Follow a header that recurs, as in files that were joined, in any order of columns."""
        old = self._layout
        if not all(name.casefold() in (line.text or "").casefold() for name in self._needed):
            return False
        for new in headers_in(line, self._matcher, self._needed):
            extras = [new.header.cells[i] for i in new.header.extras()]
            same = extras == self.extra_columns and new.header.names() == old.header.names()
            if same and new.commented == old.commented and not new.header.faults:
                delimiter = old.delimiter if new.commented else new.delimiter
                self._adopt(replace(new, delimiter=delimiter, decimal=old.decimal))
                return True
            if not new.commented and new.delimiter == old.delimiter:
                raise InputError(
                    f"{self.label}:{line.number}: a second header has other columns than the one "
                    f"on line {old.line}. Put the rows below it in a file of their own"
                )
        return False


@contextmanager
def read_points(
    path: str | os.PathLike[str],
    parameters: Sequence[str],
    complex_parameters: Collection[str] = (),
    fixed: Mapping[str, complex] | None = None,
) -> Iterator[PointFile]:
    """Open a point file, or standard input for "-".

    `parameters` are in calling order, the complex ones included. Those in `fixed` have the same
    value at every point, and no column.
    """
    with ExitStack() as stack:
        if path == "-":
            stream, label = cast(io.BufferedReader, sys.stdin.buffer), "<stdin>"
            if not hasattr(stream, "peek"):
                stream = io.BufferedReader(stream)
        else:
            label = os.fspath(path)
            try:
                stream = stack.enter_context(open(path, "rb"))
            except OSError as error:
                raise InputError(
                    f"{label}: cannot read the points: {error.strerror}. Check the path"
                ) from None
        source = lines.read_lines(stream, label)
        yield PointFile(source, label, parameters, complex_parameters, fixed or {})


def _slots(
    parameters: Sequence[str], complex_parameters: Collection[str], fixed: Mapping[str, complex]
) -> tuple[dict[str, int], list[float]]:
    """Place each parameter among the doubles, and fill in the fixed ones."""
    slots: dict[str, int] = {}
    template: list[float] = []
    for name in parameters:
        slots[name] = len(template)
        value = complex(fixed.get(name, complex(math.nan, math.nan)))
        template += [value.real, value.imag] if name in complex_parameters else [value.real]
    return slots, template


def _real(cell: str, decimal: str | None) -> float:
    """Try the common case first: `float` is far faster than the general reader."""
    if decimal in (None, "."):
        try:
            if math.isfinite(value := float(cell)):
                return value
        except ValueError:
            pass
    return parse_real(cell, decimal)
