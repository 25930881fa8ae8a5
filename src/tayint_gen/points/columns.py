"""Match a header's cells with a library's parameters."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from tayint_gen.text import quote

_UNIT = re.compile(r"(?P<name>.+?)\s*(?:\[(?P<square>[^\[\]]*)\]|\((?P<round>[^()]*)\))")
_BARE_UNIT = re.compile(r"[kmgt]?ev[-^*0-9 ]*|-?", re.IGNORECASE)
_PART_WORDS = {"re": 0, "real": 0, "im": 1, "imag": 1}
_PART_FORMS = ("{name}_{word}", "{name}.{word}", "{name} {word}", "{name}({word})")
_PART_FORMS_BEFORE = ("{word}_{name}", "{word} {name}", "{word}({name})", "{word}[{name}]")

# A parameter, and 0 for its real part, 1 for its imaginary part, or None for all of it.
Role = tuple[str, int | None]


@dataclass(frozen=True)
class Header:
    """A header's cells, and the column of each role. `faults` say why it cannot be used."""

    cells: tuple[str, ...]
    columns: dict[Role, int]
    faults: tuple[str, ...]

    def names(self) -> set[str]:
        return {name for name, _ in self.columns}

    def extras(self) -> list[int]:
        return [i for i in range(len(self.cells)) if i not in self.columns.values()]


class Matcher:
    """Knows the spellings of each parameter's columns. The exact case wins over any other."""

    def __init__(self, parameters: Sequence[str], complex_parameters: Collection[str]) -> None:
        self.complex_parameters = complex_parameters
        self.exact: dict[str, Role] = {
            form.format(name=name, word=spelling): (name, part)
            for name in complex_parameters
            for form in _PART_FORMS + _PART_FORMS_BEFORE
            for word, part in _PART_WORDS.items()
            for spelling in (word, word.title())
        }
        self.exact |= {name: (name, None) for name in parameters}
        self.folded: dict[str, set[Role]] = {}
        for spelling, role in self.exact.items():
            self.folded.setdefault(spelling.casefold(), set()).add(role)

    def match(self, cells: Sequence[str]) -> Header:
        names = [_clean(cell) for cell in cells]
        while names and not names[-1]:
            names.pop()
        claims: dict[Role, list[tuple[bool, int]]] = {}
        units = {}
        for column, cell in enumerate(names):
            name, units[column] = self._without_unit(cell)
            if name in self.exact:
                claims.setdefault(self.exact[name], []).append((False, column))
            elif len(roles := self.folded.get(name.casefold(), set())) == 1:
                claims.setdefault(next(iter(roles)), []).append((True, column))
        columns, faults = {}, []
        for role, found in claims.items():
            best = [column for inexact, column in found if inexact == min(found)[0]]
            columns[role] = best[0]
            if len(best) > 1:
                faults.append(
                    f"columns {best[0] + 1} and {best[1] + 1} are both named {role[0]}. "
                    "Rename or remove one"
                )
        faults += self._join_parts(columns)
        faults += unit_faults({units[column] for column in columns.values()})
        return Header(tuple(names), columns, tuple(faults))

    def _without_unit(self, cell: str) -> tuple[str, str]:
        found = None if cell.casefold() in self.folded or len(cell) > 100 else _UNIT.fullmatch(cell)
        return (found["name"], found["square"] or found["round"] or "") if found else (cell, "")

    def _join_parts(self, columns: dict[Role, int]) -> list[str]:
        """Make a plain column the real part if an imaginary one stands beside it."""
        faults = []
        for name in self.complex_parameters:
            whole, real, imag = ((name, part) in columns for part in (None, 0, 1))
            if whole and imag and not real:
                columns[name, 0] = columns.pop((name, None))
            elif (whole and real) or real != imag:
                faults.append(
                    f"the columns of {name} do not fit together. Give either one column {name}, "
                    f"or both {name}_re and {name}_im"
                )
        return faults


def _clean(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).replace("\u200b", "")
    return " ".join(text.split()).strip("'")


def are_units(cells: Collection[str]) -> bool:
    """Say whether the cells are those of a row of units, such as GeV^2 and [-]."""
    bare = {_clean(cell).strip("[]()") for cell in cells}
    return any(bare) and all(_BARE_UNIT.fullmatch(cell) for cell in bare)


def unit_faults(units: set[str]) -> list[str]:
    """Numbers are used as they stand, so GeV may stand beside GeV^2, but not beside TeV."""
    scales = sorted({found[0] for unit in units if (found := re.search("[kmgt]?ev", unit.lower()))})
    if len(scales) < 2:
        return []
    shown = " and ".join(quote(unit) for unit in sorted(units) if unit)
    return [f"the columns have different units, {shown}. Convert them to one"]
