"""The integral of one sector's Taylor polynomials, cell by cell, as values of a program."""

import cmath
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import numpy as np

from tayint_gen.spec.records import Exponent
from tayint_gen.taylor import closed_form
from tayint_gen.taylor.algebraic.program import Program, Value, Variable
from tayint_gen.taylor.algebraic.series import Series, Space
from tayint_gen.taylor.closed_form import Operation
from tayint_gen.taylor.integrands import NUMERATOR, F, Form, U
from tayint_gen.taylor.moments import moments
from tayint_gen.taylor.records import Axis, Numbers, Scheme


@dataclass(frozen=True, eq=False)
class _Interval:
    """One partition of one axis, in which z = (a + b x) / (1 + c x).

    `weights[order in eps, k]` integrates x^k, times all that depends on this axis alone.
    """

    a: complex
    b: complex
    c: complex
    weights: Numbers

    def lift(self, power: int, degree: int) -> Numbers:
        """Give z^power (1 + c x)^degree, which is a polynomial in x."""
        product = np.ones(1, np.complex128)
        for n in range(degree):
            product = np.convolve(product, (self.a, self.b) if n < power else (1, self.c))
        return product


def integrate(
    program: Program, form: Form, coefficients: Sequence[Value], scheme: Scheme
) -> list[Value]:
    """Give the orders in eps that a scheme delivers."""
    depth = form.depth if scheme.exact is None else 1
    space = Space(program, [scheme.axes[j].order for j in scheme.expanded])
    axes = [_intervals(form, j, scheme.axes[j], depth) for j in scheme.expanded]
    cells = (_Cell(space, form, coefficients, scheme, own) for own in itertools.product(*axes))
    sums = [cell.expanded() if scheme.exact is None else [cell.closed()] for cell in cells]
    return [program.sum((value,) for value in order) for order in zip(*sums, strict=True)]


