"""One integral for each number of integration variables, below and above threshold."""

from dataclasses import dataclass

from benchmarks.common import Point
from benchmarks.rows import box, elliptic, one_scale, vertex


@dataclass(frozen=True)
class Rung:
    variables: int
    integral: str
    points: tuple[Point, ...]


BELOW, ABOVE = 2.0, 10.3
RUNGS = (
    Rung(2, "s14_01220", one_scale(BELOW, ABOVE)),
    Rung(3, "i10", vertex(BELOW, ABOVE)),
    Rung(4, "i39", box((BELOW, -0.6), (ABOVE, -2.5))),
    Rung(5, "elliptic2l", elliptic((BELOW, -0.6), (ABOVE, -2.5))),
    Rung(6, "i246", box((BELOW, -0.6), (ABOVE, -2.5))),
    Rung(7, "ladder3l", one_scale(BELOW, ABOVE)),
    Rung(8, "vertex3l", one_scale(BELOW, ABOVE)),
)
