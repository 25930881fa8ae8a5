"""Compute samples in chunks on a pool of workers, and keep each finished chunk on disk."""

import time
from collections import deque
from collections.abc import Callable, Collection, Iterator
from concurrent import futures
from contextlib import contextmanager
from typing import Any, Protocol

import numpy as np

from tayint_gen.library import Library
from tayint_gen.tables.checkpoint import Checkpoint
from tayint_gen.tables.records import Array, Samples
from tayint_gen.tables.status import Status

# Rows of a call's doubles and one tolerance, to their values and errors.
Evaluate = Callable[[Array, float], tuple[Array, Array]]
Chunk = tuple[Samples, float]  # and the seconds that it took

CHUNK_SECONDS = 0.25
MAX_CHUNK = 1024


class Pool(Protocol):
    """Workers. The result of a submitted future is a `Chunk`."""

    def slots(self) -> int:
        """Count the chunks that can run at once now."""

    def submit(self, points: Array, rtol: float) -> Any: ...

    def collect(self, running: Collection[Any]) -> list[tuple[Any, Chunk | None]]:
        """Wait a moment for futures to end. One that was lost comes with None."""


def direct_values(library: Library) -> Evaluate:
    """Sample a library. The errors say all that its statuses would."""
    return lambda points, rtol: library.evaluate(points, rtol=rtol, direct=True)[:2]


def timed(evaluate: Evaluate, points: Array, rtol: float) -> Chunk:
    started = time.perf_counter()
    return Samples(*evaluate(points, rtol)), time.perf_counter() - started


class _Threads:
    def __init__(self, executor: futures.Executor, evaluate: Evaluate, jobs: int) -> None:
        self._executor, self._evaluate, self._jobs = executor, evaluate, jobs

    def slots(self) -> int:
        return self._jobs

    def submit(self, points: Array, rtol: float) -> Any:
        return self._executor.submit(timed, self._evaluate, points, rtol)

    def collect(self, running: Collection[Any]) -> list[tuple[Any, Chunk | None]]:
        done, _ = futures.wait(running, timeout=1, return_when=futures.FIRST_COMPLETED)
        return [(future, future.result()) for future in done]


@contextmanager
def threads(evaluate: Evaluate, jobs: int) -> Iterator[Pool]:
    """Run on this machine. A library releases the GIL, so threads use all cores."""
    executor = futures.ThreadPoolExecutor(jobs)
    try:
        yield _Threads(executor, evaluate, jobs)
    finally:
        executor.shutdown(cancel_futures=True)


class PoolSampler:
    """A `Sampler` that asks the checkpoint first, and the pool for the rest."""

    def __init__(self, pool: Pool, checkpoint: Checkpoint, status: Status) -> None:
        self._pool, self._checkpoint, self._status = pool, checkpoint, status
        self._size = 1

    def __call__(self, points: Array, rtols: Array) -> Samples:
        samples, missing = self._checkpoint.recall(points, rtols)
        self._status.restored += len(points) - len(missing)
        self._status.pending = len(missing)
        # The tightest come first, so that no long chunk is left for the end.
        queue = deque(missing[np.argsort(rtols[missing], kind="stable")])
        running: dict[Any, list[int]] = {}
        while queue or running:
            slots = self._pool.slots()
            while queue and len(running) < 2 * max(1, slots):
                rows = self._take(queue, rtols, slots)
                running[self._pool.submit(points[rows], float(rtols[rows[0]]))] = rows
            self._status.show("" if slots else "waiting for workers")
            for future, chunk in self._pool.collect(running):
                rows = running.pop(future)
                if chunk is None:
                    queue.extend(rows)
                    continue
                self._checkpoint.keep(points[rows], rtols[rows], chunk[0])
                samples.values[rows], samples.errors[rows] = chunk[0].values, chunk[0].errors
                self._count(len(rows), chunk[1])
        return samples

    def _take(self, queue: deque[int], rtols: Array, slots: int) -> list[int]:
        size = min(self._size, len(queue) // (2 * max(1, slots)))
        rows = [queue.popleft()]
        while len(rows) < size and rtols[queue[0]] == rtols[rows[0]]:
            rows.append(queue.popleft())
        return rows

    def _count(self, points: int, seconds: float) -> None:
        self._status.computed += points
        self._status.pending -= points
        fitting = int(CHUNK_SECONDS * points / max(seconds, 1e-9))
        self._size = max(1, min(fitting, 2 * self._size, MAX_CHUNK))
