import random
from dataclasses import replace
from fractions import Fraction
from math import factorial, gamma

import numpy as np
import pytest
from sectors.cubature import integrate, problem_of

from tayint_gen.errors import InputError
from tayint_gen.integral import parametrise
from tayint_gen.resources import folder
from tayint_gen.sectors import decompose, fan, is_quasi_finite
from tayint_gen.spec import read_spec

EXAMPLES = folder("examples")
BUBBLE = {
    "loop_momenta": ["k"],
    "external_momenta": ["p"],
    "propagators": ["k**2 - 1", "(k+p)**2 - 1"],
    "replacement_rules": {"p*p": "s"},
    "real_parameters": ["s"],
}
# The counts of arXiv:1804.06824.
PAPER = {"s14_01220": 3, "i10": 8, "i21": 16, "i39": 16, "t41": 28, "i246": 36}


def banana(lines, mass):
    return {
        "internal_lines": [[mass, [1, 2]]] * lines,
        "external_lines": [["p", 1], ["q", 2]],
        "replacement_rules": {"p*p": "s"},
        "real_parameters": ["s"],
    }


@pytest.mark.parametrize(("name", "count"), PAPER.items())
def test_no_more_sectors_than_the_paper(name, count):
    (piece,) = problem_of(EXAMPLES / f"{name}.yaml").pieces
    assert 0 < len(piece.sectors) <= count


@pytest.mark.parametrize("name", [*PAPER, "elliptic2l", "triangle2l_ir", "box1l_ir", "banana3l"])
def test_sectors_cover_each_direction_once(name):
    spec = read_spec(EXAMPLES / f"{name}.yaml")
    (integrand,) = parametrise(spec)
    # Unequal powers leave no symmetry, so no sector stands for another.
    powers = [replace(a, constant=Fraction(e)) for e, a in enumerate(integrand.x_powers)]
    (piece,) = decompose(
        replace(spec, requested_order=2), [replace(integrand, x_powers=tuple(powers))]
    ).pieces
    directions = np.random.default_rng(1).normal(size=(len(powers) - 1, 5000))
    hits = 0
    for sector in piece.sectors:
        rays = np.array(sector.rays)
        rays = rays[:, :-1] - rays[:, -1:]
        hits += (np.linalg.solve(rays.T, directions) > 0).all(axis=0)
        assert sector.weight == round(abs(np.linalg.det(rays)))
        assert (0,) * len(rays) in set(sector.u) & set(sector.f)
    assert (hits == 1).all()


