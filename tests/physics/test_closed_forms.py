"""Scalar integrals against their closed forms."""

import pytest
from physics import closed_forms as known
from physics.closed_forms import laurent, mp
from physics.judge import assert_right
from physics.specs import BOX, LIGHT_LIKE, TWO_LEG_TRIANGLE, massless_graph, three_point, two_point


@pytest.mark.parametrize("msq", [1, 29929, 1e-12, -2])
def test_tadpole(built, msq):
    library = built(two_point(["k**2 - msq"], ["msq"], requested_order=4))
    assert_right(library(msq=msq), laurent(lambda eps: known.tadpole(msq, 2 - eps), 4))


@pytest.mark.parametrize("rtol", [1e-3, 1e-6, 1e-10])
@pytest.mark.parametrize("s", [-30, 0, 0.5, 1, 5, 9.5, 10, 200])
def test_bubble(built, s, rtol):
    result = built("bubble")(s=s, m1sq=1, m2sq=4, rtol=rtol)
    assert_right(result, known.bubble(s, 1, 4, 2), rtol)


@pytest.mark.parametrize("s", [-3, 3])
@pytest.mark.parametrize("lines", [2, 3, 4])
def test_massless_bananas_whose_f_is_one_term_of_either_sign(built, lines, s):
    spec = massless_graph([(1, 2)] * lines, [1, 2], {"p1*p1": "s"}, ["s"], requested_order=1)
    expected = laurent(lambda eps: known.massless_banana(s, 2 - eps, lines), 1)
    assert_right(built(spec)(s=s), expected)


@pytest.mark.parametrize("s", [-2, 5])
def test_massless_triangle(built, s):
    library = built(three_point((0, 0, "s"), (0, 0, 0), ["s"], requested_order=2))
    assert_right(library(s=s), laurent(lambda eps: known.massless_triangle(s, 0, eps), 2))


@pytest.mark.parametrize(("s", "t"), [(-1, -3), (2, 5), (3, -1), (1, -1), (-1e4, 1)])
def test_massless_triangle_with_two_legs_off_shell(built, s, t):
    expected = laurent(lambda eps: known.massless_triangle(s, t, eps), 1)
    assert_right(built(TWO_LEG_TRIANGLE)(s=s, t=t), expected)


@pytest.mark.parametrize(("s", "t"), [(-1, -1), (-5, -0.2), (2, 3), (3, -1), (1, -1), (100, -1)])
def test_massless_box(built, s, t):
    assert_right(built(BOX)(s=s, t=t), laurent(lambda eps: known.massless_box(s, t, eps), 0))


@pytest.mark.parametrize("s", [-1, 2])
def test_massless_kite(built, s):
    edges = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
    library = built(massless_graph(edges, [1, 4], {"p1*p1": "s"}, ["s"]))
    assert_right(library(s=s), {0: float(6 * mp.zeta(3) / s)})


def test_massless_non_planar_vertex(built):
    edges = [(3, 4), (3, 5), (4, 1), (4, 2), (5, 1), (5, 2)]
    prefactor = "exp(2*EulerGamma*eps)"
    spec = massless_graph(edges, [1, 2, 3], LIGHT_LIKE, ["s"], additional_prefactor=prefactor)
    series = {-4: 1, -2: -(mp.pi**2), -1: -83 * mp.zeta(3) / 3, 0: -59 * mp.pi**4 / 120}
    assert_right(built(spec)(s=-1, rtol=1e-3), {k: float(c) for k, c in series.items()}, 1e-3)


def test_two_loop_vacuum_integral(built):
    lines = ["k**2 - msq", "l**2 - msq", "(k - l)**2"]
    library = built(two_point(lines, ["msq"], "kl", powerlist=[1, 1, 2]))
    assert_right(library(msq=3), laurent(lambda eps: known.vacuum(3, 2 - eps, 1, 1, 2), 1))


def test_three_loop_vacuum_integral(built):
    lines = ["k**2 - msq", "l**2 - msq", "n**2", "(k - l + n)**2"]
    expected = laurent(
        lambda eps: known.insertion(2 - eps) * known.vacuum(2, 2 - eps, 1, 1, eps), 1
    )
    assert_right(built(two_point(lines, ["msq"], "kln"))(msq=2), expected)


@pytest.mark.parametrize("powers", [[1, 2], [3, 4]], ids=["logarithmic", "power-like"])
def test_on_shell_bubble_with_an_infrared_divergence(built, powers):
    library = built(two_point(["k**2", "k**2 + 2*k*p"], powerlist=powers))
    assert_right(library(s=3), laurent(lambda eps: known.on_shell_bubble(3, 2 - eps, *powers), 1))


def test_two_loop_on_shell_integral_with_dots(built):
    lines = ["l**2", "(k - l)**2", "k**2", "k**2 + 2*k*p"]

    def expected(eps):
        return known.insertion(2 - eps) * known.on_shell_bubble(2, 2 - eps, 2 + eps, 2)

    library = built(two_point(lines, loops="kl", powerlist=[1, 1, 2, 2]))
    assert_right(library(s=2), laurent(expected, 1))


def test_on_shell_sunrise_with_equal_masses(built):
    lines = ["k**2 - s", "l**2 - s", "(k + l + p)**2 - s"]
    library = built(two_point(lines, loops="kl", additional_prefactor="1/gamma(1 + eps)**2"))
    expected = {-2: 3 / 2, -1: 17 / 4, 0: 59 / 8, 1: 65 / 16 + 8 * float(mp.zeta(2))}
    assert_right(library(s=1), expected)
