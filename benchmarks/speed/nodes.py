"""Nodes used, against the fewest that a search in hindsight has found."""

from benchmarks.pages import figure, table, verdict
from benchmarks.product import evaluate
from benchmarks.rows import box, vertex
from benchmarks.speed.timing import Section, describe, library

AIM = 4
# From a prototype on product contours, for about 1e-6 through eps^2. Its maps and its orders per
# axis were tuned for each sector and point with the answer known.
HINDSIGHT = (
    ("i10", vertex(2)[0], 960),
    ("i10", vertex(20)[0], 7_000),
    ("i10", vertex(100)[0], 9_800),
    ("i39", box((2, -2))[0], 6_100),
    ("i39", box((10, -2))[0], 150_000),
)


def run() -> Section:
    rows, faults = [], []
    for name, point, fewest in HINDSIGHT:
        result = evaluate(library(name), point, rtol=1e-6)
        ratio = (result.nodes + result.probes) / fewest
        counts = (f"{count:,}" for count in (result.nodes, result.probes, fewest))
        rows.append((name, describe(point), *counts, figure(ratio), verdict(ratio <= AIM)))
        if not result.ok:
            faults.append(f"{name} at {describe(point)}: status {result.status}")
    header = ("integral", "point", "nodes", "probes", "hindsight", "ratio", f"aim: {AIM}")
    return Section(table(header, rows), faults)
