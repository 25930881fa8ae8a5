"""Expand a prefactor in eps, by series arithmetic over its expression tree."""

from collections import defaultdict
from functools import lru_cache, reduce
from operator import mul

import symengine as se
from symengine import Expr

from tayint_gen.integral import numeric
from tayint_gen.integral.laurent import ONE, ZERO, Coefficient, Laurent, TooShort, add
from tayint_gen.integral.numeric import NotFinite, mp
from tayint_gen.integral.records import Series
from tayint_gen.spec.records import EPS
from tayint_gen.text import shortened

# A denominator that cancels to this many orders is taken to be zero.
_MAX_CANCELLED = 32

# The work grows with the cube of a series' length.
MAX_SERIES_ORDERS = 64

# Each function as sin^a cos^b. SymEngine turns tan(pi/2 + x) into a cotangent.
_TRIGONOMETRIC = {"sin": (1, 0), "cos": (0, 1), "tan": (1, -1), "cot": (-1, 1)}


class NoSeries(ValueError):
    """An expression has no Laurent series that can be computed. The message has the remedy."""


def expand_in_eps(expr: Expr, max_order: int) -> Series:
    """Expand through eps^max_order. The first coefficient is nonzero, and there may be none.

    Raises `NotFinite` for an expression that is infinite, and `NoSeries` for one such as log(eps).
    """
    length, failures = max(max_order, 0) + 2, 0
    while True:
        try:
            series = _expand(expr, length)
        except TooShort:
            if failures >= _MAX_CANCELLED:
                raise NotFinite from None
            step = max(failures, 2)
            length, failures = length + step, failures + step
            continue
        if max_order - series.start >= MAX_SERIES_ORDERS:
            raise NoSeries(
                f"the expansion from eps^{series.start} has more than {MAX_SERIES_ORDERS} orders. "
                "Take the overall power of eps out"
            )
        if series.end > max_order:
            orders = range(series.start, max_order + 1)
            return Series(min(series.start, max_order + 1), tuple(series[n].expr for n in orders))
        length += max_order + 1 - series.end


@lru_cache(maxsize=1024)
def _expand(expr: Expr, length: int) -> Laurent:
    """Expand with `length` terms in each leaf. Cancellations leave fewer."""
    if expr == EPS:
        return Laurent(1, (ONE, *[ZERO] * (length - 1)))
    if EPS not in expr.free_symbols:
        return Laurent.constant(Coefficient.of(expr), length)
    if expr.is_Add:
        return _sum(expr, length)
    if expr.is_Mul:
        return reduce(mul, (_expand(factor, length) for factor in expr.args))
    if expr.is_Pow:
        return _power(expr, length)
    return _function(expr, length)


def _sum(expr: Expr, length: int) -> Laurent:
    # A large polynomial has few distinct factors with eps, so the rest is summed first.
    groups = defaultdict(list)
    for term in expr.args:
        free: list[Expr] = []
        bound: list[Expr] = []
        for factor in term.args if term.is_Mul else (term,):
            (bound if EPS in factor.free_symbols else free).append(factor)
        groups[se.Mul(*bound)].append(se.Mul(*free))
    return add(
        [_expand(key, length).times(Coefficient.of(se.Add(*free))) for key, free in groups.items()]
    )


def _power(expr: Expr, length: int) -> Laurent:
    base, exponent = expr.args
    if base == se.E:
        return _regular(_expand(exponent, length), expr).exp()
    series = _expand(base, length)
    if exponent.is_Integer:
        return series.power(exponent)
    if exponent.is_Rational:
        # sqrt(eps^2) is eps for eps > 0.
        if series.leading and not (exponent * series.start).is_Integer:
            raise _refusal(f"{shortened(expr)} has a branch point at eps = 0")
        return series.power(exponent)
    return _regular(_log(series, expr) * _expand(exponent, length), expr).exp()


