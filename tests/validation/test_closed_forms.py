"""The references are checked themselves, against values from elsewhere."""

import math

import pytest

from benchmarks.validate import closed_forms
from benchmarks.validate.graphs import Graph, Leg, Line

EULER = 0.5772156649015329


def two_point(shape, lines, order=0, **point):
    lines = tuple(Line((1, 2), mass, power) for mass, power in lines)
    graph = Graph(shape, lines, (Leg(1, "s"), Leg(2, "s")), order)
    return closed_forms.evaluate(graph, point).values


# From pySecDec 1.6.6.
@pytest.mark.parametrize(
    ("s", "expected"),
    [
        (-2, -2.411618030673952),
        (8, -0.8410190590613207),
        (9.5, -1.500435433533429 + 1.372153404793862j),
    ],
)
def test_massive_bubble_at_second_order(s, expected):
    values = two_point("bubble", [("a", 1), ("b", 1)], order=2, s=s, a=1, b=4)
    assert values[2] == pytest.approx(expected, rel=1e-13)


def test_bubble_with_a_massless_line_above_threshold():
    values = two_point("bubble", [(None, 1), ("a", 1)], s=3, a=1)
    assert values[0] == pytest.approx(2 - EULER - 2 / 3 * (math.log(2) - 1j * math.pi))


@pytest.mark.parametrize("other", [None, "b"])
def test_a_dot_is_a_derivative_by_the_mass(other):
    def bubble(power, a):
        return two_point("bubble", [("a", power), (other, 1)], order=1, s=20, a=a, b=3)[1]

    slope = (bubble(1, 2 + 1e-5) - bubble(1, 2 - 1e-5)) / 2e-5
    assert bubble(2, 2) == pytest.approx(slope, rel=1e-8)


def test_massless_sunrise():
    values = two_point("sunrise", [(None, 1)] * 3, s=-1)
    assert values[-1] == pytest.approx(1 / 4)
    assert values[0] == pytest.approx(13 / 8 - EULER / 2)
