import pytest
import symengine as se

from tayint_gen.integral.thresholds import thresholds
from tayint_gen.resources import folder
from tayint_gen.spec import read_spec

BUBBLE = {
    "loop_momenta": ["k"],
    "external_momenta": ["p"],
    "replacement_rules": {"p*p": "s"},
    "real_parameters": ["s", "a", "b"],
}


def distances(source):
    found = [se.expand(threshold.distance) for threshold in thresholds(read_spec(source))]
    assert len(found) == len(set(found))
    return set(found)


def expanded(texts):
    return {se.expand(se.sympify(text)) for text in texts}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("bubble", ["s - (sqrt(m1sq) + sqrt(m2sq))**2"]),
        ("banana3l", ["s - (2*sqrt(m1sq) + sqrt(m2sq) + sqrt(m3sq))**2"]),
        ("i10", ["u - 4*m1sq", "m2sq - 4*m1sq"]),
        ("i39", ["s - 4*m1sq", "u - 4*m1sq", "m2sq - 4*m1sq"]),
        ("t41", ["s - 4*msq"]),
        ("triangle2l_ir", ["s", "s - 4*msq"]),
    ],
)
def test_examples(name, expected):
    assert distances(folder("examples") / f"{name}.yaml") == expanded(expected)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["k**2 - a", "k**2 + 2*k*p + s - a"], ["s - 4*a"]),
        (["a - k**2", "(2*k + 2*p)**2 - 4*a"], ["s - 4*a"]),
        (["(2*k + p)**2 - 4*a", "(2*k - p)**2 - 4*a"], ["s - 4*a"]),
        (["k**2", "k**2 + 2*k*p"], []),
        (["k**2 - a"], []),
    ],
)
def test_the_form_of_a_line_does_not_matter(lines, expected):
    assert distances({**BUBBLE, "propagators": lines}) == expanded(expected)


def test_a_sum_has_the_thresholds_of_its_terms():
    lines = ["k**2 - a", "(k+p)**2 - a", "(k+p)**2", "k**2 - b"]
    terms = [{"powerlist": nu} for nu in ([1, 1, 0, 0], [2, 1, 0, -1], [1, 0, 1, 0])]
    got = distances({**BUBBLE, "propagators": lines, "terms": terms})
    assert got == expanded(["s - 4*a", "s - a"])
