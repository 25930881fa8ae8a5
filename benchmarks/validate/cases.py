"""A seeded set of integrals with their points."""

from dataclasses import dataclass
from random import Random

from benchmarks.common import Point, SpecData
from benchmarks.validate import graphs, kinematics


@dataclass(frozen=True)
class Case:
    name: str
    graph: graphs.Graph
    points: tuple[Point, ...]
    regimes: tuple[kinematics.Regime, ...]

    @property
    def spec(self) -> SpecData:
        return self.graph.spec(self.name)


def draw(seed: int, integrals: int, points: int) -> list[Case]:
    """Draw distinct integrals, whose last points are extreme. More integrals extend a draw."""
    cases: list[Case] = []
    for index in range(integrals):
        random = Random(f"{seed} {index}")
        shape = graphs.DEAL[index % len(graphs.DEAL)]
        graph = graphs.draw(shape, random)
        for _ in range(100):  # a very large draw runs out of distinct bubbles
            if all(graph != case.graph for case in cases):
                break
            graph = graphs.draw(shape, random)
        drawn = [kinematics.ordinary(graph, random) for _ in range(points - 1)]
        places, regimes = zip(*drawn, kinematics.extreme(graph, random), strict=True)
        cases.append(Case(f"{shape}_{seed}_{index}", graph, places, regimes))
    return cases
