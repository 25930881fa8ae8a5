"""The paper's integrals, ranges and figures."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from benchmarks.common import Point, SpecData, load_spec

STEPS = 20
M1SQ = 173.0**2

# For each integral: the parameter that runs, and the others in GeV^2.
KINEMATICS: dict[str, tuple[str, Point]] = {
    "i10": ("u", {"m1sq": M1SQ, "m2sq": M1SQ / 2}),
    "i21": ("u", {"m1sq": M1SQ, "m2sq": M1SQ / 2}),
    "i39": ("s", {"m1sq": M1SQ, "m2sq": M1SQ / 2, "u": -59858.0}),
    "t41": ("s", {"msq": M1SQ}),
}


@dataclass(frozen=True)
class Range:
    """An integral through eps^last, from `low` to `high` times the squared mass."""

    integral: str
    low: int
    high: int
    last: int = 0

    @property
    def variable(self) -> str:
        return KINEMATICS[self.integral][0]

    @property
    def title(self) -> str:
        return f"{self.integral.upper()}, {self.low} < {self.variable}/m^2 < {self.high}"

    def midpoints(self) -> list[float]:
        return (self.low + (self.high - self.low) * (np.arange(STEPS) + 0.5) / STEPS).tolist()

    def points(self) -> list[Point]:
        return [{**KINEMATICS[self.integral][1], self.variable: x * M1SQ} for x in self.midpoints()]

    def spec(self) -> SpecData:
        span = [self.low * M1SQ, self.high * M1SQ]
        domain = {**KINEMATICS[self.integral][1], self.variable: span}
        return {**load_spec(self.integral), "requested_order": self.last, "domain": domain}


@dataclass(frozen=True)
class Build:
    """One library. `figures` maps each measure to the paper's value, or to None if it has none."""

    order: int
    partitions: int
    figures: dict[str, float | None]
    options: dict[str, Any] = field(default_factory=dict)
    paper_size: float | None = None  # megabytes

    @property
    def label(self) -> str:
        extra = "".join(f", {key} {value}" for key, value in self.options.items())
        return f"order {self.order}, {self.partitions} per axis{extra}"


def _maps(with_map: float | None, without: float | None) -> list[Build]:
    figures = {"tuned": with_map, "paper": None, "none": without}
    return [Build(6, 1, {"difference 0": paper}, {"map": name}) for name, paper in figures.items()]


def _orders(*figures: float | None) -> dict[str, float | None]:
    return {f"difference {k}": figure for k, figure in enumerate(figures)}


def _above(real: float, imaginary: float, size: float | None = None) -> list[Build]:
    return [Build(6, 4, {"real 0": real, "imaginary 0": imaginary}, paper_size=size)]


_TRUNCATION = {4: (2.2e-2, 2.8e-3, 2.8e-4), 8: (6.4e-4, 1.6e-4, 2.4e-5)}

CASES: dict[str, tuple[Range, list[Build]]] = {
    "i10_below": (Range("i10", 0, 4, 2), [Build(8, 1, _orders(6e-4, 3.9e-4, 2.1e-4))]),
    "i39_below": (Range("i39", 0, 4, 2), [Build(6, 1, _orders(3e-4, 1.7e-4, 9e-5))]),
    "i10_maps": (Range("i10", 0, 4), _maps(4.3e-4, 1.3e-3)),
    "i10_above": (Range("i10", 4, 36), _above(6.6e-4, 2.7e-4, 793)),
    "i21_above": (Range("i21", 4, 36), _above(1.3e-3, 2.8e-4)),
    "i39_above": (Range("i39", 4, 16), _above(7.6e-5, 6.7e-5, 1350)),
    "i10_truncation": (
        Range("i10", 16, 32),
        [
            Build(order, partitions, {"truncation 0": figure})
            for partitions, figures in _TRUNCATION.items()
            for order, figure in zip((2, 4, 6), figures, strict=True)
        ],
    ),
    "t41_maps": (Range("t41", -100, 0), _maps(None, None)),
    "i39_orders": (Range("i39", 4, 16, 2), [Build(6, 4, _orders(None, None, None))]),
}
