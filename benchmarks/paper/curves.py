"""Build a case, and evaluate it by the Taylor method and directly."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import tayint_gen
from benchmarks.common import stopwatch
from benchmarks.paper.cases import Build, Range

REFERENCE_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class Values:
    """Both are [point, order in eps]."""

    values: NDArray[np.complex128]
    errors: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Curve:
    """`expanded[point]` is the share of the sectors that did not fall back."""

    build: Build
    taylor: Values
    direct: Values
    expanded: NDArray[np.float64]
    build_seconds: float
    point_seconds: float
    megabytes: float

    def measure(self, name: str) -> float:
        """Give a mean over the points, relative to direct evaluation. "real 0" is Re at eps^0."""
        kind, order = name.split()
        ours, exact = self.taylor.values[:, int(order)], self.direct.values[:, int(order)]
        top, bottom = {
            "difference": (ours - exact, exact),
            "real": ((ours - exact).real, exact.real),
            "imaginary": ((ours - exact).imag, exact.imag),
            # The reported error bounds the complex value, so it is the more cautious for Re.
            "truncation": (self.taylor.errors[:, int(order)], exact.real),
        }[kind]
        return float(np.mean(abs(top / bottom)))

    def worst_ratio(self) -> float:
        """Give the largest ratio of the true difference to the reported error."""
        difference = abs(self.taylor.values - self.direct.values)
        return float((difference / (self.taylor.errors + self.direct.errors)).max())


def trace(span: Range, builds: list[Build], folder: Path) -> list[Curve]:
    """Measure several builds against one direct evaluation."""
    curves: list[Curve] = []
    shutil.rmtree(folder, ignore_errors=True)  # a folder that is up to date has no build time
    for number, build in enumerate(builds):
        settings = {"order": build.order, "partitions": build.partitions, **build.options}
        with stopwatch() as building:
            library = tayint_gen.build(
                span.spec(), folder / str(number), method="taylor", **settings
            )
        with stopwatch() as calling:
            results = [library(point) for point in span.points()]
        if curves:
            direct = curves[0].direct
        else:
            exactly = {"direct": True, "rtol": REFERENCE_TOLERANCE}
            direct = _values([library(point, **exactly) for point in span.points()])
        reports = [result.report for result in results]
        counts = [(r.real_sectors + r.product_sectors) * (r.route == "taylor") for r in reports]
        curves.append(
            Curve(
                build,
                _values(results),
                direct,
                np.array(counts) / len(library.manifest.taylor["rays"]),
                building.cpu,
                calling.cpu / len(results),
                library.path.stat().st_size / 1e6,
            )
        )
    return curves


def _values(results: list[tayint_gen.Result]) -> Values:
    orders = results[0].orders
    return Values(
        np.array([[result[k] for k in orders] for result in results]),
        np.array([[result.error[k] for k in orders] for result in results]),
    )