@pytest.mark.parametrize("lines", [2, 3, 4])
def test_massless_bananas_match_their_closed_form(lines):
    h = 2 - 5 / 6  # half the dimension, at which every subgraph converges
    loops = lines - 1
    expected = (-1) ** lines * gamma(h - 1) ** lines * gamma(lines - loops * h)
    got = integrate(banana(lines, 0), Fraction(5, 6), s=-1)
    assert got == pytest.approx(expected / gamma(lines * (h - 1)), rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_merging_keeps_the_value(seed):
    rng = random.Random(seed)
    ends = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
    heavy = [rng.random() < 0.8 or e == 2 for e in range(5)]

    def kite(masses):
        lines = [[m * h, list(v)] for m, h, v in zip(masses, heavy, ends, strict=True)]
        return {**banana(1, 0), "internal_lines": lines, "external_lines": [["p", 1], ["q", 4]]}

    equal, apart = kite([1] * 5), kite([1 + e * 1e-12 for e in range(5)])
    merged, separate = (integrate(spec, Fraction(1, 9), nodes=8, s=-1) for spec in (equal, apart))
    assert merged == pytest.approx(separate, rel=1e-6)


def test_six_equal_lines_leave_one_sector():
    (piece,) = problem_of(banana(6, 1)).pieces
    assert [sector.weight for sector in piece.sectors] == [factorial(6)]
    assert piece.orbits == (0,) * 6


def test_unequal_powers_break_the_symmetry():
    assert problem_of(BUBBLE).pieces[0].orbits == (0, 0)
    assert problem_of({**BUBBLE, "powerlist": [2, 1]}).pieces[0].orbits == (0, 1)


def test_a_numerator_is_averaged_over_the_symmetries():
    tensor = {**BUBBLE, "numerator": "(k*p)**2"}
    assert len(problem_of(tensor).pieces[0].sectors) == 1
    apart = {**tensor, "propagators": ["k**2 - 1", "(k+p)**2 - 1.000000000001"]}
    merged, separate = (integrate(spec, Fraction(1, 9), s=-3) for spec in (tensor, apart))
    assert merged == pytest.approx(separate, rel=1e-9)


def test_an_antisymmetric_numerator_gives_zero():
    assert not problem_of({**BUBBLE, "numerator": "(2*k*p + s)**3"}).pieces


@pytest.mark.parametrize(("a", "b"), [(3, 1), (4, 3), (9, 2)])
def test_partial_integration_removes_power_divergences(a, b):
    lines, eps = ["k**2", "(k+p)**2"], Fraction(-1, 3)
    spec = {**BUBBLE, "propagators": lines, "powerlist": [a, b]}
    (piece,) = problem_of(spec).pieces
    assert min(e.constant for sector in piece.sectors for e in sector.exponents) == -1
    h = 2 - eps
    top, bottom = gamma(a + b - h) * gamma(h - a) * gamma(h - b), gamma(a) * gamma(b)
    expected = (-1) ** (a + b) * top / bottom / gamma(2 * h - a - b)
    assert integrate(spec, eps, s=-1) == pytest.approx(expected, rel=1e-9)


def test_partial_integration_stops_before_the_numerator_grows_large():
    lines = [[mass, [1, 2]] for mass in (1, 2, 3, 4)]
    (piece,) = problem_of({**banana(4, 0), "internal_lines": lines}).pieces
    assert min(e.constant for sector in piece.sectors for e in sector.exponents) == -2
    assert not piece.integrand.numerator


def test_a_cone_that_is_not_unimodular_has_its_volume_as_jacobian():
    assert fan.jacobian([(1, 1, 0, 0), (1, 0, 1, 0), (0, 1, 1, 0)]) == 2


def test_one_line_gives_one_sector_without_axes():
    (piece,) = problem_of({**BUBBLE, "powerlist": [1, 0]}).pieces
    (sector,) = piece.sectors
    assert (sector.rays, sector.weight, sector.u, sector.f) == ((), 1, ((),), ((),))


@pytest.mark.parametrize("order", [-5, -2, -1, 0, 2])
def test_only_needed_sectors_are_kept_and_their_prefactor_is_deep_enough(order):
    spec = replace(read_spec(EXAMPLES / "box1l_ir.yaml"), requested_order=order)
    problem = decompose(spec, parametrise(spec))
    assert problem.min_order == min(order, -2)
    assert bool(problem.pieces) == (order >= -2)
    for piece in problem.pieces:
        depths = [problem.depth(piece, sector) for sector in piece.sectors]
        assert min(depths) > 0 and max(depths) == len(piece.prefactor.coefficients)


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        ({"dimensionality": 4}, "dimensionality"),
        ({"dimensionality": 2, "propagators": ["k**2", "(k+p)**2 - 1"]}, "dimensionality"),
        ({"powerlist": ["2 - eps", 1], "propagators": ["k**2", "(k+p)**2 - 1"]}, "powerlist"),
    ],
)
def test_unregulated_divergences_name_their_remedy(keys, remedy):
    assert remedy in problem_of({**BUBBLE, **keys}).divergence


def test_a_numerator_can_remove_an_unregulated_divergence():
    lines = ["k**2", "(k+p)**2 - 1"]
    bare = {**BUBBLE, "dimensionality": 2, "propagators": lines, "Lorentz_indices": ["mu"]}
    assert not problem_of({**bare, "numerator": "k(mu)*p(mu)"}).divergence


@pytest.mark.parametrize(
    ("prefactor", "cause"),
    [("log(eps)", "branch point"), ("1/eps^400", "64 orders"), ("gamma(eps^400)", "starts past")],
)
def test_a_prefactor_without_a_usable_series_is_bad_input(prefactor, cause):
    with pytest.raises(InputError, match=f"additional_prefactor.*{cause}"):
        problem_of({**BUBBLE, "additional_prefactor": prefactor})


@pytest.mark.parametrize(
    ("name", "expected"),
    [("s14_01220", True), ("s14_01110", False), ("bubble", True), ("box1l_ir", False)],
)
def test_quasi_finiteness(name, expected):
    (integrand,) = parametrise(read_spec(EXAMPLES / f"{name}.yaml"))
    assert is_quasi_finite(integrand) == expected
