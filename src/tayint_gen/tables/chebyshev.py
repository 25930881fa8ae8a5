"""Tensor Chebyshev series on [-1, 1]^d. Arrays end in one axis for the orders in eps."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from tayint_gen.tables.records import Array


def nodes(count: int) -> Array:
    """Give the zeros of T_count, rising. None lies on an end, where a threshold may be."""
    return -np.cos(np.pi * (np.arange(count) + 0.5) / count)


def grid(axes: Sequence[Sequence[float] | Array]) -> Array:
    """List the points of a tensor grid, the last axis running fastest."""
    return np.array(list(itertools.product(*axes)), float)


def interpolate(values: Array, counts: Sequence[int]) -> Array:
    """Give the coefficients from the values at `grid([nodes(n) for n in counts])`."""
    matrices = [chebvander(nodes(n), n - 1).T * (2 / n) for n in counts]
    for matrix in matrices:
        matrix[0] /= 2
    return _transform(values.reshape(*counts, -1), matrices)


def restrict(coefficients: Array, axis: int, low: float, high: float) -> Array:
    """Give the same polynomial as a series on [low, high] along one axis."""
    n = coefficients.shape[axis]
    matrix = interpolate(chebvander(low + (high - low) * (nodes(n) + 1) / 2, n - 1), [n])
    return _along(coefficients, axis, matrix)


def on_grid(coefficients: Array, axis: Array) -> Array:
    """Evaluate at `grid([axis] * d)`."""
    matrices = [chebvander(axis, n - 1) for n in coefficients.shape[:-1]]
    return _transform(coefficients, matrices).reshape(-1, coefficients.shape[-1])


def at_points(coefficients: Array, points: Array) -> Array:
    values = np.broadcast_to(coefficients, (len(points), *coefficients.shape))
    for column, n in zip(points.T, coefficients.shape, strict=False):
        values = np.einsum("pj,pj...->p...", chebvander(column, n - 1), values)
    return values


def _transform(array: Array, matrices: Sequence[Array]) -> Array:
    for axis, matrix in enumerate(matrices):
        array = _along(array, axis, matrix)
    return array


def _along(array: Array, axis: int, matrix: Array) -> Array:
    # Plain einsum sums in a fixed order. BLAS would make the bits depend on its thread count.
    return np.moveaxis(np.einsum("ij,j...->i...", matrix, np.moveaxis(array, axis, 0)), 0, axis)
