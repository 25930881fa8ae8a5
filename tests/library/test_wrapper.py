import threading
from fractions import Fraction

import numpy as np
import pytest
import toy_library

from tayint_gen import InputError
from tayint_gen.library import Library


def test_a_result_is_indexed_by_the_power_of_eps(toy):
    r = toy(x=3, y=Fraction(1, 2), z=1 - 2j, rtol=1e-3)
    assert (r[-1], r[0], r[1]) == (6, 3 + 0.5j, 1 - 2j)
    assert (r.error[0], r.status, r.ok, r.reason) == (1e-3, "ok", True, "")
    assert r[-2] == 0
    with pytest.raises(IndexError, match="requested_order"):
        r[2]


def test_a_failed_point_has_a_reason_and_no_order_with_a_value(toy):
    r = toy(x=-1, y=0, z=0)
    assert (r.status, r.reason) == ("singular", "x is negative")
    assert np.isnan([r[-2], *r]).all()


def test_arrays_broadcast_across_many_chunks(toy):
    x, y = np.arange(300.0)[::-1, None], np.arange(211)
    r = toy(x=x, y=y, z=1j * y)
    np.testing.assert_array_equal(r[0], x + 1j * y)
    np.testing.assert_array_equal(r[1], 0 * x + 1j * y)
    assert r.error[0].shape == r.status.shape == (300, 211)
    assert r.ok.all()


def test_each_point_keeps_its_status(toy):
    assert list(toy(x=[1, -1, np.nan], y=0, z=0).status) == ["ok", "singular", "bad_input"]
    assert toy(x=[], y=0, z=0)[0].shape == (0,)


def test_rows_in_c_layout(toy):
    rows = np.asfortranarray([[1, 2, 3, 4], [-1, 0, 0, 0]])
    values, errors, codes = toy.evaluate(rows, max_work=5, kernel="avx2", direct=True)
    assert (list(values[0]), errors[0, 2], list(codes)) == ([2, 1 + 2j, 3 + 4j], 125, [0, 2])
    with pytest.raises(InputError, match=r"shape \(n, 4\)"):
        toy.evaluate(np.zeros((4, 3)))


def test_parameters_may_be_named_like_keywords_and_options(toy):
    lib = Library.open(toy.path, toy.header, toy_library.manifest(["rtol", "self", "lambda"]))
    r = lib(rtol=3, self=4, **{"lambda": 5})
    assert (r[0], r[1], r.error[0]) == (3 + 4j, 5, 1e-6)
    r = lib({"rtol": 3, "lambda": 5}, self=4, rtol=0.25)
    assert (r[0], r.error[0]) == (3 + 4j, 0.25)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"X": 1}, "Did you mean x"),
        ({"x": 1j}, "complex_parameters"),
        ({"x": "1"}, "must be a number"),
        ({"x": None}, "must be a number"),
        ({"x": [1, 2], "y": [1, 2, 3]}, "do not broadcast"),
        ({"rtol": 0}, "positive"),
        ({"rtol": float("nan")}, "positive"),
        ({"max_work": 1e30}, "whole number"),
        ({"threads": 1.5}, "whole number"),
        ({"kernel": "sse"}, "generic"),
    ],
)
def test_wrong_calls_are_explained(toy, change, message):
    with pytest.raises(InputError, match=message):
        toy(**{"x": 1, "y": 1, "z": 1, **change})


def test_missing_parameters_are_listed(toy):
    with pytest.raises(InputError, match="No value for y, z"):
        toy(x=1)


def test_report_and_trace(toy):
    report = toy.report({"x": -1, "y": 0, "z": 0})
    assert (report.status, report.route, report.kernel) == ("singular", "table", "avx2")
    assert (report.nodes, report.reason) == (7, "x is negative")
    (cell,) = toy.trace(x=1, y=2, z=3 + 4j)
    assert (cell.sector, cell.contour, cell.orders, cell.high) == (3, "product", (5,), (0.5,))
    assert cell.curves.tolist() == [[1 + 2j, 3 + 4j]]


def test_python_runs_while_a_call_does(toy):
    call = threading.Thread(target=lambda: toy(x=1, y=-1, z=0))
    call.start()
    turns = 0
    while call.is_alive():
        call.join(0.001)
        turns += 1
    assert turns > 5
