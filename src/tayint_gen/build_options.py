"""The choices of a build that change its result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tayint_gen.errors import InputError

METHODS = ("auto", "taylor")
BASES = ("direct", "quasi-finite")


@dataclass(frozen=True)
class BuildOptions:
    """`taylor` holds the fields of `taylor.Options` that the user has set."""

    method: str = "auto"
    basis: str = "direct"
    tables: bool = True
    taylor: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for key, value, choices in (("method", self.method, METHODS), ("basis", self.basis, BASES)):
            if value not in choices:
                raise InputError(f"{key} must be {' or '.join(choices)}, not {value!r}.")
        if self.taylor and self.method != "taylor":
            raise InputError(
                f"{', '.join(self.taylor)}: only the Taylor method takes this. Add --method taylor "
                '(method="taylor" in Python). For the order in eps, set requested_order in the spec.'
            )
