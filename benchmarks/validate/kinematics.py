"""Draw points at which a graph's external momenta are real four-vectors."""

import math
from random import Random

import numpy as np
from numpy.typing import NDArray

from benchmarks.common import Point
from benchmarks.validate.graphs import Graph

Vector = NDArray[np.float64]

NEAR_THRESHOLD_SHARE = 0.25
GEV_SHARE = 0.15
TOP_MASS_SQUARED = 173.0**2
ATTEMPTS_NEAR = 30


def draw(graph: Graph, random: Random) -> tuple[Point, bool]:
    """Give a point, and whether it was placed next to a threshold."""
    attempts_near = ATTEMPTS_NEAR if random.random() < NEAR_THRESHOLD_SHARE else 0
    attempt = _scattering if len(graph.legs) > 3 else _decay
    while True:
        near = attempts_near > 0
        attempts_near -= 1
        point = {name: _size(random, 0.05, 20) for name in graph.masses}
        point |= dict.fromkeys(graph.masses[:1], 1.0)
        if attempt(graph, point, near, random):
            unit = TOP_MASS_SQUARED if random.random() < GEV_SHARE else 1.0
            return {name: float(f"{value * unit:.11g}") for name, value in point.items()}, near


def kallen(a: float, b: float, c: float) -> float:
    return (a - b - c) ** 2 - 4 * b * c


def _size(random: Random, low: float, high: float) -> float:
    return float(f"{low * (high / low) ** random.random():.4g}")


def _squares(graph: Graph, point: Point) -> list[float]:
    return [point[leg.square] if leg.square else 0.0 for leg in graph.legs]


def _near_threshold(graph: Graph, legs: set[int], point: Point, random: Random) -> float | None:
    sums = [
        sum(math.sqrt(point[line.mass]) for line in cut if line.mass) for cut in graph.cuts(legs)
    ]
    if not any(sums):
        return None
    threshold = random.choice([total for total in sums if total]) ** 2
    return threshold * (1 + random.choice([-1, 1]) * _size(random, 1e-5, 1e-2))


def _decay(graph: Graph, point: Point, near: bool, random: Random) -> bool:
    """Fill in the virtualities of two or three legs, and say whether they are physical."""
    for name in graph.virtualities:
        point[name] = _size(random, 0.1, 100) * (1 if random.random() < 0.75 else -1)
    if near:
        name = random.choice(graph.virtualities)
        leg = [leg.square for leg in graph.legs].index(name)
        if (value := _near_threshold(graph, {leg}, point, random)) is None:
            return False
        point[name] = value
    squares = _squares(graph, point)
    return len(squares) == 2 or kallen(*squares) > 0 or max(squares) < 0


def _scattering(graph: Graph, point: Point, near: bool, random: Random) -> bool:
    """Fill in a 2 -> 2 or 2 -> 3 process between any of the legs, if there is room for it."""
    order = random.sample(range(len(graph.legs)), len(graph.legs))
    for i, leg in enumerate(graph.legs):
        if leg.square in graph.virtualities:
            spacelike = i in order[:2] and random.random() < 0.3
            point[leg.square] = _size(random, 0.1, 10) * (-1 if spacelike else 1)
    squares = [_squares(graph, point)[i] for i in order]
    masses = [math.sqrt(max(square, 0)) for square in squares]
    least = max(sum(masses[:2]), sum(masses[2:])) ** 2
    s = least + _size(random, 0.3, 100)
    if near:
        s = _near_threshold(graph, set(order[:2]), point, random) or 0
    if s <= 1.01 * least:
        return False
    total = np.array([math.sqrt(s), 0, 0, 0])
    incoming = _split(total, squares[0], squares[1], np.array([0.0, 0.0, 1.0]))
    outgoing = _final_state(total, squares[2:], random)
    momenta = dict(zip(order, [*incoming, *(-p for p in outgoing)], strict=True))
    point |= {name: _square(momenta[i] + momenta[j]) for name, (i, j) in graph.channels.items()}
    return True


def _final_state(total: Vector, squares: list[float], random: Random) -> list[Vector]:
    if len(squares) == 1:
        return [total]
    rest = squares[1]
    if len(squares) > 2:
        low, high = sum(map(math.sqrt, squares[1:])), _square(total) ** 0.5 - squares[0] ** 0.5
        rest = (low + (high - low) * random.uniform(0.15, 0.9)) ** 2
    cos, phi = random.uniform(-0.95, 0.95), random.uniform(0, 2 * math.pi)
    sin = math.sqrt(1 - cos**2)
    direction = np.array([sin * math.cos(phi), sin * math.sin(phi), cos])
    first, second = _split(total, squares[0], rest, direction)
    return [first, *_final_state(second, squares[1:], random)]


def _split(total: Vector, a: float, b: float, direction: Vector) -> tuple[Vector, Vector]:
    """Split a momentum into two with squares a and b, along a direction in its rest frame."""
    s = _square(total)
    mass = math.sqrt(s)
    energy, space = (s + a - b) / (2 * mass), direction * math.sqrt(kallen(s, a, b)) / (2 * mass)
    boosted = (total[0] * energy + total[1:] @ space) / mass
    first = np.array([boosted, *(space + total[1:] * (energy + boosted) / (total[0] + mass))])
    return first, total - first


def _square(p: Vector) -> float:
    return float(p[0] ** 2 - p[1:] @ p[1:])
