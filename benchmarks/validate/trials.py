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
OTHER_FAMILY_WORK = 50_000_000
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
    main = results[MAIN_RTOL]

    @functools.cache
    def tighter(contour: str, work: int) -> tuple[str, Series]:
        rtol = REFERENCE_TIGHTENING * min(results)
        again = evaluate(library, point, rtol=rtol, contour=contour, max_work=work)
        same = contour == "auto" or again.sectors == main.sectors
        return SAME_CONTOUR if same else OTHER_CONTOUR, again.series

    def references() -> Iterator[tuple[str, Series]]:
        """The most independent comes first. A later one is asked only if that is too coarse."""
        if index < len(outside.series):
            yield outside.source, outside.series[index]
        mostly_gradient = main.sectors["gradient"] > main.sectors["product"]
        yield tighter("product" if mostly_gradient else "gradient", OTHER_FAMILY_WORK)
        yield tighter("auto", MAIN_WORK)

    for rtol, result in results.items():
        trial = Trial(case, index, rtol, result, "", None, Judgement(Verdict.UNJUDGED))
        for source, series in references() if result.status in ("ok", "inaccurate") else ():
            trial = Trial(case, index, rtol, result, source, series, judge(result.series, series))
            if trial.judged:
                break
        yield trial
