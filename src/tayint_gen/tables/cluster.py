"""Samples on a Dask cluster, whose workers share no file system with the client."""

import tempfile
import threading
import time
import uuid
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tayint_gen.errors import InputError, TayintError
from tayint_gen.library import Library
from tayint_gen.library.manifest import Manifest
from tayint_gen.tables.records import Requests
from tayint_gen.tables.sampling import Chunk, Pool, direct_values, timed
from tayint_gen.toolchain import Workshop

CONNECT_SECONDS = 20
MAX_LOSSES = 20  # in a row; Dask itself tries a chunk on several workers before it reports one
RESUME = "The finished samples are kept: build again to resume"

_opened: dict[str, Library] = {}
_opening = threading.Lock()


@dataclass(frozen=True)
class Parcel:
    """All that a worker needs to evaluate directly. `key` identifies the sources."""

    key: str
    binary: bytes
    header: str
    manifest: Manifest
    sources: Mapping[str, str]

    @classmethod
    def of(cls, library: Library, sources: Mapping[str, str], key: str) -> "Parcel":
        return cls(key, library.path.read_bytes(), library.header, library.manifest, dict(sources))

    def open(self) -> Library:
        """Load the client's binary, or compile the sources where that does not run."""
        with tempfile.TemporaryDirectory(prefix="tayint-") as folder:
            path = Path(folder, "direct.so")
            path.write_bytes(self.binary)
            with suppress(TayintError):
                return Library.open(path, self.header, self.manifest)
            path = Workshop(Path(folder), jobs=1).link(self.manifest.name, self.sources)
            return Library.open(path, self.header, self.manifest)


def _hold(parcel: Parcel) -> Parcel:
    return parcel


def _work(parcel: Parcel, requests: Requests) -> Chunk:
    with _opening:
        if parcel.key not in _opened:
            _opened[parcel.key] = parcel.open()
    return timed(direct_values(_opened[parcel.key]), requests)


class _Cluster:
    def __init__(self, client: Any, parcel: Parcel) -> None:
        self._client, self._losses = client, 0
        self._slots, self._counted = 0, -1.0
        # Scattered data would die with its worker. The scheduler can run a task again.
        self._parcel = client.submit(_hold, parcel, key=f"tayint-library-{uuid.uuid4().hex}")

    def slots(self) -> int:
        if time.monotonic() > self._counted + 1:
            with self._reachable():
                self._slots = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return self._slots

    def submit(self, requests: Requests) -> Any:
        with self._reachable():
            key = f"tayint-samples-{uuid.uuid4().hex}"
            return self._client.submit(_work, self._parcel, requests, key=key)

    def collect(self, running: Collection[Any]) -> list[tuple[Any, Chunk | None]]:
        from distributed import wait

        # Waiting raises for a cancelled future too, which `_result` reports.
        with suppress(Exception):
            wait(list(running), timeout=1, return_when="FIRST_COMPLETED")
        return [(future, self._result(future)) for future in running if future.done()]

    def _result(self, future: Any) -> Chunk | None:
        from distributed import KilledWorker

        try:
            # A result whose worker has just died is computed again, perhaps much later.
            chunk: Chunk = future.result(timeout=CONNECT_SECONDS)
        except TimeoutError:
            return None
        except KilledWorker:
            self._losses += 1
            if self._losses > MAX_LOSSES:
                raise TayintError(f"Dask workers keep dying. See their logs. {RESUME}.") from None
            return None
        except Exception as error:
            raise TayintError(
                f"The Dask cluster failed: {str(error).strip() or type(error).__name__}\n"
                f"Its scheduler and workers need the same tayint as this machine. {RESUME}."
            ) from None
        self._losses = 0
        return chunk

    @contextmanager
    def _reachable(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            raise TayintError(f"The Dask scheduler was lost ({error}). {RESUME}.") from None


@contextmanager
def connect(address: str, parcel: Parcel) -> Iterator[Pool]:
    """Use the workers of the scheduler at `address`, however many it has at each moment."""
    try:
        from distributed import Client
    except ImportError:
        message = "--scheduler needs Dask. Install it with: pip install distributed"
        raise TayintError(message) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        example = "Write it like tcp://127.0.0.1:8786"
        raise InputError(f"--scheduler {address}: not an address ({error}). {example}.") from None
    except OSError:
        remedy = "Start one with `dask scheduler`, or leave the option out"
        raise TayintError(f"No Dask scheduler answers at {address}. {remedy}.") from None
    with client:
        yield _Cluster(client, parcel)
