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
    near_threshold: tuple[bool, ...]

    @property
    def spec(self) -> SpecData:
        return self.graph.spec(self.name)


def draw(seed: int, integrals: int, points: int) -> list[Case]:
    """Draw distinct integrals. A smaller draw is the beginning of a larger one."""
    cases: list[Case] = []
    for index in range(integrals):
        random = Random(f"{seed} {index}")
        shape = graphs.DEAL[index % len(graphs.DEAL)]
        graph = graphs.draw(shape, random)
        for _ in range(100):  # a very large draw runs out of distinct bubbles
            if all(graph != case.graph for case in cases):
                break
            graph = graphs.draw(shape, random)
        drawn, near = zip(*(kinematics.draw(graph, random) for _ in range(points)), strict=True)
        cases.append(Case(f"{shape}_{seed}_{index}", graph, drawn, near))
    return cases
