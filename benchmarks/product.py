"""Evaluate a tayint library once, and keep all that it says."""

import functools
import time
from dataclasses import dataclass
from typing import Any

from benchmarks.common import Point, Series
from tayint_gen.library import Library
from tayint_gen.library.binding import Binding, bind
from tayint_gen.library.options import option_fields
from tayint_gen.library.records import CONTOURS, STATUSES


@dataclass(frozen=True)
class Evaluation:
    series: Series
    status: str
    seconds: float  # CPU time
    nodes: int
    probes: int
    sectors: dict[str, int]  # how many took each kind of contour
    lattice_sectors: int

    @property
    def ok(self) -> bool:
        return self.status == "ok"


class Call:
    """One direct evaluation through the C interface, ready to be made any number of times.

    The Python wrapper costs as much as an easy point does.
    """

    def __init__(self, library: Library, point: Point, **options: Any) -> None:
        self._orders = library.orders
        self._c = binding = _binding(library)
        self._values = binding.ffi.new("double[]", 2 * len(library.orders))
        self._errors = binding.ffi.new("double[]", len(library.orders))
        self._report = binding.new("report")
        params = binding.ffi.new("double[]", [point[name] for name in library.parameters])
        settings = binding.new("options", option_fields({"direct": True, **options}))
        self._arguments = (params, self._values, self._errors, settings, self._report)

    def __call__(self) -> int:
        return int(self._c.eval_with(*self._arguments))

    def evaluate(self) -> Evaluation:
        start = time.process_time()
        code = self()
        seconds = time.process_time() - start
        values, report = list(self._values), self._report
        series = Series(
            dict(zip(self._orders, map(complex, values[::2], values[1::2]), strict=True)),
            dict(zip(self._orders, self._errors, strict=True)),
        )
        sectors = {kind: getattr(report, f"{kind}_sectors") for kind in CONTOURS}
        work = (report.nodes, report.probes)
        return Evaluation(series, STATUSES[code], seconds, *work, sectors, report.lattice_sectors)


@functools.cache
def _binding(library: Library) -> Binding:
    return bind(library.path, library.header)


def evaluate(library: Library, point: Point, **options: Any) -> Evaluation:
    return Call(library, point, **options).evaluate()
