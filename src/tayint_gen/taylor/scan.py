"""The mean absolute derivative (MAD) of a sector's integrand along a contour."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tayint_gen.taylor import closed_form
from tayint_gen.taylor.closed_form import Operation
from tayint_gen.taylor.integrands import NUMERATOR, F, Sampled, U
from tayint_gen.taylor.records import Arcs, Numbers, Reals, along

_MAX_NODES = 256  # of a larger grid, this many nodes are scanned
_STEP = 0.25  # of the grid's spacing, for a derivative
_PROBE_EPS = 0.5


@dataclass(frozen=True)
class Surface:
    """A product contour, with the axis that is integrated exactly, if any."""

    arcs: Arcs
    exact: int | None = None


class Scan:
    """A grid on the unit cube, whose nodes lie half a spacing from its faces."""

    def __init__(self, sampled: Sampled, spacing: float) -> None:
        self._sampled, dim = sampled, sampled.form.dim
        self._count = count = round(1 / spacing)
        self._corners = np.array(list(itertools.product((0, count - 1), repeat=dim)))
        if count**dim <= _MAX_NODES:
            self._grid = np.array(list(itertools.product(range(count), repeat=dim)))
        else:
            column = np.tile(np.arange(count), -(-_MAX_NODES // count))
            generator = np.random.default_rng(0)
            self._grid = np.column_stack([generator.permutation(column) for _ in range(dim)])

    def corners(self, surface: Surface) -> float:
        return float(self._derivatives(surface, self._corners).mean())

    def bulk(self, surface: Surface) -> float:
        """Leave out the corners, whose large changes would mask the rest."""
        inner = self._grid[(self._grid % (self._count - 1)).any(axis=1)]
        return float(self._derivatives(surface, inner if len(inner) else self._grid).mean())

    def profiles(self, surface: Surface) -> list[Reals]:
        """Give, for each axis, the MAD at each of its grid values."""
        derivatives = self._derivatives(surface, self._grid)
        return [
            np.bincount(column, values, self._count) / np.bincount(column)
            for column, values in zip(self._grid.T, derivatives, strict=True)
        ]

    def _derivatives(self, surface: Surface, nodes: NDArray[np.int_]) -> Reals:
        """Give [axis, node], averaged over the samples, and 0 on an exact axis."""
        dim = self._sampled.form.dim
        shifts = _STEP * np.eye(dim + 1, dim, -1)[:, None]
        y = (nodes + 0.5 + shifts).reshape(-1, dim) / self._count
        with np.errstate(all="ignore"):
            values = self._values(surface, y).reshape(len(self._sampled), dim + 1, -1)
            changes = abs(values[:, 1:] - values[:, :1]) * self._count / _STEP
        weights = self._sampled.weights.max(axis=1)
        return np.nan_to_num(np.tensordot(weights, changes, 1), nan=1e300) / len(weights)

    def _values(self, surface: Surface, y: Reals) -> Numbers:
        """Give the integrand at [sample, node], but for the powers of y that the moments hold."""
        form, g = self._sampled.form, np.array(surface.arcs)
        z, denominators = along(g, y), 1 + (g - 1) * y
        powers = np.array([float(power.constant) for power in form.powers])
        factors = (g / denominators) ** (powers + 1) / denominators
        if surface.exact is None:
            return factors.prod(axis=1) * self._integrand(z)
        factors[:, surface.exact] = z[:, surface.exact] = 1
        return factors.prod(axis=1) * self._integrated(z, surface.exact, g[surface.exact])

    def _polynomial(
        self, index: int, z: Numbers, keep: Callable[[NDArray[np.int_]], bool] = lambda _: True
    ) -> Numbers:
        form = self._sampled.form
        monomials = np.array(form.polynomials[index], int).reshape(-1, form.dim)
        kept = [keep(monomial) for monomial in monomials]
        table = z.T[:, None] ** np.arange(monomials.max(initial=0) + 1)[:, None]
        products = table[np.arange(form.dim), monomials[kept]].prod(axis=1)
        return np.asarray(self._sampled.coefficients[:, form.terms(index)][:, kept] @ products)

    def _integrand(self, z: Numbers) -> Numbers:
        form = self._sampled.form
        eps = 0 if form.is_singular else _PROBE_EPS / float(form.f_power.slope or 1)
        a, b = (float(p.constant) + eps * float(p.slope) for p in (form.u_power, form.f_power))
        # The factor i turns the cut of F's power to the positive imaginary axis.
        values = self._polynomial(U, z) ** a * (1j * self._polynomial(F, z)) ** b
        if form.numerators:
            values *= sum(self._polynomial(NUMERATOR + r, z) for r in range(form.numerators))
        return np.asarray(values)

    def _integrated(self, z: Numbers, axis: int, g: complex) -> Numbers:
        steps = closed_form.integrate(self._sampled.form, axis)
        assert steps is not None
        algebra: dict[Operation, Callable[..., Numbers]] = {
            Operation.LOAD: lambda index, k: self._polynomial(index, z, lambda m: m[axis] == k),
            Operation.NUMBER: lambda a, b: np.full((len(self._sampled), 1), a / b, complex),
            Operation.ADD: np.add,
            Operation.SUBTRACT: np.subtract,
            Operation.MULTIPLY: np.multiply,
            Operation.DIVIDE: np.divide,
            Operation.SQRT: lambda a, near: near * np.sqrt(a / near**2),
            Operation.LOG: lambda end, start: np.log(g * end / start) - np.log(g),
        }
        return closed_form.run(steps, algebra)
