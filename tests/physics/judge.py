"""Compare a library's result with known coefficients."""

import cmath


def assert_right(result, expected, rtol=1e-6, slack=None):
    """The status is ok, the tolerance is met, and the reported error covers the true one.

    `expected` maps orders to values, and leaves out those that are zero. `slack` maps orders to
    the uncertainty of the expected value.
    """
    assert result.status == "ok", result.reason
    assert result.orders[-1] == max(expected)
    largest = max(abs(value) for value in expected.values())
    for order in range(min(result.orders[0], *expected), max(expected) + 1):
        truth = expected.get(order, 0)
        off = abs(result[order] - truth) - (slack or {}).get(order, 0) - 1e-13 * largest
        place = f"eps^{order} is {result[order]} +- {result.error[order]:.1e}, not {truth}"
        assert off <= rtol * max(abs(truth), 0.01 * largest), place
        assert off <= 3 * result.error[order], place


def assert_singular(result):
    assert result.status == "singular", result
    assert all(cmath.isnan(value) for value in result)


def assert_right_or_singular(result, expected):
    if result.status == "singular":
        assert_singular(result)
    else:
        assert_right(result, expected)


def assert_agree(result, other, factors=(1,)):
    """`result` is `other` times a power series in eps, within their errors."""

    def times(series, size):
        return {
            k: sum(size(c) * series[k - n] for n, c in enumerate(factors)) for k in other.orders
        }

    assert other.status == "ok", other.reason
    slack = {k: 3 * error for k, error in times(other.error, abs).items()}
    assert_right(result, times(other, complex), slack=slack)
