"""Numerators, unusual powers, dimensions and lines, and degenerate integrals."""

import pytest
from physics import closed_forms as known
from physics.closed_forms import laurent, mp
from physics.judge import assert_right
from physics.specs import two_point

MASSLESS = ["k**2", "(k + p)**2"]
WITH_Q = {
    "external_momenta": ["p", "q"],
    "replacement_rules": {"p*p": "s", "q*q": 0, "p*q": -1},
    "Lorentz_indices": ["mu", "nu"],
}


@pytest.mark.parametrize("s", [-2, 3])
def test_tensor_of_rank_five_with_eps_in_the_numerator(built, s):
    numerator = "(k*q)**5 + eps**2*s*k(mu)*q(mu)*k(nu)*q(nu)"
    library = built(two_point(MASSLESS, numerator=numerator, **WITH_Q))

    def expected(eps):
        high, low = (known.massless_bubble(s, 2 - eps, rank=rank) for rank in (5, 2))
        return high + eps**2 * s * low

    assert_right(library(s=s), laurent(expected, 1))


@pytest.mark.parametrize("s", [-2, 3])
def test_two_loop_tensor(built, s):
    lines = ["k**2", "l**2", "(k + l + p)**2"]
    library = built(two_point(lines, loops="kl", numerator="(k*q)**3", **WITH_Q))
    assert_right(library(s=s), laurent(lambda eps: known.massless_banana(s, 2 - eps, 3, 3), 1))


def test_tensor_that_links_two_tadpoles(built):
    lines, numerator = ["k**2 - a", "l**2 - b"], "(k*l)**2 + k*l"
    library = built(two_point(lines, "ab", "kl", numerator=numerator))

    def expected(eps):
        return 2 * known.tadpole(2, 2 - eps) * 5 * known.tadpole(5, 2 - eps) / (4 - 2 * eps)

    assert_right(library(a=2, b=5), laurent(expected, 1))


def test_negative_and_zero_powers(built):
    lines = ["k**2 - msq", "(k + p)**2", "(k - p)**2"]
    library = built(two_point(lines, ["s", "msq"], powerlist=[1, -2, 0]))
    # On the pole k^2 = 2, and (2 k.p)^2 averages to 4 k^2 s / D.
    expected = laurent(lambda eps: (7**2 + 40 / (4 - 2 * eps)) * known.tadpole(2, 2 - eps), 1)
    assert_right(library(s=5, msq=2), expected)


@pytest.mark.parametrize("s", [-2, 3])
@pytest.mark.parametrize(
    ("powers", "dimension", "arguments"),
    [
        (["1 + eps", "2 + 2*eps"], "4 - 2*eps", lambda e: (2 - e, 1 + e, 2 + 2 * e)),
        (["-1 + eps", "1/2"], "3 - 2*eps", lambda e: (1.5 - e, -1 + e, 0.5)),
        ([1, 2], "3 - 2*eps", lambda e: (1.5 - e, 1, 2)),
        ([7, 5], "4 - 2*eps", lambda e: (2 - e, 7, 5)),
        ([1, 1], "3.5", lambda e: (1.75, 1, 1)),
    ],
    ids=[
        "eps powers",
        "fractional powers",
        "odd dimension",
        "high powers",
        "fixed fractional dimension",
    ],
)
def test_general_powers_and_dimensions(built, powers, dimension, arguments, s):
    library = built(two_point(MASSLESS, powerlist=powers, dimensionality=dimension))
    assert_right(library(s=s), laurent(lambda eps: known.massless_bubble(s, *arguments(eps)), 1))


@pytest.mark.parametrize("s", [-4, 2, 16])
def test_massive_bubble_in_three_dimensions_with_masses_as_parameters(built, s):
    lines = ["k**2 - a**2", "(k + p)**2 - b**2"]
    library = built(two_point(lines, "sab", dimensionality=3, requested_order=0))
    root = mp.sqrt(s + 1e-25j)
    expected = mp.sqrt(mp.pi) / root * mp.log((3 + root) / (3 - root))
    assert_right(library(s=s, a=1, b=-2), {0: complex(expected)})


