"""Plots of how the cost grows with digits, variables and energy."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from benchmarks.common import Point, Unavailable, one_core
from benchmarks.pages import SECTIONS, tolerance
from benchmarks.product import Call, Evaluation
from benchmarks.rows import box, elliptic, vertex
from benchmarks.speed.ladder import ABOVE, BELOW, RUNGS
from benchmarks.speed.timing import Section, agree, describe, library, measure

Curve = tuple[Sequence[float], list[Evaluation]]

MAX_WORK = 100_000_000
DIGITS = range(3, 11)
DIGITS_WORK = (
    *(("i10", point) for point in vertex(2, 20)),
    *(("i39", point) for point in box((2, -2), (10, -2))),
)
ENERGIES = [float(s) for s in np.geomspace(4.7, 1e4, 9)]
ENERGY_WORK = (
    ("i10", vertex(*ENERGIES), 1e-6),
    ("i21", vertex(*ENERGIES), 1e-6),
    ("i39", box(*((s, -0.3 * s) for s in ENERGIES)), 1e-6),
    ("elliptic2l", elliptic(*((s, -0.3 * s) for s in ENERGIES)), 1e-3),
)


def run() -> Section:
    digits = {
        f"{name}, {describe(point)}": _curve(DIGITS, [(name, point, 10.0**-n) for n in DIGITS])
        for name, point in DIGITS_WORK
    }
    rungs = [rung for rung in RUNGS if rung.variables <= 7]
    variables = {
        f"s = {s:g}, 1e-4": _curve(
            [rung.variables for rung in rungs], [(r.integral, r.points[side], 1e-4) for r in rungs]
        )
        for side, s in enumerate((BELOW, ABOVE))
    }
    energies = {
        f"{name}, {tolerance(rtol)}": _curve(ENERGIES, [(name, point, rtol) for point in points])
        for name, points, rtol in ENERGY_WORK
    }
    images = [
        _plot("digits", "digits requested", digits),
        _plot("variables", "integration variables", variables),
        _plot("energy", "s / m²", energies, logarithmic=True),
    ]
    faults = [
        f"{label}: the value moves by more than its error as the tolerance tightens"
        for label, (_, results) in digits.items()
        if not all(agree(a.series, b.series) for a, b in pairwise(results))
    ]
    note = f"A cross marks a call that was not `ok` within {MAX_WORK:,} nodes."
    return Section("\n\n".join([*images, note]), faults)


def _curve(xs: Sequence[float], work: Sequence[tuple[str, Point, float]]) -> Curve:
    calls = [Call(library(name), point, rtol=rtol, max_work=MAX_WORK) for name, point, rtol in work]
    with one_core():
        return xs, measure(calls)


def _plot(name: str, axis: str, curves: Mapping[str, Curve], logarithmic: bool = False) -> str:
    figure = _figure()
    axes = figure.subplots()
    for label, (xs, results) in curves.items():
        points = np.array([xs, [result.seconds for result in results]])
        ok = np.array([result.ok for result in results])
        (line,) = axes.plot(*points, "o-", markevery=ok.tolist(), markersize=4, label=label)
        axes.plot(*points[:, ~ok], "x", markersize=9, color=line.get_color())
    axes.set(xlabel=axis, ylabel="seconds per point", yscale="log")
    axes.set_xscale("log" if logarithmic else "linear")
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")
    path = f"img/cost-{name}.png"
    (SECTIONS / path).parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(SECTIONS / path, dpi=100)
    return f"![Time per point against {axis}]({path})"


def _figure() -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise Unavailable("the plots need matplotlib: pip install matplotlib") from None
    return Figure(figsize=(6, 3.8), layout="constrained")
