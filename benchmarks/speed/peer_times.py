"""pySecDec's times at a row's points, kept beside its build so that a later run can reuse them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from benchmarks import peer
from benchmarks.common import Series, load_spec
from benchmarks.rows import Row


@dataclass(frozen=True)
class PeerOptions:
    reuse: bool = False  # take the times of an earlier run where there are any
    patience: float = 1  # multiplies each row's time limit


def measure(
    row: Row, sizes: Sequence[float], deform: bool, options: PeerOptions
) -> list[peer.Timing]:
    """Time each point. `sizes` holds the magnitude of each point's largest coefficient."""
    build = peer.build(load_spec(row.integral), deform=deform)
    path = build.folder / "timings.json"
    kept = json.loads(path.read_text()) if path.exists() else {}
    keys = [json.dumps([point, row.rtol]) for point in row.points]
    with peer.Peer(build) as library:
        for key, point, size in zip(keys, row.points, sizes, strict=True):
            if not (options.reuse and key in kept):
                timing = library.best(point, row.rtol, options.patience * row.limit, size)
                kept[key] = {**vars(timing), "series": timing.series.to_json()}
                path.write_text(json.dumps(kept))
    return [peer.Timing(**{**kept[k], "series": Series.from_json(kept[k]["series"])}) for k in keys]
