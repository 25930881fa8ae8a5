"""The integrals, points and tolerances at which tayint is timed against pySecDec."""

from dataclasses import dataclass

from benchmarks.common import Point


@dataclass(frozen=True)
class Row:
    """One line of the comparison. The heavy mass is 1 at every point."""

    integral: str
    above: bool  # above threshold
    rtol: float
    target: float  # the median ratio that is aimed for
    limit: float  # seconds that pySecDec gets for one point and one setting
    points: tuple[Point, ...]

    @property
    def label(self) -> str:
        return f"{self.integral} {'above' if self.above else 'below'}"


def vertex(*us: float) -> tuple[Point, ...]:
    return tuple({"u": u, "m1sq": 1.0, "m2sq": 0.5} for u in us)


def box(*pairs: tuple[float, float]) -> tuple[Point, ...]:
    return tuple({"s": s, "u": u, "m1sq": 1.0, "m2sq": 0.5} for s, u in pairs)


def elliptic(*pairs: tuple[float, float]) -> tuple[Point, ...]:
    return tuple({"s": s, "t": t, "pp4": 0.5, "msq": 1.0} for s, t in pairs)


def one_scale(*ss: float) -> tuple[Point, ...]:
    return tuple({"s": s, "msq": 1.0} for s in ss)


# Above threshold the points are spread about evenly in log s. None is a spurious threshold, where
# pySecDec's contour is pinned and the ratio would flatter tayint.
ROWS = (
    Row("i10", False, 1e-6, 2000, 4, vertex(-20.0, -3.0, 0.7, 2.0, 3.6)),
    Row("i21", False, 1e-6, 2000, 4, vertex(-20.0, -3.0, 0.7, 2.0, 3.6)),
    Row("i39", False, 1e-6, 2000, 6, box((-20, -7), (-3, -2), (1.1, -0.4), (2, -2), (3.6, -1.3))),
    Row("i10", True, 1e-6, 1000, 5, vertex(4.7, 10.7, 20.0, 47.0, 100.0)),
    Row("i21", True, 1e-6, 1000, 6, vertex(4.7, 10.7, 20.0, 47.0, 100.0)),
    Row("i39", True, 1e-6, 1000, 10, box((4.7, -1.6), (10, -2), (21, -13), (47, -9), (100, -40))),
    Row(
        "elliptic2l",
        True,
        1e-4,
        20,
        5,
        elliptic((4.7, -1.6), (10.3, -2.5), (21.0, -13.0), (47.0, -9.0), (100.0, -40.0)),
    ),
    Row("triangle2l_ir", True, 1e-3, 5, 5, one_scale(4.7, 10.7, 21.0, 47.0, 100.0)),
    Row("i246", True, 1e-3, 5, 5, box((4.7, -1.6), (10.3, -3), (21, -13), (47, -9), (100, -40))),
)

# Points of the rows above that have a target of their own, at 1e-6.
LANDMARKS = {"i10": vertex(20)[0], "i39": box((10, -2))[0]}
