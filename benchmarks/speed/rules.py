"""The lattice rule against the tensor Gauss rule, from five variables on."""

from benchmarks.common import one_core
from benchmarks.pages import duration, table, tolerance
from benchmarks.product import Call, Evaluation
from benchmarks.speed.ladder import RUNGS
from benchmarks.speed.timing import Section, agree, describe, library, measure

RULES = ("gauss", "lattice", "auto")
RTOLS = (1e-3, 1e-5)
MAX_WORK = 20_000_000


def run() -> Section:
    rows, faults = [], []
    work = [(r, p, rtol) for r in RUNGS if r.variables >= 5 for p in r.points for rtol in RTOLS]
    for rung, point, rtol in work:
        integral = library(rung.integral)
        calls = [Call(integral, point, rtol=rtol, rule=r, max_work=MAX_WORK) for r in RULES]
        with one_core():
            gauss, lattice, auto = measure(calls)
        place = (rung.variables, rung.integral, describe(point), tolerance(rtol))
        choice = f"{auto.lattice_sectors} of {sum(auto.sectors.values())}"
        rows.append((*place, *map(_cell, (gauss, lattice, auto)), choice))
        if not (agree(gauss.series, lattice.series) and agree(lattice.series, auto.series)):
            faults.append(f"{rung.integral} at {describe(point)}, {rtol:g}: the rules disagree")
    header = ("variables", "integral", "point", "tolerance", "tensor", "lattice", "default")
    note = f"A call that stopped at the work limit of {MAX_WORK:,} nodes shows the error reached."
    return Section(f"{table((*header, 'its lattice sectors'), rows)}\n\n{note}", faults)


def _cell(result: Evaluation) -> str:
    if result.status != "inaccurate":
        return duration(result.seconds) if result.ok else f"`{result.status}`"
    series = result.series
    reached = max(error / series.scale(k) for k, error in series.errors.items())
    return f"{tolerance(reached)} after {duration(result.seconds)}"
