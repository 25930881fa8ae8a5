"""The random cases are what the docs say they are."""

import numpy as np
import pytest
import symengine

from benchmarks.validate import cases
from benchmarks.validate.graphs import SHAPES
from benchmarks.validate.kinematics import REGIMES


@pytest.fixture(scope="module")
def drawn():
    return cases.draw(seed=0, integrals=66, points=6)


def gram(case, point):
    legs, rules = range(1, len(case.graph.legs) + 1), case.spec["replacement_rules"]
    text = [[rules[f"p{min(i, j)}*p{max(i, j)}"] for j in legs] for i in legs]
    return np.array([[float(symengine.S(entry).subs(point)) for entry in row] for row in text])


def test_the_seed_decides_the_draw(drawn):
    assert cases.draw(0, 3, 6) == drawn[:3]
    assert [case.points for case in cases.draw(1, 3, 6)] != [case.points for case in drawn[:3]]


def test_the_mixture_has_every_feature(drawn):
    graphs = [case.graph for case in drawn]
    assert len(set(graphs)) == len(graphs)
    assert {graph.shape for graph in graphs} == set(SHAPES)
    assert {(graph.loops, graph.dotted) for graph in graphs} == {(1, 0), (1, 1), (2, 0), (2, 1)}
    assert {len(graph.masses) for graph in graphs} >= {0, 1, 2}
    assert {(leg.square or "0")[0] for graph in graphs for leg in graph.legs} == {"0", "m", "q"}
    assert {regime for case in drawn for regime in case.regimes} == set(REGIMES)


def test_momenta_are_conserved_and_real(drawn):
    for case in drawn:
        for point in case.points:
            matrix = gram(case, point)
            matrix /= np.abs(matrix).max()
            assert np.abs(matrix.sum(axis=0)).max() < 1e-12
            # Real four-vectors span at most one timelike direction.
            assert np.sum(np.linalg.eigvalsh(matrix) > 1e-9) <= 1, (case.name, point)
