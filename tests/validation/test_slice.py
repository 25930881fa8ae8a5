"""A slice of `make validate` that needs neither pySecDec nor OneLOop."""

import json

import pytest

from benchmarks.common import Series
from benchmarks.validate import cases, closed_forms, references, replay, report, trials
from benchmarks.validate.judge import Verdict


@pytest.fixture(scope="module")
def done(built):
    results = []
    for case in cases.draw(seed=0, integrals=6, points=6):
        outside = references.NONE
        if closed_forms.covers(case.graph):
            series = tuple(closed_forms.evaluate(case.graph, point) for point in case.points)
            outside = references.References(references.CLOSED_FORM, series)
        results += trials.run(case, built(case.spec), outside)
    return results


def test_every_ordinary_point_is_ok_at_the_main_tolerance(done):
    failures = [t for t in done if t.must_be_ok and not t.result.ok]
    assert not failures, replay.show(failures)


def test_errors_cover_the_truth(done):
    # With 99% coverage, a slice of this size may hold one miss.
    failures = [t for t in done if t.judgement.verdict >= Verdict.OUTSIDE]
    assert len(failures) <= 1 and not report.Tally(done).gross, replay.show(failures)


def test_the_slice_has_evidence_of_both_kinds(done):
    judged = report.Tally(done).judged
    assert len(judged) >= 0.9 * len(done)
    assert {t.source for t in judged} >= {references.CLOSED_FORM, trials.OTHER_CONTOUR}


def test_a_listed_command_repeats_the_evaluation(done, built, tayint):
    trial = done[-1]
    _, command, _, *arguments = replay.show([trial]).splitlines()[1].split()
    output = tayint(command, built(trial.case.spec).folder, *arguments, "--json").stdout
    assert Series.from_json(json.loads(output)["orders"]) == trial.result.series
