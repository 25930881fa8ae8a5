"""Evaluate a library along one parameter, or on a grid of two."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tayint_gen.errors import InputError
from tayint_gen.inspection.text import format_point
from tayint_gen.library import Library, Result
from tayint_gen.library.arguments import check_names
from tayint_gen.library.result import ByOrder

MAX_POINTS = 4_000_000
_DEFAULT_STEPS = {1: 200, 2: 40}
_FINEST_VISIBLE = 1e-4
_PROGRESS_STEPS = 20


@dataclass(frozen=True)
class Sweep:
    """Values at the middles of the steps between `edges`. The first running parameter is last."""

    library: Library
    fixed: Mapping[str, Any]
    edges: Mapping[str, NDArray[np.float64]]
    middles: Mapping[str, NDArray[np.float64]]
    log: bool
    result: Result
    options: Mapping[str, Any]

    def failure(self) -> str:
        """Count the points that are not ok, and give the reason for the first. Empty if none."""
        failed = np.argwhere(~self.result.ok)
        if not len(failed):
            return ""
        running = zip(self.middles.items(), failed[0][::-1], strict=True)
        place = {name: middles[i] for (name, middles), i in running}
        report = self.library.report({**self.fixed, **place}, **self.options)
        return (
            f"{len(failed)} of {self.result.code.size} points are not ok, and are marked with "
            f"crosses. At {format_point(place)}, {report.status}: {report.reason}"
        )


def sweep(
    library: Library,
    point: Mapping[str, Any],
    *,
    steps: int | None = None,
    log: bool = False,
    progress: Callable[[str], None] = lambda line: None,
    **options: Any,
) -> Sweep:
    """Evaluate where `point` has a pair (low, high) for one or two parameters.

    The ends are left out, since users like to end a range on a threshold or at zero.
    """
    ranges = {name: value for name, value in point.items() if isinstance(value, tuple | list)}
    if len(ranges) not in _DEFAULT_STEPS:
        raise InputError(
            f"A plot needs a range, such as s=0:20, for one or two parameters, not {len(ranges)}."
        )
    steps = _DEFAULT_STEPS[len(ranges)] if steps is None else steps
    if steps < 2 or steps ** len(ranges) > MAX_POINTS:
        raise InputError(f"steps must be at least 2, and give at most {MAX_POINTS:,} points.")
    marks = {name: _spaced(name, ends, 2 * steps + 1, log) for name, ends in ranges.items()}
    edges = {name: values[::2] for name, values in marks.items()}
    middles = {name: values[1::2] for name, values in marks.items()}
    fixed = {name: value for name, value in point.items() if name not in ranges}
    if options.get("rtol") is None:
        options["rtol"] = max(library.manifest.accuracy, _FINEST_VISIBLE)
    check_names(library.manifest, point)
    mesh = np.meshgrid(*middles.values())
    parts: list[Result] = []
    for rows in np.array_split(np.arange(steps), min(steps, _PROGRESS_STEPS)):
        progress(f"evaluating: {rows[0] / steps:.0%} of {mesh[0].size} points")
        running = {name: values[rows] for name, values in zip(middles, mesh, strict=True)}
        parts.append(library(fixed | running, **options))
    return Sweep(library, fixed, edges, middles, log, _joined(parts), options)


def _joined(parts: Sequence[Result]) -> Result:
    orders = parts[0].orders
    values, errors, codes = (
        np.concatenate(arrays)
        for arrays in zip(*((p.array, p.error.array, p.code) for p in parts), strict=True)
    )
    return Result(orders, values, ByOrder(orders, errors), codes)


def _spaced(name: str, ends: Any, count: int, log: bool) -> NDArray[np.float64]:
    is_real = len(ends) == 2 and all(not end.imag and math.isfinite(end.real) for end in ends)
    if not is_real or ends[0] == ends[1]:
        raise InputError(f"The range of {name} needs two different real ends, as in {name}=0:20.")
    low, high = sorted(float(end.real) for end in ends)
    if log and low <= 0 <= high:
        raise InputError(f"The range of {name} holds zero, so it cannot be logarithmic.")
    return np.geomspace(low, high, count) if log else np.linspace(low, high, count)
