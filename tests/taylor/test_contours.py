import numpy as np
from taylor_cases import example, kernels

from tayint_gen.taylor import partitions
from tayint_gen.taylor.contours import smoothest, valid_contours
from tayint_gen.taylor.scan import Scan, Surface


def bubble(*values):
    return kernels(example("bubble"), [(s, 1, 4) for s in values])


def test_a_mirror_image_is_as_smooth_but_not_valid():
    kernel = kernels(example("i10"), [(20, 1, 0.5), (30, 1, 0.5)])[1]
    contours, samples = valid_contours(kernel)
    scan = Scan(kernel.sampled, 0.1)
    assert contours and samples == [0, 1]
    for arcs in contours:
        mirror = tuple(g.conjugate() for g in arcs)
        assert np.isclose(scan.bulk(Surface(mirror)), scan.bulk(Surface(arcs)))
        assert not any(kernel.validity(mirror))


def test_the_arc_passes_a_single_root_on_the_side_of_minus_i_delta():
    # F falls through its root, so that F - i delta has it below the real axis.
    for kernel in bubble(20):
        contours, _ = valid_contours(kernel)
        assert contours and all(g.imag > 0 for (g,) in contours)
        assert not kernel.keeps_sign() and not any(kernel.validity((1,)))


def test_no_arc_is_valid_for_two_roots_on_one_axis():
    bent = [kernel for kernel in bubble(9.5) if not kernel.keeps_sign()]
    assert [valid_contours(kernel) for kernel in bent] == [([], [])]


def test_a_contour_may_cover_a_part_of_the_sample():
    covers = sorted(valid_contours(kernel)[1] for kernel in bubble(9.5, 12, 20))
    assert covers == [[0, 1, 2], [1, 2]]


def test_mad_prefers_the_arc_that_keeps_away_from_the_root():
    kernel = kernels(example("bubble", powerlist=[2, 1]), [(20, 1, 4)])[0]
    near, far = Surface((1 + 0.05j,)), Surface((1j,))
    assert smoothest(Scan(kernel.sampled, 0.1), [near, far]) == far


def test_partitions_are_finer_where_the_mad_is_larger():
    kernel = kernels(example("bubble", powerlist=[2, 1]), [(-200, 1, 4)])[0]
    (profile,) = Scan(kernel.sampled, 0.05).profiles(Surface((1 + 0j,)))
    widths = np.diff(partitions.from_profile(profile, 4))
    assert len(profile) == 20 and np.isclose(widths.sum(), 1)
    assert widths[0] < widths[1] < widths[2] < widths[3]
