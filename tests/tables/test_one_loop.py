"""Tables of one-loop integrals against closed forms, over each kind of domain."""

import numpy as np
import pytest
import yaml

from tayint_gen.resources import folder

BUBBLE = yaml.safe_load((folder("examples") / "bubble.yaml").read_text()) | {
    "requested_order": 0,
    "accuracy": 1e-3,
}
MASSLESS_BOX = {
    "name": "box",
    "loop_momenta": ["k"],
    "external_momenta": ["p1", "p2", "p3"],
    "propagators": ["k**2", "(k+p1)**2", "(k+p1+p2)**2", "(k+p1+p2+p3)**2"],
    "replacement_rules": {
        **{f"{p}*{p}": 0 for p in ("p1", "p2", "p3")},
        **{"p1*p2": "s/2", "p2*p3": "t/2", "p1*p3": "-(s + t)/2"},
    },
    "real_parameters": ["s", "t"],
    "accuracy": 1e-3,
}


def bubble(s, m1sq, m2sq):
    """Give eps^-1 and eps^0, from the two roots of F."""
    s = s + 1e-13j
    b = m1sq - m2sq - s
    roots = (-b + np.array([[1], [-1]]) * np.sqrt(b * b - 4 * s * m2sq)) / (2 * s)
    finite = (1 + roots * np.log(1 - 1 / roots)).sum(0) - np.log(m1sq) - np.euler_gamma
    return np.column_stack([np.ones(len(s)), finite])


def massless_box(s, t):
    """Give eps^-2 to eps^0."""
    a, b = (np.log(-x - 1e-300j) + np.euler_gamma for x in (s, t))
    orders = [np.full(len(s), 4), -2 * (a + b), 2 * a * b - 4 * np.pi**2 / 3]
    return np.column_stack(orders) / (s * t)[:, None]


def uniform(*ranges):
    low, high = np.transpose(ranges)
    return np.random.default_rng(0).uniform(low, high, (2000, len(ranges))).T


def assert_tabulated(library, point, exact):
    result = library(point)
    assert result.ok.all()
    assert (abs(result.array - exact) <= result.error.array).all()
    rows = zip(*np.broadcast_arrays(*point.values()), strict=True)
    routes = [library.report(dict(zip(point, row, strict=True))).route for row in rows]
    assert routes.count("table") > 0.99 * len(routes)
    assert library.manifest.tables["fallback_share"] < 1e-5


def test_three_running_parameters_across_a_moving_threshold(built):
    domain = {"s": [3, 8], "m1sq": [1, 1.5], "m2sq": [0.5, 1]}
    point = dict(zip(domain, uniform(*domain.values()), strict=True))
    assert_tabulated(built(BUBBLE | {"domain": domain}), point, bubble(**point))


def test_a_mass_that_runs_down_to_zero(built):
    s, root = uniform([2, 6], [0.01, 1])
    point = {"s": s, "m1sq": 1, "m2sq": root**3}
    library = built(BUBBLE | {"domain": {"m1sq": 1, "m2sq": [0, 1], "s": [2, 6]}})
    assert_tabulated(library, point, bubble(**point))


def test_a_fixed_complex_mass(built):
    parameters = {"real_parameters": ["s", "m2sq"], "complex_parameters": ["m1sq"]}
    domain = {"m1sq": "1 - I/100", "m2sq": 1, "s": [1, 20]}
    library = built(BUBBLE | parameters | {"domain": domain})
    point = {"s": np.append(*uniform([1, 20], [3.9, 4.1])), "m1sq": 1 - 0.01j, "m2sq": 1}
    assert_tabulated(library, point, bubble(**point))
    assert library.report(s=5, m1sq=1 - 0.02j, m2sq=1).route == "direct"


def test_infrared_poles_up_to_a_singular_edge(built):
    library = built(MASSLESS_BOX | {"domain": {"s": [1, 2], "t": ["-s", 0]}})
    s, power = uniform([1, 2], [-5, 0])
    point = {"s": s, "t": -s * 10**power}
    assert_tabulated(library, point, massless_box(**point))
    assert library(s=1.5, t=0).status == "singular"


def test_four_running_parameters_with_dependent_bounds(built):
    domain = {"m1sq": [1, 1.2], "m2sq": [0.4, 0.6], "s": [3, 6], "u": ["m2sq - s", 0]}
    spec = yaml.safe_load((folder("examples") / "box1l_top.yaml").read_text())
    library = built(spec | {"requested_order": 0, "accuracy": 1e-3, "domain": domain})
    m1sq, m2sq, s, share = uniform([1, 1.2], [0.4, 0.6], [3, 6], [0, 1])[:, :200]
    point = {"s": s, "u": share * (m2sq - s), "m1sq": m1sq, "m2sq": m2sq}
    assert_tabulated(library, point, library(point, direct=True, rtol=1e-7).array)


def test_a_domain_that_is_singular_everywhere_gets_a_note(built):
    library = built(MASSLESS_BOX | {"domain": {"t": 0, "s": [1, 2]}})
    assert library(s=1.5, t=0).status == "singular"
    assert library.manifest.tables["fallback_share"] == pytest.approx(1)
    assert "singular" in library.manifest.tables["notes"][0]
