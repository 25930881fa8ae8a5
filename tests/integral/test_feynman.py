from fractions import Fraction
from math import gamma, pi

import numpy as np
import pytest
import symengine as se
from sectors.cubature import integrate

from tayint_gen.errors import InputError
from tayint_gen.integral import parametrise, squared_mass, symanzik
from tayint_gen.integral.polynomials import as_expression
from tayint_gen.spec import read_spec
from tayint_gen.spec.records import EPS

s, a, b, c = se.symbols("s a b c")
EPSILON = Fraction(3, 7)
POINT = {"s": -2, "a": 1, "b": 2, "c": 3}
KINEMATICS = {
    "external_momenta": ["p"],
    "replacement_rules": {"p*p": "s"},
    "real_parameters": ["s", "a", "b", "c"],
    "Lorentz_indices": ["mu", "nu", "rho"],
}
BUBBLE = {**KINEMATICS, "loop_momenta": ["k"], "propagators": ["k**2 - a", "(k+p)**2 - b"]}
SUNRISE = {
    **KINEMATICS,
    "loop_momenta": ["k", "l"],
    "propagators": ["k**2 - a", "l**2 - b", "(k+l+p)**2 - c"],
}


def value(base, **keys):
    return integrate({**base, **keys}, EPSILON, nodes=20, **POINT)


def test_sunrise_has_its_textbook_polynomials():
    x, y, z = variables = se.symbols("x y z")
    u, f = (as_expression(p, variables) for p in symanzik(read_spec(SUNRISE).family))
    assert u == x * y + x * z + y * z
    assert se.expand(f + s * x * y * z - u * (a * x + b * y + c * z)) == 0


def test_u_of_the_complete_graph_on_five_vertices_has_cayleys_count_of_trees():
    lines = [[1, [i, j]] for i in range(1, 6) for j in range(1, i)]
    u, _ = symanzik(read_spec({"internal_lines": lines}).family)
    assert u.coefficients == (1,) * 5**3


@pytest.mark.parametrize(
    ("line", "mass"),
    [("k**2 + 2*k*p", s), ("k**2 + 2*k*p + s", 0), ("a - (2*k+p)**2", a), ("2*k*p - a", 0)],
)
def test_masses_do_not_depend_on_how_a_line_is_typed(line, mass):
    assert squared_mass(read_spec({**BUBBLE, "propagators": ["k**2", line]}).family, 1) == mass


@pytest.mark.parametrize("rank", [0, 1, 2, 3])
def test_tadpole_with_powers_of_k_squared(rank):
    h = 2 - float(EPSILON)
    expected = (-1) ** (6 + rank) * 2 ** (h + rank - 6) * gamma(h + rank) * gamma(6 - h - rank)
    got = value(BUBBLE, propagators=["k**2", "k**2 - b"], powerlist=[-rank, 6])
    assert got == pytest.approx(expected / gamma(h) / gamma(6), rel=1e-12)


@pytest.mark.parametrize("dimension", ["30 - 2*eps", "27", "7/2 + eps"])
def test_tadpole_in_any_dimension_with_a_power_that_holds_eps(dimension):
    h, nu = float(se.sympify(dimension).subs({EPS: float(EPSILON)})) / 2, 1 + float(EPSILON)
    expected = np.exp(-1j * pi * nu) * gamma(nu - h) / gamma(nu) * 2 ** (h - nu)
    keys = {"powerlist": ["1 + eps"], "dimensionality": dimension}
    assert value(BUBBLE, propagators=["k**2 - b"], **keys) == pytest.approx(expected, rel=1e-12)
    negated = value(BUBBLE, propagators=["b - k**2"], **keys)
    assert negated == pytest.approx(expected * np.exp(1j * pi * nu), rel=1e-12)


@pytest.mark.parametrize("lowered", [(1, 0, 0), (0, 0, 1), (1, 0, 1), (0, 0, 2), (1, 1, 1)])
def test_inverse_lines_cancel_denominators(lowered):
    twice = SUNRISE["propagators"] * 2
    got = value(SUNRISE, propagators=twice, powerlist=[3, 3, 4, *(-n for n in lowered)])
    powers = [nu - n for nu, n in zip((3, 3, 4), lowered, strict=True)]
    assert got == pytest.approx(value(SUNRISE, powerlist=powers), rel=1e-9)


def test_a_negated_inverse_line_keeps_its_sign():
    got = value(BUBBLE, propagators=[*BUBBLE["propagators"], "a - k**2"], powerlist=[2, 1, -1])
    assert got == pytest.approx(-value(BUBBLE), rel=1e-10)


