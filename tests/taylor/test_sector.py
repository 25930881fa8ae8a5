import pytest
from taylor_cases import example, kernels

from tayint_gen import InputError
from tayint_gen.taylor import Options
from tayint_gen.taylor.sector import plan_sector
from tayint_gen.taylor.tuning import attempt


def plan(kernel, goal=1e-6, is_above=False, **options):
    return plan_sector(kernel, Options(**options), goal, is_above)


@pytest.fixture(scope="module")
def below():
    return kernels(example("i10", requested_order=0), [(u, 1, 0.5) for u in (0, 2)])[0]


def test_the_papers_map_beats_none_and_a_tuned_one_beats_both(below):
    schemes = [plan(below, order=6, partitions=1, map=m).series for m in ("none", "paper", "tuned")]
    assert [scheme.arcs for scheme in schemes[:2]] == [(1, 1, 1), (0.5, 0.5, 0.5)]
    none, paper, tuned = (attempt(below, scheme).score for scheme in schemes)
    assert tuned < paper < none / 3


@pytest.mark.parametrize("fixed", [{}, {"order": 4}, {"partitions": 1}])
def test_what_is_left_open_is_chosen_to_meet_the_goal(below, fixed):
    loose, tight = (plan(below, goal, **fixed).series for goal in (1e-3, 1e-7))
    assert attempt(below, tight).errors.min() <= 1e-7
    assert loose.cells * loose.size < tight.cells * tight.size
    for axis in tight.axes:
        assert (axis.order, axis.parts) == (
            fixed.get("order", axis.order),
            fixed.get("partitions", axis.parts),
        )


def test_an_exact_variable_is_kept_when_it_scores_better_and_is_found_in_time():
    kernel = kernels(example("i10", requested_order=0), [(20, 1, 0.5)])[1]
    free, skipped, late = (
        plan(kernel, is_above=True, order=4, partitions=2, exact_seconds=seconds)
        for seconds in (10, 0, 1e-9)
    )
    assert skipped == late and skipped.closed is None and free.series is None
    assert attempt(kernel, free.closed).score < attempt(kernel, skipped.series).score


@pytest.mark.parametrize(
    "option", [{"order": -1}, {"order": 2.5}, {"grid": 0}, {"samples": 0}, {"map": "best"}]
)
def test_a_wrong_option_is_named(option):
    with pytest.raises(InputError, match=f"{next(iter(option))} is"):
        Options(**option)
