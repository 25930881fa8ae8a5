"""Relations between integrals that have no closed form."""

import math
import random

import pytest
import yaml
from physics.judge import assert_agree

from tayint_gen.resources import folder


def example(name):
    return yaml.safe_load((folder("examples") / f"{name}.yaml").read_text())


def i10_point(seed):
    rng = random.Random(seed)
    return {"u": rng.uniform(-10, 30), "m1sq": rng.uniform(0.5, 2), "m2sq": rng.uniform(-2, 1.5)}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("scale", [1e-9, 0.3, 29929])
def test_scaling_with_the_mass_dimension(built, seed, scale):
    point = i10_point(seed)
    scaled = {name: scale * value for name, value in point.items()}
    # Five powers of propagators and two loops give scale^(-1 - 2 eps).
    factors = [(-2 * math.log(scale)) ** n / math.factorial(n) / scale for n in range(3)]
    assert_agree(built("i10")(**scaled), built("i10")(**point, rtol=1e-8), factors)


@pytest.mark.parametrize("seed", range(6))
def test_permuted_lines_and_other_loop_momenta(built, seed):
    lines = ["(k1-k2)**2 - m1sq", "k2**2", "(k1+p1+p2)**2 - m1sq", "(k1+p2)**2 - m1sq"]
    other = {**example("i10"), "propagators": lines, "powerlist": [2, 1, 1, 1]}
    assert_agree(built(other)(**i10_point(seed)), built("i10")(**i10_point(seed)))


@pytest.mark.parametrize("seed", range(3))
def test_a_numerator_cancels_a_line(built, seed):
    raised = {**example("i10"), "powerlist": [1, 2, 2, 1], "numerator": "(k1+p1+p2)**2 - m1sq"}
    assert_agree(built(raised)(**i10_point(seed)), built("i10")(**i10_point(seed)))


@pytest.mark.parametrize("s", [-3, 3, 11])
def test_a_dot_is_a_derivative_by_the_mass(built, s):
    # The sunrise's two massive lines are alike, so d/dmsq gives twice one dotted line.
    dotted = {**example("s14_01110"), "powerlist": [2, 1, 1], "additional_prefactor": 2}
    weights = {-2: 1, -1: -8, 1: 8, 2: -1}
    near = {n: built("s14_01110")(s=s, msq=1 + n / 300, rtol=1e-10) for n in weights}
    result = built(dotted)(s=s, msq=1, rtol=1e-8)
    assert result.ok and all(r.ok for r in near.values())
    for k in result.orders:
        derivative = sum(w * near[n][k] for n, w in weights.items()) * 300 / 12
        assert result[k] == pytest.approx(derivative, rel=1e-6, abs=1e-6)
