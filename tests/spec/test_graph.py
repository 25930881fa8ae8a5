"""Routing is checked through U and F, against their sums over trees and two-forests."""

import pytest
import symengine as se

from tayint_gen.integral import parametrise
from tayint_gen.spec import read_spec

s, t, msq = se.symbols("s t msq")
x = se.symbols("x0:5")


def polynomials(internal, external, rules, parameters="s t msq"):
    spec = read_spec(
        {
            "internal_lines": internal,
            "external_lines": external,
            "replacement_rules": rules,
            "real_parameters": parameters,
        }
    )
    (integrand,) = parametrise(spec)
    return [
        se.Add(
            *(
                c * se.Mul(*(v**n for v, n in zip(x, monomial, strict=False)))
                for monomial, c in zip(p.monomials, p.coefficients, strict=True)
            )
        ).expand()
        for p in (integrand.u, integrand.f)
    ]


BOX = [[0, [1, 2]], [0, [2, 3]], [0, [3, 4]], [0, [4, 1]]]
ON_SHELL = {f"p{i}^2": 0 for i in (1, 2, 3)}


@pytest.mark.parametrize(
    ("last", "rules"),
    [
        ("p4", {"p4^2": 0, "p1*p2": "s/2", "p2*p3": "t/2"}),
        ("p4", {"p4^2": 0, "(p3 + p4)^2": "s", "(p1 + p4)^2": "t"}),
        ("p4", {"p4^2": 0, "p1*p2": "s/2", "p3*p4": "s/2", "p1*p4": "t/2", "p2*p4": "-(s+t)/2"}),
        ("-p1 - p2 - p3", {"p1*p2": "s/2", "p2*p3": "t/2", "p1*p3": "-(s + t)/2"}),
        ("p1 + p2 + p3", {"p1*p2": "s/2", "p2*p3": "t/2", "p1*p3": "-(s + t)/2"}),
    ],
)
def test_box(last, rules):
    legs = [["p1", 1], ["p2", 2], ["p3", 3], [last, 4]]
    u, f = polynomials(BOX, legs, ON_SHELL | rules)
    assert (u, f) == (sum(x[:4]), -s * x[1] * x[3] - t * x[0] * x[2])


@pytest.mark.parametrize("other", ["-p", "p", "q"])
def test_sunrise(other):
    lines = [["m", ["a", "b"]], ["sqrt(t)", ["b", "a"]], [0, ["a", "b"]]]
    u, f = polynomials(lines, [["p", "a"], [other, "b"]], {"p^2": "s", "m^2": "msq"})
    assert u == x[0] * x[1] + x[0] * x[2] + x[1] * x[2]
    assert f == (u * (msq * x[0] + t * x[1]) - s * x[0] * x[1] * x[2]).expand()


def test_triangle_whose_rules_show_an_outgoing_leg():
    lines = [[0, [1, 2]], [0, [2, 3]], [0, [3, 1]]]
    rules = {"p1^2": 0, "p2^2": 0, "p3^2": "s", "p1*p2": "s/2", "p1*p3": "s/2", "p2*p3": "s/2"}
    _, f = polynomials(lines, [["p1", 1], ["p2", 2], ["p3", 3]], rules)
    assert f == -s * x[1] * x[2]


def test_vacuum_graph_with_a_mass_named_like_a_loop_momentum():
    u, f = polynomials([["k1", [1, 1]], ["k1", [1, 1]]], [], {}, "k1")
    assert u == x[0] * x[1]
    assert f == (u * (x[0] + x[1]) * se.Symbol("k1") ** 2).expand()
