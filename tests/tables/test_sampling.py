"""A table does not depend on the jobs, or on where its build was interrupted."""

import numpy as np
import pytest

from tayint_gen.errors import TayintError
from tayint_gen.tables import status

DOMAIN, THRESHOLDS = {"s": [0, 30], "u": ["-s", 0]}, ["s - 4"]


def function(s, u):
    return [np.sqrt(4 - s + 0j) + np.log(4 - u)]


def counting(table, calls, most=np.inf):
    def sampler(function):
        def evaluate(points, rtol, limit):
            if sum(calls) > most:
                raise KeyboardInterrupt
            calls.append(len(points))
            return table.noisy(function)(points, rtol, limit)

        return evaluate

    return sampler


@pytest.fixture(scope="module")
def whole(table):
    return table(function, DOMAIN, THRESHOLDS).extension


def test_jobs_change_nothing(table, whole):
    assert table(function, DOMAIN, THRESHOLDS, jobs=5).extension == whole


@pytest.mark.parametrize("damage", ["none", "cut short", "flipped bit"])
def test_an_interrupted_build_resumes_to_the_same_table(table, whole, tmp_path, damage):
    file, total, first, second = tmp_path / "samples", whole.summary["samples"], [], []
    with pytest.raises(KeyboardInterrupt):
        sampler = counting(table, first, total // 2)
        table(function, DOMAIN, THRESHOLDS, sampler=sampler, checkpoint=file)
    data = bytearray(file.read_bytes())
    data[len(data) // 2] ^= damage == "flipped bit"
    file.write_bytes(data[:-5] if damage == "cut short" else data)

    resumed = table(function, DOMAIN, THRESHOLDS, sampler=counting(table, second), checkpoint=file)
    assert resumed.extension == whole
    assert 0 < sum(second) < 0.75 * total

    again = table(function, DOMAIN, THRESHOLDS, sampler=counting(table, [], -1), checkpoint=file)
    assert again.extension == whole


def test_a_checkpoint_that_cannot_be_written_is_a_message(table, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(TayintError, match="cannot keep the table's samples"):
        table(function, DOMAIN, checkpoint=tmp_path / "file" / "samples")


def test_progress_shows_the_share_done_and_the_time_left(table, monkeypatch):
    monkeypatch.setattr(status, "INTERVAL", 0)
    lines = []
    table(function, DOMAIN, THRESHOLDS, progress=lines.append)
    shares = [float(line.split()[1].rstrip("%")) for line in lines]
    assert shares == sorted(shares) and shares[0] == 0 < shares[-1]
    assert lines[-1].endswith(" s left")
