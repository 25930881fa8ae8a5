"""Time from a spec to a library, against pySecDec's, with one job each."""

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence

from benchmarks import peer
from benchmarks.common import Cost, load_spec, spec_path, stopwatch
from benchmarks.pages import duration, figure, table, verdict
from benchmarks.rows import LANDMARKS
from benchmarks.speed.timing import Section

TARGET = 10
LANDMARK_TARGET = 5
NO_CACHE = "off"


def run(integrals: Sequence[str], rebuild_peer: bool) -> Section:
    cores = len(os.sched_getaffinity(0))
    rows, ratios = [], {}
    with tempfile.TemporaryDirectory() as cache:
        _build("bubble", cores, cache)
        for name in integrals:
            theirs = peer.build(load_spec(name), fresh=rebuild_peer).cost.cpu
            cold, warm = (_build(name, 1, setting).cpu for setting in (NO_CACHE, cache))
            parallel = _build(name, cores, NO_CACHE).wall
            ratios[name] = theirs / cold
            cells = (duration(cold), figure(theirs / cold), duration(warm), figure(theirs / warm))
            rows.append((name, duration(theirs), *cells, duration(parallel)))
    header = ["integral", "pySecDec", "tayint, cold", "ratio", "tayint, warm", "ratio"]
    header += [f"cold with {cores} jobs, wall time"]
    median = statistics.median(ratios.values())
    when = "in this run" if rebuild_peer else "when its cache was filled, on the same machine"
    notes = [
        f"The median cold ratio is {figure(median)}, against a target of {TARGET}: "
        f"{verdict(median >= TARGET)}. The worst is {figure(min(ratios.values()))}.",
        *(
            f"{name} must reach {LANDMARK_TARGET}: {verdict(ratios[name] >= LANDMARK_TARGET)}."
            for name in LANDMARKS
            if name in ratios
        ),
        f"pySecDec's builds were timed {when}.",
    ]
    return Section(f"{table(header, rows)}\n\n{' '.join(notes)}")


def _build(name: str, jobs: int, cache: str) -> Cost:
    with tempfile.TemporaryDirectory() as scratch, stopwatch() as cost:
        options = ["-o", f"{scratch}/{name}", "--jobs", str(jobs), "--no-tables", "--quiet"]
        command = [sys.executable, "-m", "tayint_gen", "build", str(spec_path(name)), *options]
        subprocess.run(command, check=True, env={**os.environ, "TAYINT_CACHE": cache})
    return cost
