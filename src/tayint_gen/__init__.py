"""Compile multi-loop Feynman integrals into fast C libraries.

`build` turns a spec into a library, and `load` opens one that was built before.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tayint_gen.errors import InputError, TayintError

if TYPE_CHECKING:
    from tayint_gen.inspection import inspect as inspect
    from tayint_gen.library import Library, Result, load
    from tayint_gen.pipeline import build
    from tayint_gen.plots import plot as plot
    from tayint_gen.taylor import export as export

__version__ = "0.1.0"
__all__ = ["InputError", "Library", "Result", "TayintError", "build", "load"]

# Imported on first use, so that calling a library never loads the symbolic stages.
_HOMES = {
    "Library": "library",
    "Result": "library",
    "load": "library",
    "build": "pipeline",
    "inspect": "inspection",
    "plot": "plots",
    "export": "taylor",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
