"""The worst evaluations of a run, with the commands that show each of them again."""

import csv
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmarks.common import OUT
from benchmarks.pages import duration
from benchmarks.validate.cases import Case
from benchmarks.validate.judge import Verdict
from benchmarks.validate.trials import Trial, work_limit

FOLDER = OUT / "validate"


def spec_file(case: Case) -> Path:
    """Give the place of a case's spec. Its library is in the folder of the same name."""
    return Path(os.path.relpath(FOLDER / f"{case.name}.yaml"))


def worst(trials: Sequence[Trial], count: int) -> str:
    not_ok = [t for t in trials if not t.result.ok]
    lists = {
        "Largest true error, in units of the reported one": sorted(
            (t for t in trials if t.judged), key=lambda t: -t.judgement.excess
        ),
        "Not ok, loosest tolerance first": sorted(not_ok, key=lambda t: -t.rtol),
        "Slowest": sorted(trials, key=lambda t: -t.result.seconds),
    }
    return "\n\n".join(f"{name}:\n{show(found[:count])}" for name, found in lists.items() if found)


def show(trials: Iterable[Trial]) -> str:
    return "\n".join(line for trial in trials for line in _lines(trial))


def write_all(trials: Iterable[Trial]) -> Path:
    """Write one row for each evaluation."""
    rows = [_row(trial) for trial in trials]
    with open(path := FOLDER / "trials.csv", "w", newline="") as file:
        csv.writer(file).writerows([*map(list, rows[:1]), *(row.values() for row in rows)])
    return path


def _lines(trial: Trial) -> Iterable[str]:
    result, judgement, spec = trial.result, trial.judgement, spec_file(trial.case)
    yield (
        f"{spec}, point {trial.index}: {result.status}, {judgement.verdict.name.lower()}, true "
        f"error {judgement.true_error:.1e}, reported {judgement.reported_error:.1e}, "
        f"{result.nodes:,} nodes in {duration(result.seconds)}"
    )
    options = f"--rtol {trial.rtol:g} --max-work {work_limit(trial.rtol)} --verbose"
    yield f"  tayint eval {spec.with_suffix('')} {_assignments(trial)} {options}"
    if trial.reference and judgement.verdict >= Verdict.OUTSIDE:
        for k, value in sorted(trial.reference.values.items()):
            ours = f"{result.series.values.get(k, 0):.12g} +- {result.series.errors.get(k, 0):.1e}"
            theirs = f"{value:.12g} +- {trial.reference.errors[k]:.1e}"
            yield f"  eps^{k}: {ours}, {trial.source}: {theirs}"


def _row(trial: Trial) -> dict[str, object]:
    result, judgement = trial.result, trial.judgement
    return {
        "spec": spec_file(trial.case),
        "point": _assignments(trial),
        "rtol": trial.rtol,
        "status": result.status,
        "verdict": judgement.verdict.name.lower(),
        "true_error": judgement.true_error,
        "reported_error": judgement.reported_error,
        "excess": judgement.excess,
        "reference": trial.source,
        "seconds": result.seconds,
        "nodes": result.nodes,
        "probes": result.probes,
        **{f"{kind}_sectors": count for kind, count in result.sectors.items()},
    }


def _assignments(trial: Trial) -> str:
    return " ".join(f"{name}={value!r}" for name, value in trial.point.items())
