"""Values from outside tayint, kept on disk beside the pySecDec builds."""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import ModuleType

from benchmarks import peer
from benchmarks.common import Series, Unavailable
from benchmarks.validate import closed_forms, one_loop
from benchmarks.validate.cases import Case

CLOSED_FORM, ONELOOP, PYSECDEC = "closed form", "OneLOop", "pySecDec"

PEER_SHAPES = ("triangle", "box", "sunrise", "cone", "kite")
PEER_POINTS = 6
PEER_RTOL = 1e-9
PEER_SECONDS = 3
PEER_SIGMAS = 5  # its error is one standard deviation


@dataclass(frozen=True)
class References:
    """One source's values at the first points of a case."""

    source: str
    series: tuple[Series, ...] = ()


NONE = References("")


def peer_subset(cases: Iterable[Case]) -> set[str]:
    """Name the first integral of each shape that has no cheaper source."""
    chosen: dict[str, str] = {}
    for case in cases:
        covered = closed_forms.covers(case.graph) or one_loop.covers(case.graph)
        if case.graph.shape in PEER_SHAPES and not covered:
            chosen.setdefault(case.graph.shape, case.name)
    return set(chosen.values())


def find(case: Case, with_peer: bool) -> References:
    """Give the best outside source that is installed or cached."""
    try:
        for source, module in ((CLOSED_FORM, closed_forms), (ONELOOP, one_loop)):
            if module.covers(case.graph):
                compute = partial(_at_each_point, module, case)
                return References(source, _cached(case, Path(str(module.__file__)), compute))
        if with_peer:
            return References(PYSECDEC, _cached(case, Path(__file__), lambda: _from_peer(case)))
    except Unavailable:
        pass
    return NONE


def _at_each_point(module: ModuleType, case: Case) -> list[Series]:
    return [module.evaluate(case.graph, point) for point in case.points]


def _from_peer(case: Case) -> list[Series]:
    with peer.Peer(peer.build(case.spec)) as library:
        results = [
            library.evaluate(point, PEER_RTOL, PEER_SECONDS, setting="defaults").series
            for point in case.points[:PEER_POINTS]
        ]
    return [Series(r.values, {k: PEER_SIGMAS * e for k, e in r.errors.items()}) for r in results]


def _cached(case: Case, code: Path, compute: Callable[[], list[Series]]) -> tuple[Series, ...]:
    """The key holds the code that computes the values, so a change to it is never masked."""
    key = hashlib.sha256(json.dumps([case.spec, case.points]).encode() + code.read_bytes())
    path = peer.cache_folder() / "references" / f"{case.name}-{key.hexdigest()[:12]}.json"
    if not path.exists():
        text = json.dumps([series.to_json() for series in compute()])
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_text(text)
        path.with_suffix(".part").replace(path)
    return tuple(map(Series.from_json, json.loads(path.read_text())))
