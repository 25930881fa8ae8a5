"""Evaluate one integral at its points and tolerances, and judge each result."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.common import Point, Series
from benchmarks.product import Evaluation, evaluate
from benchmarks.validate.cases import Case
from benchmarks.validate.judge import Judgement, Verdict, judge
from benchmarks.validate.kinematics import Regime
from benchmarks.validate.references import References
from tayint_gen.library import Library

MAIN_RTOL = 1e-6
OTHER_RTOLS = (1e-3, 1e-7, 1e-4, 1e-8, 1e-5, 1e-9)
OTHER_CONTOUR, SAME_CONTOUR = "other contour family", "same contours, tighter tolerance"

# Work limits, in nodes. They are far below the library's own, to keep a run short.
MAIN_WORK = 200_000_000
OTHER_WORK = 20_000_000
REFERENCE_WORK = 50_000_000
REFERENCE_TIGHTENING = 1e-2


@dataclass(frozen=True)
class Trial:
    case: Case
    index: int  # of the point
    rtol: float
    result: Evaluation
    source: str
    reference: Series | None
    judgement: Judgement

    @property
    def point(self) -> Point:
        return self.case.points[self.index]

    @property
    def regime(self) -> Regime:
        return self.case.regimes[self.index]

    @property
    def must_be_ok(self) -> bool:
        return self.rtol == MAIN_RTOL and not self.regime.extreme

    @property
    def judged(self) -> bool:
        return self.judgement.verdict != Verdict.UNJUDGED

    @property
    def failed(self) -> bool:
        missed = self.must_be_ok and not self.result.ok
        return missed or self.judgement.verdict >= Verdict.OUTSIDE


def work_limit(rtol: float) -> int:
    return MAIN_WORK if rtol == MAIN_RTOL else OTHER_WORK


def run(case: Case, library: Library, outside: References) -> list[Trial]:
    """Take each point at MAIN_RTOL and at one more tolerance."""
    return [t for i in range(len(case.points)) for t in _at_point(case, i, library, outside)]


def _at_point(case: Case, index: int, library: Library, outside: References) -> Iterator[Trial]:
    point = case.points[index]
    other = OTHER_RTOLS[(index + sum(case.name.encode())) % len(OTHER_RTOLS)]
    results = {
        rtol: evaluate(library, point, rtol=rtol, max_work=work_limit(rtol))
        for rtol in (MAIN_RTOL, other)
    }

    @functools.cache
    def second_opinion() -> tuple[str, Series]:
        return _second_opinion(library, point, results[MAIN_RTOL], min(results))

    for rtol, result in results.items():
        source, reference, judgement = "", None, Judgement(Verdict.UNJUDGED)
        if result.status in ("ok", "inaccurate"):
            if index < len(outside.series):
                source, reference = outside.source, outside.series[index]
                judgement = judge(result.series, reference)
            if judgement.verdict == Verdict.UNJUDGED:
                source, reference = second_opinion()
                judgement = judge(result.series, reference)
        yield Trial(case, index, rtol, result, source, reference, judgement)


def _second_opinion(
    library: Library, point: Point, first: Evaluation, rtol: float
) -> tuple[str, Series]:
    """Ask for the family that the library did not choose, and say whether there was one."""
    contour = "product" if first.sectors["gradient"] > first.sectors["product"] else "gradient"
    tight = REFERENCE_TIGHTENING * rtol
    second = evaluate(library, point, rtol=tight, contour=contour, max_work=REFERENCE_WORK)
    return SAME_CONTOUR if second.sectors == first.sectors else OTHER_CONTOUR, second.series
