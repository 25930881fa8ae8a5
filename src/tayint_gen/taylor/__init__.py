"""The paper's fixed-order Taylor method, on contours and partitions planned at build time."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tayint_gen.taylor.options import Options

if TYPE_CHECKING:
    from tayint_gen.taylor.algebraic import export
    from tayint_gen.taylor.planner import extend
    from tayint_gen.taylor.summary import curves, describe

__all__ = ["Options", "curves", "describe", "export", "extend"]

# Imported on first use, because every build and `tayint build --help` need the options.
_HOMES = {"curves": "summary", "describe": "summary", "export": "algebraic", "extend": "planner"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