def _function(expr: Expr, length: int) -> Laurent:
    name, (*indices, argument) = type(expr).__name__, expr.args
    if name == "zeta" and argument == 1:  # SymEngine holds zeta(z) as Hurwitz's zeta(z, 1)
        argument = indices.pop()
    if not all(index.is_Integer and index >= 0 for index in indices):
        raise _refusal(f"the first argument of {shortened(expr)} must be a whole number")
    series = _expand(argument, length)
    if name == "log":
        return _log(series, expr)
    series = _regular(series, expr)
    if name in _TRIGONOMETRIC:
        return _trigonometric(name, series)
    if not series[0].expr.is_Number:
        raise _refusal(f"the argument of {shortened(expr)} must be a number at eps = 0")
    if name == "gamma":
        return _gamma(series)
    if name == "polygamma":
        return _polygamma(int(indices[0]), series)
    if name == "zeta":
        return _zeta(series)
    raise _refusal(f"{name} cannot be expanded in eps")


def _regular(series: Laurent, expr: Expr) -> Laurent:
    if series.start < 0 and series.leading:
        raise _refusal(f"{shortened(expr)} has an essential singularity at eps = 0")
    if series.start >= MAX_SERIES_ORDERS:
        raise _refusal(f"the argument of {shortened(expr)} starts past eps^{MAX_SERIES_ORDERS - 1}")
    return series


def _log(series: Laurent, expr: Expr) -> Laurent:
    if series.leading and series.start != 0:
        raise _refusal(f"{shortened(expr)} has a branch point at eps = 0")
    return series.log()


def _trigonometric(name: str, z: Laurent) -> Laurent:
    sine, cosine = z[0].apply(se.sin, numeric.sin), z[0].apply(se.cos, numeric.cos)
    derivatives = [sine, cosine, sine.scaled(se.Integer(-1)), cosine.scaled(se.Integer(-1))]
    factors = []
    for first, power in enumerate(_TRIGONOMETRIC[name]):
        if power:
            taylor = [
                derivatives[(first + k) % 4].scaled(1 / se.gamma(k + 1)) for k in range(z.end)
            ]
            factors.append(z.compose(taylor).power(se.Integer(power)))
    return reduce(mul, factors)


def _off_pole(z: Laurent) -> tuple[numeric.Number, list[Laurent]]:
    """Return z + n at eps = 0, and z, ..., z + n - 1, for the least n that leaves Gamma's poles."""
    at = numeric.tidy(z[0].probes[0])
    nearest = int(mp.nint(at.real))
    if nearest > 0 or numeric.total([at, mp.mpf(-nearest)]):
        return at, []
    return mp.one, [z.plus(Coefficient.of(k)) for k in range(1 - nearest)]


def _gamma(z: Laurent) -> Laurent:
    at, steps = _off_pole(z)
    logarithm = [ZERO, *(_log_gamma_coefficient(at, k) for k in range(1, z.end))]
    shifted = z.compose(logarithm).exp().times(Coefficient.number(mp.gamma(at)))
    return reduce(mul, (step.power(se.Integer(-1)) for step in steps), shifted)


def _polygamma(n: int, z: Laurent) -> Laurent:
    at, steps = _off_pole(z)
    taylor = [Coefficient.number(mp.psi(n + k, at) / mp.factorial(k)) for k in range(z.end)]
    residue = Coefficient.of((-1) ** (n + 1) * se.gamma(n + 1))
    return add([z.compose(taylor), *(s.power(se.Integer(-n - 1)).times(residue) for s in steps)])


def _zeta(z: Laurent) -> Laurent:
    at = numeric.tidy(z[0].probes[0])
    if at == 1:
        derivatives = [(-1) ** k * mp.stieltjes(k) for k in range(z.end)]
        pole = [z.plus(Coefficient.of(-1)).power(se.Integer(-1))]
    else:
        derivatives, pole = [mp.zeta(at, 1, k) for k in range(z.end)], []
    taylor = [Coefficient.number(d / mp.factorial(k)) for k, d in enumerate(derivatives)]
    return add([z.compose(taylor), *pole])


@lru_cache(maxsize=1024)
def _log_gamma_coefficient(at: numeric.Number, k: int) -> Coefficient:
    """The coefficient of h^k in log Gamma(at + h)."""
    if at in range(1, 100):  # mpmath's zeta at integers is far quicker than its polygamma
        head = mp.fsum(mp.mpf(n) ** -k for n in range(1, int(at)))
        return Coefficient.number((-1) ** k * ((mp.euler if k == 1 else mp.zeta(k)) - head) / k)
    return Coefficient.number(mp.psi(k - 1, at) / mp.factorial(k))


def _refusal(cause: str) -> NoSeries:
    return NoSeries(f"{cause}. Write a factor that has a Laurent series in eps")