@pytest.mark.parametrize("s", [-3, 8.9, 9, 40])
@pytest.mark.parametrize("width", [0, 1e-8, 0.03, 2])
def test_complex_mass(built, s, width):
    library = built(two_point(["k**2 - 1", "(k + p)**2 - z"], complex_parameters=["z"]))
    assert_right(library(s=s, z=4 - 1j * width), known.bubble(s, 1, 4 - 1j * width, 1))


def test_a_growing_state_is_bad_input(built):
    library = built(two_point(["k**2 - 1", "(k + p)**2 - z"], complex_parameters=["z"]))
    assert library(s=1, z=4 + 0.1j).status == "bad_input"


@pytest.mark.parametrize("omega", [-0.7, 0.5, 2])
def test_eikonal_line(built, omega):
    spec = two_point(["k**2", "2*k*p + 2*omega"], ["omega"], replacement_rules={"p*p": 1})
    expected = laurent(lambda eps: known.eikonal_bubble(omega, 2 - eps, 1, 1), 1)
    assert_right(built(spec)(omega=omega), expected)


@pytest.mark.parametrize("omega", [-1, 2])
def test_two_eikonal_lines_at_two_loops(built, omega):
    lines = ["k**2", "l**2", "2*k*p + 2*omega", "2*(k + l)*p + 2*omega"]

    def expected(eps):
        inner = known.eikonal_bubble(-0.5, 2 - eps, 1, 1) * mp.expjpi(2 * eps - 1)
        return inner * known.eikonal_bubble(omega, 2 - eps, 1, 2 * eps)

    library = built(two_point(lines, ["omega"], "kl", replacement_rules={"p*p": 1}))
    assert_right(library(omega=omega), laurent(expected, 1))


@pytest.mark.parametrize("s", [-2, 3])
def test_light_cone_line(built, s):
    expected = laurent(lambda eps: known.massless_bubble(s, 2 - eps, rank=-1), 1)
    assert_right(built(two_point([*MASSLESS, "k*q"], **WITH_Q))(s=s), expected)


def test_negated_lines_and_no_parameters(built):
    spec = two_point(
        ["-k**2", "-2*k*p - 3"], [], powerlist=["1 + eps", 2], replacement_rules={"p*p": 1}
    )
    expected = laurent(
        lambda eps: known.eikonal_bubble(1.5, 2 - eps, 1 + eps, 2) * mp.expjpi(3 + eps), 1
    )
    assert_right(built(spec)(), expected)


def test_prefactor_with_a_scale(built):
    prefactor = "(4*pi*mu2)**eps/gamma(1 + eps)*(1 - 2*eps)/eps*sqrt(s)"
    library = built(two_point(MASSLESS, ["s", "mu2"], additional_prefactor=prefactor))

    def expected(eps):
        factor = (28 * mp.pi) ** eps / mp.gamma(1 + eps) * (1 - 2 * eps) / eps * 2j
        return factor * known.massless_bubble(-4, 2 - eps)

    assert_right(library(s=-4, mu2=7), laurent(expected, 1))


ZEROS = {
    "scaleless": two_point(MASSLESS, replacement_rules={"p*p": 0}),
    "polytope of lower dimension": two_point(["k**2 - s", "(k+p)**2", "(l - k)**2"], loops="kl"),
    "odd numerator": two_point(["k**2 - 1", "(k + p)**2 - 1"], numerator="2*k*p + s"),
}


@pytest.mark.parametrize("spec", ZEROS.values(), ids=ZEROS)
def test_exact_zeros(built, spec):
    result = built(spec)(s=7)
    assert result.status == "ok"
    assert list(result) == list(result.error) == [0, 0]


@pytest.mark.parametrize("s", [-2, 3, 12])
def test_factorising_integral(built, s):
    lines = ["k**2 - 1", "(k + p)**2 - 1", "l**2", "(l + p)**2"]
    massive = known.bubble(s, 1, 1, 1)

    def expected(eps):
        return sum(massive[k] * eps**k for k in (-1, 0, 1)) * known.massless_bubble(s, 2 - eps)

    library = built(two_point(lines, loops="kl", requested_order=0))
    assert_right(library(s=s), laurent(expected, 0))


def test_f_negative_everywhere(built):
    assert_right(built("bubble")(s=1, m1sq=-1, m2sq=-2), known.bubble(1, -1, -2, 2))
