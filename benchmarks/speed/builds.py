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
from benchmarks.speed.timing import Section

TARGET = 10


def run(integrals: Sequence[str], rebuild_peer: bool) -> Section:
    cores = len(os.sched_getaffinity(0))
    rows, ratios = [], []
    for name in integrals:
        theirs = peer.build(load_spec(name), fresh=rebuild_peer).cost
        ours, parallel = _build(name, 1), _build(name, cores)
        ratios.append(theirs.cpu / ours.cpu)
        times = map(duration, (ours.cpu, theirs.cpu))
        rows.append((name, *times, figure(ratios[-1]), duration(parallel.wall)))
    header = ("integral", "tayint", "pySecDec", "ratio", f"tayint with {cores} jobs, wall time")
    median = statistics.median(ratios)
    when = "in this run" if rebuild_peer else "when its cache was filled, on the same machine"
    note = (
        f"The median ratio is {figure(median)}, against a target of {TARGET}: "
        f"{verdict(median >= TARGET)}. The worst is {figure(min(ratios))}. "
        f"pySecDec's builds were timed {when}."
    )
    return Section(f"{table(header, rows)}\n\n{note}")


def _build(name: str, jobs: int) -> Cost:
    with tempfile.TemporaryDirectory() as scratch, stopwatch() as cost:
        options = ["-o", f"{scratch}/{name}", "--jobs", str(jobs), "--no-tables", "--quiet"]
        command = [sys.executable, "-m", "tayint_gen", "build", str(spec_path(name)), *options]
        subprocess.run(command, check=True)
    return cost
