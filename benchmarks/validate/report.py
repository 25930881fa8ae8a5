"""The criteria of a validation run, and its tables."""

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from benchmarks.pages import figure, table, tolerance, verdict
from benchmarks.validate.judge import Verdict
from benchmarks.validate.kinematics import REGIMES
from benchmarks.validate.trials import MAIN_RTOL, Trial

LEAST_INTEGRALS = 100
LEAST_POINTS = 2000
LEAST_SHARE = 0.99
MOST_OVERESTIMATE = 100


@dataclass(frozen=True)
class Criterion:
    name: str
    measured: str
    required: str
    met: bool


@dataclass(frozen=True)
class Tally:
    """Counts over some trials. A share of nothing is NaN, and meets no criterion."""

    trials: Sequence[Trial]

    @property
    def judged(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.judged]

    @property
    def ok_share(self) -> float:
        return _mean([trial.result.ok for trial in self.trials])

    @property
    def coverage(self) -> float:
        return _mean([trial.judgement.verdict == Verdict.WITHIN for trial in self.judged])

    @property
    def gross(self) -> int:
        return sum(trial.judgement.verdict == Verdict.GROSS for trial in self.trials)

    @property
    def overestimate(self) -> float:
        ratios = [trial.judgement.overestimate for trial in self.judged]
        return statistics.median(ratios) if ratios else math.nan

    @property
    def excess(self) -> float:
        return max((trial.judgement.excess for trial in self.judged), default=math.nan)


def criteria(trials: Sequence[Trial], unbuilt: int, full_size: bool) -> list[Criterion]:
    every = Tally(trials)
    ok = Tally([trial for trial in trials if trial.must_be_ok]).ok_share
    integrals = len({trial.case.name for trial in every.judged})
    points = len({(trial.case.name, trial.index) for trial in every.judged})
    size = [
        _at_least("integrals judged", integrals, LEAST_INTEGRALS),
        _at_least("points judged", points, LEAST_POINTS),
    ]
    share = f"at least {LEAST_SHARE:.0%}"
    coverage, median = every.coverage, every.overestimate
    return [
        *(size if full_size else []),
        Criterion("builds that failed", str(unbuilt), "none", not unbuilt),
        Criterion(
            f"ordinary points `ok` at {tolerance(MAIN_RTOL)}", f"{ok:.2%}", share, ok >= LEAST_SHARE
        ),
        Criterion(
            "true error within the reported one", f"{coverage:.2%}", share, coverage >= LEAST_SHARE
        ),
        Criterion("true error above ten times it", str(every.gross), "none", not every.gross),
        Criterion(
            "median of reported over true error",
            figure(median),
            f"under {MOST_OVERESTIMATE}",
            median < MOST_OVERESTIMATE,
        ),
    ]


def tables(trials: Sequence[Trial], found: Sequence[Criterion]) -> str:
    rows = [(c.name, c.measured, c.required, verdict(c.met)) for c in found]
    by_tolerance = sorted(trials, key=lambda trial: -trial.rtol)
    by_size = sorted(trials, key=lambda t: (t.case.graph.loops, len(t.case.graph.lines)))
    main = [trial for trial in trials if trial.rtol == MAIN_RTOL]
    by_regime = sorted(main, key=lambda trial: REGIMES.index(trial.regime))
    parts = [
        table(("criterion", "measured", "required", ""), rows),
        _breakdown("tolerance", by_tolerance, lambda trial: tolerance(trial.rtol)),
        _breakdown("reference", sorted(trials, key=_source), _source),
        _breakdown("loops, lines", by_size, _size),
        _breakdown(f"point, at {tolerance(MAIN_RTOL)}", by_regime, lambda t: t.regime.name),
    ]
    return "\n\n".join(parts)


def _breakdown(title: str, trials: Sequence[Trial], key: Callable[[Trial], str]) -> str:
    groups = defaultdict(list)
    for trial in trials:
        groups[key(trial)].append(trial)
    header = [title, "evaluations", "`ok`", "not judged", "within the error"]
    header += ["largest true / reported", "median reported / true"]
    return table(header, [_row(name, Tally(group)) for name, group in groups.items()])


def _row(name: str, tally: Tally) -> tuple[object, ...]:
    counts = (len(tally.trials), f"{tally.ok_share:.1%}", len(tally.trials) - len(tally.judged))
    if not tally.judged:
        return (name, *counts, "", "", "")
    return (
        name,
        *counts,
        f"{tally.coverage:.1%}",
        *map(figure, (tally.excess, tally.overestimate)),
    )


def _source(trial: Trial) -> str:
    return trial.source or "none: no value to judge"


def _size(trial: Trial) -> str:
    return f"{trial.case.graph.loops}, {len(trial.case.graph.lines)}"


def _at_least(name: str, count: int, least: int) -> Criterion:
    return Criterion(name, f"{count:,}", f"at least {least:,}", count >= least)


def _mean(flags: Sequence[bool]) -> float:
    return sum(flags) / len(flags) if flags else math.nan
