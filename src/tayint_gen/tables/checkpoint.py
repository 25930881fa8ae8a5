"""Samples on disk. A build that resumes replays its decisions from them, and so ends the same."""

import zlib
from pathlib import Path

import numpy as np

from tayint_gen.errors import TayintError
from tayint_gen.tables.records import Array, Requests, Samples

CHECKSUM = 4


class Checkpoint:
    """An append-only file of records: a request, its values, errors and a checksum."""

    def __init__(self, path: Path, doubles: int, orders: int) -> None:
        self._path, self._orders = path, orders
        self._known: dict[bytes, bytes] = {}
        key = 8 * (doubles + 2)
        size = key + 8 * 3 * orders + CHECKSUM
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("a+b") as file:
                file.seek(0)
                while len(record := file.read(size)) == size:
                    if record == _sealed(record[:-CHECKSUM]):
                        self._known[record[:key]] = record[key:-CHECKSUM]
                # A kill may have cut the last record short.
                file.truncate(file.tell() - len(record))
        except OSError as error:
            raise self._failure(error) from None

    def recall(self, requests: Requests) -> tuple[Samples, Array]:
        """Give the known samples, and the rows that are not known."""
        numbers, missing = np.zeros((len(requests), 3 * self._orders)), []
        for row, key in enumerate(_keys(requests)):
            if (known := self._known.get(key.tobytes())) is None:
                missing.append(row)
            else:
                numbers[row] = np.frombuffer(known)
        values, errors = (part.copy() for part in np.split(numbers, [2 * self._orders], axis=1))
        return Samples(values.view(complex), errors), np.array(missing, int)

    def keep(self, requests: Requests, samples: Samples) -> None:
        values = np.ascontiguousarray(samples.values, complex).view(float)
        rows = np.column_stack([_keys(requests), values, samples.errors])
        try:
            with self._path.open("ab") as file:
                file.write(b"".join(_sealed(row.tobytes()) for row in rows))
        except OSError as error:
            raise self._failure(error) from None

    def _failure(self, error: OSError) -> TayintError:
        message = f"{self._path}: cannot keep the table's samples: {error.strerror}"
        return TayintError(f"{message}. Mend that and build again, which resumes")


def _keys(requests: Requests) -> Array:
    return np.column_stack([requests.points, requests.rtols, requests.limits])


def _sealed(body: bytes) -> bytes:
    return body + zlib.crc32(body).to_bytes(CHECKSUM, "little")