def test_tensor_numerator_agrees_with_its_reduction():
    # 2 k.p = P2 - P1 + d
    d = POINT["b"] - POINT["a"] - POINT["s"]
    weights = {(3, 1): 1, (1, 3): 1, (2, 2): -2, (3, 2): 2 * d, (2, 3): -2 * d, (3, 3): d * d}
    expected = sum(w * value(BUBBLE, powerlist=list(nu)) for nu, w in weights.items())
    got = value(BUBBLE, powerlist=[3, 3], numerator="4*k(mu)*p(mu)*k(nu)*p(nu)")
    assert got == pytest.approx(expected, rel=1e-10)


def test_eikonal_line():
    # HQET's one-loop self-energy, with v^2 = a and residual energy -b/2.
    d = 4 - 2 * float(EPSILON)
    expected = 2 ** (d - 5) * gamma(5 - d) * gamma(d / 2 - 1) / gamma(3)
    keys = {"propagators": ["k**2", "2*k*p - b"], "replacement_rules": {"p*p": "a"}}
    assert value(BUBBLE, powerlist=[1, 3], **keys) == pytest.approx(expected, rel=1e-10)


def test_factors_of_u_and_x_leave_the_numerator():
    (integrand,) = parametrise(read_spec({**BUBBLE, "numerator": "k(mu)*p(mu)"}))
    assert integrand.numerator == ()
    assert [power.constant for power in integrand.x_powers] == [0, 1]
    keys = {"propagators": ["k**2 - a", "l**2 - b"], "numerator": "k(mu)*l(mu)*k(nu)*l(nu)"}
    (integrand,) = parametrise(read_spec({**SUNRISE, **keys}))
    assert integrand.numerator == ()


@pytest.mark.parametrize(
    "keys",
    [
        {"powerlist": [0, 0]},
        {"powerlist": [-1, 0]},
        {"propagators": ["k**2"]},
        {"propagators": ["k**2", "(k+p)**2"], "replacement_rules": {"p*p": 0}},
        {"propagators": ["k**2", "2*k*p"]},
        {"loop_momenta": ["k", "l"], "propagators": ["k**2 - a", "(l+p)**2"]},
        {"propagators": ["k**2 - a"], "numerator": "k(mu)*p(mu)"},
        {"terms": [{"coefficient": "1/eps"}, {"coefficient": "-1/eps"}]},
    ],
)
def test_integrals_that_vanish_have_no_integrand(keys):
    assert parametrise(read_spec({**BUBBLE, **keys})) == ()


def test_a_zero_hidden_in_fractions_is_seen():
    rules = {"p*p": "a/(a+b) + b/(a+b) - 1"}
    keys = {"propagators": ["k**2", "(k+p)**2"], "replacement_rules": rules}
    assert parametrise(read_spec({**BUBBLE, **keys})) == ()


def test_a_line_outside_the_loops_is_a_factor():
    graph = {
        "internal_lines": [[1, [1, 2]], [1, [1, 2]], [2, [2, 3]]],
        "external_lines": [["p", 1], ["q", 3]],
        "replacement_rules": {"p*p": "s"},
        "real_parameters": ["s"],
        "powerlist": [1, 1, 3],
    }
    (integrand,) = parametrise(read_spec(graph))
    assert integrand.lines == (0, 1)
    assert integrand.prefactor == se.gamma(EPS) / (s - 4) ** 3


def test_integrals_past_the_limits_are_refused():
    with pytest.raises(InputError, match="13 denominators"):
        parametrise(read_spec({**BUBBLE, "propagators": [f"k**2 - {n}" for n in range(13)]}))
    lines = [*SUNRISE["propagators"], "(k+p)**2", "(l+p)**2", "(k-l)**2"]
    with pytest.raises(InputError, match="powerlist: a numerator of rank 30.*monomials"):
        parametrise(read_spec({**SUNRISE, "propagators": lines, "powerlist": [1] * 5 + [-15]}))
    with pytest.raises(InputError, match="limit of rank 30"):
        parametrise(read_spec({**BUBBLE, "powerlist": [1, -20]}))


def test_equal_terms_are_joined():
    terms = [{"coefficient": "a"}, {"powerlist": [2, 1]}, {"coefficient": "b"}]
    first, _ = parametrise(read_spec({**BUBBLE, "terms": terms}))
    assert first.prefactor == (a + b) * se.gamma(EPS)


def test_open_products_matter_only_when_the_result_holds_them():
    shifted = {**BUBBLE, "external_momenta": ["p", "q"]}
    shifted["propagators"] = ["(k+q)**2 - a", "(k+q+p)**2 - b"]
    assert parametrise(read_spec(shifted)) == parametrise(read_spec(BUBBLE))
    with pytest.raises(InputError, match=r"missing scalar products: p\*q, q\*q"):
        parametrise(read_spec({**shifted, "numerator": "k(mu)*k(mu)"}))
