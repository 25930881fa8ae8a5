"""The tabulated integrals, their targets, and random points of their domains."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from benchmarks.common import SpecData, load_spec

THRESHOLD = 4.0

Points = dict[str, NDArray[np.float64] | float]


@dataclass(frozen=True)
class Case:
    """`energy` runs over `span`. `transfer`, if any, runs from span[0] - energy to 0."""

    name: str
    accuracy: float
    fixed: dict[str, float]
    energy: str
    span: tuple[float, float]
    transfer: str | None = None
    compared: int = 2000  # points at which the table meets direct evaluation
    targets: Mapping[str, float] = field(default_factory=dict)

    def spec(self) -> SpecData:
        domain: SpecData = {**self.fixed, self.energy: list(self.span)}
        if self.transfer:
            domain[self.transfer] = [f"{self.span[0]} - {self.energy}", 0]
        return {**load_spec(self.name), "accuracy": self.accuracy, "domain": domain}

    def points(self, count: int, near: int = 0, seed: int = 0) -> Points:
        """Draw uniformly from the domain, but the first `near` within 1% of the threshold."""
        random, (low, high) = np.random.default_rng(seed), self.span
        share = random.uniform(size=count)
        energy = low + (high - low) * (np.sqrt(share) if self.transfer else share)
        energy[:near] = THRESHOLD * random.uniform(0.99, 1.01, near)
        points: Points = {**self.fixed, self.energy: energy}
        if self.transfer:
            points[self.transfer] = (low - energy) * random.uniform(size=count)
        return points


_MASSES = {"m1sq": 1.0, "m2sq": 0.5}
_I10 = {"build_seconds": 30, "megabytes": 2, "c_nanoseconds": 100, "numpy_ratio": 2}
_I39 = {"build_seconds": 600, "megabytes": 10, "c_nanoseconds": 500, "numpy_ratio": 2}
CASES = {
    case.name: case
    for case in (
        Case("i10", 1e-6, _MASSES, "u", (-100, 400), targets=_I10),
        Case("i39", 1e-6, _MASSES, "s", (0.5, 100), "u", targets=_I39),
        Case("elliptic2l", 1e-4, {"msq": 1.0, "pp4": 0.5}, "s", (0.5, 40), "t", compared=200),
    )
}
