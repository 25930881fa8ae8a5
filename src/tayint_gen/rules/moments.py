"""Exact moments of t^(a + b eps), which take the place of subtraction terms."""

from fractions import Fraction

from tayint_gen.spec.records import Exponent

Row = tuple[Fraction, ...]


def is_polynomial(power: Exponent) -> bool:
    """Say whether t^power needs no special weights."""
    return power.slope == 0 and power.constant >= 0 and power.constant.denominator == 1


def is_anchored(power: Exponent) -> bool:
    """Say whether the rule for t^power has a node at t = 0."""
    return power.constant <= -1


def _times(row: Row, constant: Fraction, slope: Fraction) -> Row:
    return tuple(
        constant * c + slope * lower for c, lower in zip(row, (Fraction(0), *row), strict=False)
    )


def _over(row: Row, constant: Fraction, slope: Fraction) -> Row:
    """Divide by constant + slope eps. A pure eps shifts the row, whose first entry is then 0."""
    if constant == 0:
        return (*(c / slope for c in row[1:]), Fraction(0))
    quotient = [Fraction(0)]
    for c in row:
        quotient.append((c - slope * quotient[-1]) / constant)
    return tuple(quotient[1:])


def moment_table(power: Exponent, degrees: int, depth: int) -> tuple[Row, ...]:
    """Return the rows of `tay_axis.moments`, each times eps if there is a pole.

    The integral of t^s P_k(2t - 1) is s (s - 1) ... (s - k + 1) / ((s + 1) ... (s + k + 1)).
    """
    one = tuple(Fraction(r == power.has_pole) for r in range(depth + 1))
    s = power.constant + is_anchored(power)
    rows = [_over(one, power.constant + 1, power.slope), _over(one, s + 1, power.slope)]
    for k in range(1, degrees):
        rows.append(_over(_times(rows[-1], s - k + 1, power.slope), s + k + 1, power.slope))
    return tuple(row[:depth] for row in rows)
