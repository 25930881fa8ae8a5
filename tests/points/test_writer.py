import csv
import io

import numpy as np
import pytest

from tayint_gen.points import CsvWriter, read_points


def evaluated(path, text, encoding="utf-8"):
    """Write each point of a real s and a complex m, with s + 0.1i at order -1 as its result."""
    path.write_text(text, "utf-8")
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    with read_points(path, ["s", "m"], ["m"]) as points:
        writer = CsvWriter(stream, points, [-1])
        for chunk in points.chunks(1):
            writer.write(chunk, chunk.params[:, :1] + 0.1j, np.array([[1e-7]]), ["ok"])
    return stream.buffer.getvalue().decode(encoding)


def test_columns_and_digits(tmp_path):
    assert evaluated(tmp_path / "a.csv", "id;M;s\na;2-1j;1/3\nb;0,5;4\n").splitlines() == [
        "s,m_re,m_im,status,re_eps-1,im_eps-1,error_eps-1,id",
        "0.3333333333333333,2.0,-1.0,ok,0.3333333333333333,0.1,1e-07,a",
        "4.0,0.5,0.0,ok,4.0,0.1,1e-07,b",
    ]


def test_text_that_the_locale_lacks(tmp_path):
    assert evaluated(tmp_path / "a.csv", "s,m,by\n1,2,Zoë", "ascii").endswith(",Zo\\xeb\n")


def test_results_read_back_as_points(tmp_path):
    first = evaluated(tmp_path / "a.csv", "s,m\n0.1,2-1j\n")
    (row,) = csv.DictReader(io.StringIO(evaluated(tmp_path / "b.csv", first)))
    assert (row["s"], row["m_im"], row["status"], row["status_2"]) == ("0.1", "-1.0", "ok", "ok")


@pytest.mark.parametrize(
    ("cell", "written"),
    [
        ("=1+1", "'=1+1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("-A1", "'-A1"),
        ("+A1", "'+A1"),
        ("-1.5e3", "-1.5e3"),
        ("\x1b[31mred", "\\x1b[31mred"),
        ('a, "b" ü', 'a, "b" ü'),
    ],
)
def test_other_columns_stay_text(tmp_path, cell, written):
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([["s", "m", cell], [1, 2, cell]])
    header, row = csv.reader(io.StringIO(evaluated(tmp_path / "a.csv", stream.getvalue())))
    assert (header[-1], row[-1], len(row)) == (written, written, 8)
