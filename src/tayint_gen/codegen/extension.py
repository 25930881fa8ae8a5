"""What a faster route, a table or a Taylor plan, adds to a library."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Extension:
    """C sources, and the `tay_shortcut` among them that is tried before direct evaluation.

    `summary` is JSON data for the manifest.
    """

    shortcut: str
    sources: Mapping[str, str]
    summary: Mapping[str, Any]
