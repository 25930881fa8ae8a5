import numpy as np
from taylor_cases import example

from tayint_gen.integral.thresholds import thresholds
from tayint_gen.spec import read_spec
from tayint_gen.taylor.regions import find_regions


def regions(name, samples=8, **changes):
    spec = read_spec(example(name, **changes))
    return find_regions(spec, thresholds(spec), samples)


def test_a_threshold_splits_the_domain():
    below, above = regions("bubble", domain={"m1sq": 1, "m2sq": 4, "s": [0, 30]})
    assert (below.above, above.above) == ((False,), (True,))
    for region, low, high in [(below, 0, 9), (above, 9, 30)]:
        s = region.points[:, 0].real
        assert len(s) == 8 and (region.points[:, 1:] == [1, 4]).all()
        assert low < s.min() < low + 1 and high - 1 < s.max() < high


def test_two_channels_make_four_regions_within_dependent_bounds():
    found = regions(
        "box1l_top", domain={"m1sq": 1, "m2sq": 0.5, "s": [1, 9], "u": ["-s", "8 - s/3"]}
    )
    points = [region.points.real for region in found]
    sides = [{(s > 4, u > 4) for s, u, _, _ in own.tolist()} for own in points]
    assert sorted(map(tuple, sides)) == [((a, b),) for a in (False, True) for b in (False, True)]
    s, u = np.concatenate(points).T[:2]
    assert ((-s <= u) & (u <= 8 - s / 3)).all()


def test_with_no_domain_there_is_only_the_region_below():
    (region,) = regions("i10")
    u, m1sq, m2sq = region.points.real.T
    assert not any(region.above)
    assert (u < 4 * m1sq).all() and (m2sq < 4 * m1sq).all() and (m1sq > 0).all()


def test_a_single_point_is_sampled_once():
    (region,) = regions("bubble", domain={"m1sq": 1, "m2sq": 4, "s": 20})
    assert region.above == (True,) and region.points.tolist() == [[20, 1, 4]]
