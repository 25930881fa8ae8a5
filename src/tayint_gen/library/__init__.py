"""Load a built library and call it. Nothing here imports SymEngine or SymPy."""

from tayint_gen.library.records import Cell, Report
from tayint_gen.library.result import Result
from tayint_gen.library.wrapper import Library, load

__all__ = ["Cell", "Library", "Report", "Result", "load"]
