"""Judge a reported error against a reference that has an error of its own."""

import math
from dataclasses import dataclass
from enum import IntEnum

from benchmarks.common import Series

ROUNDING = 1e-13  # of the largest order: a difference below it is no evidence of anything
SHARP = 0.2  # a reference whose error is below this share of the reported one counts as exact
GROSS = 10
SMALLEST_TRUE_ERROR = 1e-16


class Verdict(IntEnum):
    """An evaluation takes the highest verdict among its orders."""

    WITHIN = 0
    UNJUDGED = 1  # the reference is too coarse to tell
    OUTSIDE = 2
    GROSS = 3  # outside ten times the reported error


@dataclass(frozen=True)
class Judgement:
    """The errors are relative, as the tolerance is, and those of the worst order."""

    verdict: Verdict
    true_error: float = math.nan
    reported_error: float = math.nan
    excess: float = math.nan  # the largest ratio of true to reported error

    @property
    def overestimate(self) -> float:
        return self.reported_error / max(self.true_error, SMALLEST_TRUE_ERROR)


def judge(result: Series, reference: Series) -> Judgement:
    """An order that one series lacks is exactly zero there."""
    if not all(
        map(math.isfinite, [*map(abs, reference.values.values()), *reference.errors.values()])
    ):
        return Judgement(Verdict.UNJUDGED)
    rounding = max(ROUNDING * reference.largest(), math.ulp(0))
    verdicts, true, reported, excess = [], [], [], []
    for k in result.values.keys() | reference.values.keys():
        distance = abs(result.values.get(k, 0) - reference.values.get(k, 0))
        claim, doubt = result.errors.get(k, 0), reference.errors.get(k, 0)
        verdict = _verdict(distance, claim + rounding, doubt)
        if k not in result.values and verdict == Verdict.UNJUDGED:
            continue  # the library claims nothing here, and the reference agrees with zero
        verdicts.append(verdict)
        scale = reference.scale(k) or 1
        true.append(distance / scale)
        reported.append(claim / scale)
        excess.append(distance / (claim + rounding))
    return Judgement(max(verdicts), max(true), max(reported), max(excess))


def _verdict(distance: float, claim: float, doubt: float) -> Verdict:
    if doubt <= SHARP * claim:
        doubt = 0
    if not distance - doubt <= GROSS * claim:
        return Verdict.GROSS
    if distance - doubt > claim:
        return Verdict.OUTSIDE
    return Verdict.WITHIN if distance + doubt <= claim else Verdict.UNJUDGED