def count_terms(form: Form, scheme: Scheme) -> int:
    """Estimate the number of products that `integrate` writes."""
    orders = {j: scheme.axes[j].order for j in scheme.expanded}

    def pairs(index: int | None) -> int:
        """Count the products in a series times one polynomial, or times another series."""
        return math.prod(
            sum(1 + (m if index is None else min(m, form.degree(index, j))) for m in range(p + 1))
            for j, p in orders.items()
        )

    size = math.prod(order + 1 for order in orders.values())
    lifts = sum(
        len(monomials) * math.prod(min(p, form.degree(index, j)) + 1 for j, p in orders.items())
        for index, monomials in enumerate(form.polynomials[F:], F)
    )
    if scheme.exact is not None:
        steps = closed_form.integrate(form, scheme.exact) or ()
        products = sum(step.operation >= Operation.MULTIPLY for step in steps)
        return scheme.cells * (lifts + (products * pairs(None) + len(steps) * size) // 2)
    each = (2 * form.depth - 1) * pairs(F) + form.depth * form.numerators * pairs(NUMERATOR)
    return scheme.cells * (lifts + each + form.depth * (form.depth + 1) * size)


def times_in_eps(program: Program, a: Sequence[Value], b: Sequence[Value]) -> list[Value]:
    """Multiply two series in eps, to as many terms as the first has."""
    return [program.sum(zip(a[n::-1], b, strict=False)) for n in range(len(a))]


def _intervals(form: Form, j: int, axis: Axis, depth: int) -> list[_Interval]:
    """z^p dz is y^p g^(p + 1) d^(-p - 2) dy, with d = 1 + (g - 1) y. The moments hold y^p."""
    power, clearing, g = form.powers[j], form.clearing_power(j), axis.g
    length, intervals = axis.order + 1, []
    tables = moments(power, axis, depth)
    for (low, high), table in zip(itertools.pairwise(axis.breaks), tables, strict=True):
        middle, half = (high + low) / 2, (high - low) / 2
        d = 1 + (g - 1) * middle
        c, log = (g - 1) * half / d, cmath.log(g) - cmath.log(d)
        first = cmath.exp(float(power.constant + 1) * log) / d
        term = np.array(
            [first * (float(power.slope) * log) ** n / math.factorial(n) for n in range(depth)]
        )
        weights = np.zeros((length, depth), np.complex128)
        for i in range(length):
            for k in range(length - i):
                weights[k] += np.convolve(term, table[i + k])[:depth]
            binomial = [float(clearing.constant - i), float(clearing.slope)]
            term = np.convolve(term, binomial)[:depth] * c / (i + 1)
        intervals.append(_Interval(g * middle / d, g * half / d, c, weights.T))
    return intervals


class _Cell:
    def __init__(
        self,
        space: Space,
        form: Form,
        coefficients: Sequence[Value],
        scheme: Scheme,
        intervals: Sequence[_Interval],
    ) -> None:
        self.space, self.program, self.form, self.scheme = space, space.program, form, scheme
        self.coefficients, self.intervals = coefficients, intervals

    def expanded(self) -> list[Value]:
        space, form, depth = self.space, self.form, self.form.depth
        u, f = self._lift(U), self._lift(F)
        weights, series = self._weights(depth), space.power(f, form.f_power, depth)
        factors = [[self._lift(NUMERATOR + r) for r in range(form.numerators)]]
        u_series = space.power(u, form.u_power, depth)
        if any(isinstance(value, Variable) for value in u.values()):
            factors.append(u_series)
        else:
            weights = _absorb(weights, u_series)
        for factor in filter(None, factors):
            series = [
                space.multiply(*zip(series[n::-1], factor, strict=False)) for n in range(depth)
            ]
        sums = [self._contract(series[: n + 1], weights[n::-1]) for n in range(depth)]
        # The factor i turns the cut of F's logarithm to the positive imaginary axis.
        turned = self.program.call("log", self.program.product(1j, f[space.origin]))
        log_f = self.program.sum([(turned,), (-0.5j * math.pi,)])
        log_u = self.program.call("log", u[space.origin])
        for base, log, power in ((u, log_u, form.u_power), (f, log_f, form.f_power)):
            scale = self._power(base[space.origin], log, power, depth)
            sums = times_in_eps(self.program, sums, scale)
        return sums

    def closed(self) -> Value:
        space, exact = self.space, self.scheme.exact
        assert exact is not None
        algebra: dict[Operation, Callable[..., Series]] = {
            Operation.LOAD: self._lift,
            Operation.NUMBER: lambda a, b: {space.origin: Fraction(a, b)},
            Operation.ADD: space.combine,
            Operation.SUBTRACT: lambda a, b: space.combine(a, b, -1),
            Operation.MULTIPLY: lambda a, b: space.multiply((a, b)),
            Operation.DIVIDE: space.divide,
            Operation.SQRT: self._sqrt,
            Operation.LOG: lambda end, start: self._log(end, start, self.scheme.axes[exact].g),
        }
        series = closed_form.run(closed_form.integrate(self.form, exact) or (), algebra)
        return self._contract([series], self._weights(1))

    def _lift(self, index: int, exact_power: int = 0) -> Series:
        """Write a polynomial in x. Of an exact variable, take only one power."""
        form, scheme = self.form, self.scheme
        terms: dict[tuple[int, ...], list[tuple[Value, Value]]] = {}
        own = self.coefficients[form.terms(index)]
        for monomial, coefficient in zip(form.polynomials[index], own, strict=True):
            if scheme.exact is not None and monomial[scheme.exact] != exact_power:
                continue
            lines = (
                interval.lift(monomial[j], form.degree(index, j))[: scheme.axes[j].order + 1]
                for j, interval in zip(scheme.expanded, self.intervals, strict=True)
            )
            for m, factor in np.ndenumerate(reduce(np.multiply.outer, lines, np.ones(()))):
                terms.setdefault(m, []).append((complex(factor), coefficient))
        return {
            m: value for m, own_terms in terms.items() if (value := self.program.sum(own_terms))
        }

    def _weights(self, depth: int) -> Numbers:
        """Give [order in eps, power of each x]."""
        weights = np.eye(depth, dtype=np.complex128)[0]
        for interval in self.intervals:
            own = interval.weights
            weights = np.array(
                [
                    sum(np.multiply.outer(weights[e], own[n - e]) for e in range(n + 1))
                    for n in range(depth)
                ]
            )
        return weights

    def _contract(self, series: Sequence[Series], weights: Numbers) -> Value:
        pairs = zip(series, weights, strict=True)
        return self.program.sum((complex(w[m]), x) for own, w in pairs for m, x in own.items())

    def _power(self, base: Value, log: Value, power: Exponent, depth: int) -> list[Value]:
        """Expand base^power in eps. A whole power stays rational."""
        program = self.program
        if power.constant.denominator == 1:
            series = [program.power(base, int(power.constant))]
        else:
            series = [program.call("exp", program.product(power.constant, log))]
        for n in range(1, depth):
            series.append(program.product(series[-1], power.slope / n, log))
        return series

    def _sqrt(self, a: Series, near: Series) -> Series:
        program, first, guide = self.program, a[self.space.origin], near[self.space.origin]
        ratio = program.call("sqrt", program.product(first, program.power(guide, -2)))
        (rest,) = self.space.power(a, Exponent(Fraction(1, 2)), 1)
        return self.space.scale(rest, program.product(guide, ratio))

    def _log(self, end: Series, start: Series, g: complex) -> Series:
        program, space = self.program, self.space
        logs = (space.power(a, Exponent(Fraction(0), Fraction(1)), 2)[1] for a in (end, start))
        ratio = program.product(g, end[space.origin], program.power(start[space.origin], -1))
        first = program.sum([(program.call("log", ratio),), (-cmath.log(g),)])
        return {**space.combine(next(logs), next(logs), -1), space.origin: first}


def _absorb(weights: Numbers, factor: Sequence[Series]) -> Numbers:
    """Move a factor that holds no parameter from the integrand into the weights."""
    result = np.zeros_like(weights)
    for e, series in enumerate(factor):
        for m, value in series.items():
            assert not isinstance(value, Variable)
            source = weights[(slice(len(weights) - e), *(slice(k, None) for k in m))]
            result[(slice(e, None), *map(slice, source.shape[1:]))] += complex(value) * source
    return result
