"""Bubbles, their products and sunrises with two massless lines, through Gamma and 2F1.

The private functions work with denominators m^2 - q^2, in 4 - 2 eps dimensions.
"""

from collections.abc import Callable

from mpmath import mp

from benchmarks.common import Point, Series
from benchmarks.validate.graphs import Graph, Line

DIGITS = 60
I_DELTA = 1e-28j
RADIUS = 1e-3  # of the circle in eps; the aliased terms are smaller by RADIUS**SAMPLES
SAMPLES = 8
ROUNDING = 1e-15

Function = Callable[[mp.mpc], mp.mpc]


def covers(graph: Graph) -> bool:
    massless = sum(not line.mass for line in graph.lines)
    return graph.shape in ("bubble", "eight") or (graph.shape == "sunrise" and massless >= 2)


def evaluate(graph: Graph, point: Point) -> Series:
    first, last = (point[str(leg.square)] for leg in (graph.legs[0], graph.legs[-1]))
    sign = (-1) ** sum(line.power for line in graph.lines)

    def bubble(lines: tuple[Line, ...], s: float, eps: mp.mpc) -> mp.mpc:
        (m1, a), (m2, b) = sorted((point.get(line.mass or "", 0), line.power) for line in lines)
        return _bubble(b, a, m2, m1, s, eps)

    def integral(eps: mp.mpc) -> mp.mpc:
        if graph.shape == "bubble":
            return bubble(graph.lines, first, eps)
        if graph.shape == "eight":
            return bubble(graph.lines[:2], first, eps) * bubble(graph.lines[2:], last, eps)
        a, b, c = sorted(graph.lines, key=lambda line: bool(line.mass))
        inner = _bubble(a.power, b.power, 0, 0, -1, eps)
        mass = point.get(c.mass or "", 0)
        return inner * _bubble(c.power, a.power + b.power - 2 + eps, mass, 0, first, eps)

    return laurent(lambda eps: sign * integral(eps), -2 * graph.loops, graph.order)


def laurent(function: Function, lowest: int, highest: int) -> Series:
    """Expand by Cauchy's formula on a small circle."""
    with mp.workdps(DIGITS):
        circle = [RADIUS * mp.expjpi(mp.mpf(2 * n + 0.5) / SAMPLES) for n in range(SAMPLES)]
        samples = [(eps, function(eps)) for eps in circle]
        values = {
            k: complex(mp.fsum(value / eps**k for eps, value in samples) / SAMPLES)
            for k in range(lowest, highest + 1)
        }
    return Series(values, dict.fromkeys(values, ROUNDING * max(map(abs, values.values()))))


def _bubble(a: int, b: mp.mpc, m1: float, m2: float, s: float, eps: mp.mpc) -> mp.mpc:
    """Powers a and b, with m1 >= m2. Only a massless line may have a power that holds eps."""
    power = a + b - 2 + eps
    front = mp.gamma(power) * mp.rgamma(a) * mp.rgamma(b)
    above = mp.mpf(s) + abs(s) * mp.mpc(I_DELTA)
    if not m1:
        return front * mp.beta(a - power, b - power) * (-above) ** -power
    if not m2:
        series = mp.hyp2f1(power, b, a + b - power, above / m1)
        return front * mp.beta(a - power, b) * mp.mpf(m1) ** -power * series
    return front * _massive(a, b, mp.mpf(m1), mp.mpf(m2), mp.mpf(s), power)


def _massive(a: int, b: int, m1: mp.mpf, m2: mp.mpf, s: mp.mpf, power: mp.mpc) -> mp.mpc:
    """Integrate x^(a-1) (1-x)^(b-1) F^-power, with F = extremum + s u^2 and u = x - centre."""
    centre = (s + m2 - m1) / (2 * s)
    extremum = m2 - s * centre**2 - m1 * mp.mpc(I_DELTA)

    def moment(k: int, u: mp.mpf) -> mp.mpc:
        half = mp.mpf(k + 1) / 2
        return u ** (k + 1) / (k + 1) * mp.hyp2f1(power, half, half + 1, -s * u**2 / extremum)

    weights = [mp.zero] * (a + b - 1)
    for i in range(a):
        for j in range(b):
            left = mp.binomial(a - 1, i) * centre ** (a - 1 - i)
            weights[i + j] += left * mp.binomial(b - 1, j) * (1 - centre) ** (b - 1 - j) * (-1) ** j
    total = mp.fsum(w * (moment(k, 1 - centre) - moment(k, -centre)) for k, w in enumerate(weights))
    return total * extremum**-power
