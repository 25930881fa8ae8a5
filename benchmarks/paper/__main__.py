"""Print our figures beside the paper's, and draw the curves. The status is 1 if one is worse."""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.common import OUT
from benchmarks.paper.cases import CASES
from benchmarks.paper.curves import Curve, trace
from benchmarks.paper.figures import draw

MAX_BUILD_SECONDS = 120
MAX_MEGABYTES = 5

_MEASURES = {
    "difference": "mean relative difference",
    "real": "mean relative difference in Re",
    "imaginary": "mean relative difference in Im",
    "truncation": "mean truncation error in Re",
}


@dataclass(frozen=True)
class Row:
    """A figure of ours that must not exceed `limit`, which is the paper's unless one is given."""

    measure: str
    ours: float
    paper: float | None = None
    limit: float | None = None
    style: str = ".3g"

    @property
    def is_met(self) -> bool:
        limit = self.limit or self.paper
        return limit is None or self.ours <= limit

    def __str__(self) -> str:
        paper = "" if self.paper is None else format(self.paper, self.style)
        verdict = "" if self.is_met else "MISSED"
        return f"    {self.measure:44}{self.ours:>10{self.style}}{paper:>10}  {verdict}".rstrip()


def rows(curve: Curve) -> Iterator[Row]:
    for name, paper in curve.build.figures.items():
        kind, order = name.split()
        yield Row(f"{_MEASURES[kind]}, eps^{order}", curve.measure(name), paper, style=".1e")
    yield Row("largest true difference / reported error", curve.worst_ratio(), limit=1, style=".2f")
    yield Row("sectors that fell back, %", 100 * (1 - curve.expanded.mean()), style=".1f")
    yield Row("size, MB", curve.megabytes, curve.build.paper_size, MAX_MEGABYTES, ".2f")
    yield Row("build, CPU s", curve.build_seconds, limit=MAX_BUILD_SECONDS, style=".0f")
    yield Row("one point, CPU ms", 1e3 * curve.point_seconds, style=".1f")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"of {', '.join(CASES)}")
    names = parser.parse_args().cases or list(CASES)
    if unknown := [name for name in names if name not in CASES]:
        parser.error(f"no case {unknown[0]}. Choose among {', '.join(CASES)}")
    folder, missed = OUT / "paper", 0
    folder.mkdir(parents=True, exist_ok=True)
    print(f"{'':48}{'tayint':>10}{'paper':>10}")
    for name in names:
        span, builds = CASES[name]
        curves = trace(span, builds, folder / name)
        for curve in curves:
            own = list(rows(curve))
            missed += sum(not row.is_met for row in own)
            print(f"{span.title}, {curve.build.label}", *own, sep="\n", flush=True)
        draw(span, curves, folder / f"{name}.png")
    print(f"\nFigures missed: {missed}. The curves are in {folder}.")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
