"""Decide one box: scout its edges, fit a grid, and verify the fit at fresh points.

Each step is a generator that yields the samples it needs and is sent their values, so that many
boxes share one batch, wherever it runs.
"""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from tayint_gen.tables import chebyshev
from tayint_gen.tables.records import Array, Box, Gap, Outcome, Patch, Samples

T = TypeVar("T")
Request = tuple[Array, Array]  # points of the region's cube, and the tolerance of each
Step = Generator[Request, Samples, T]

ORDER_FLOOR = 0.01  # TAY_ORDER_FLOOR
# How a patch spends its tolerance.
FIRST_TRY = 1 / 16  # what a sample is first asked for
SAMPLE = 1 / 5  # what a sample may be off by, against the smallest value on the box
USELESS = 1 / 2  # a sample that stays beyond this cannot be used
TAIL = 1 / 10  # the coefficients that the grid leaves out
TRIM = 1 / 5  # the coefficients that are dropped to make the look-up fast
SAFETY = 3  # the error exceeds the largest difference at the fresh points by this factor

ZERO_BAND = 1e-3  # values this far below the typical one are left to direct evaluation
MAX_DECLINED = 2e-3
MAX_STRIKES = 8
SCOUT_LINE = 0.94
EDGE = 2e-6
PROBES = 20_000
FINEST = 2.0**-46


@dataclass(frozen=True)
class _Seen:
    """Samples at points of [-1, 1]^d, and the tolerance that each was asked for."""

    points: Array
    rtols: Array
    values: Array
    errors: Array

    def __add__(self, other: "_Seen") -> "_Seen":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return _Seen(*map(np.concatenate, pairs))

    def row(self, index: int) -> "_Seen":
        return _Seen(*(array[[index]] for array in vars(self).values()))


def scales(values: Array) -> Array:
    """Give the size that a relative tolerance refers to, for each point and order."""
    sizes = np.abs(values)
    return np.maximum(np.maximum(sizes, ORDER_FLOOR * sizes.max(axis=1, keepdims=True)), 1e-290)


class Fit:
    """`roots` says for each axis of the box's region whether it starts at a threshold."""

    def __init__(self, box: Box, roots: Sequence[bool], accuracy: float) -> None:
        self.box, self.accuracy, self.dim = box, accuracy, len(roots)
        self.at_threshold = [root and low == 0 for root, low in zip(roots, box.low, strict=True)]
        self.length = min(24, max(8, round(4 - 2 * math.log10(accuracy))))

    def run(self) -> Step[Outcome]:
        scouts = yield from self._sample(self._scout_points(), FIRST_TRY * self.accuracy)
        if (bad := self._useless(scouts, self.accuracy * scales(scouts.values))).any():
            return self._avoid(scouts.points, bad)
        target = self._target(self._lines(scouts), 64)
        # Do not pay for better samples on a box that fails even at their present error.
        if split := self._unresolved(scouts, np.maximum(target, scouts.errors.max(0) / SAMPLE)):
            return split
        scouts = yield from self._tighten(scouts, SAMPLE * target)
        if (bad := self._useless(scouts, target)).any():
            return self._avoid(scouts.points, bad)
        return self._unresolved(scouts, target) or (yield from self._fit(scouts, target))

    def _fit(self, scouts: _Seen, target: Array) -> Step[Outcome]:
        """Fit a grid, with more nodes or on two boxes if the fresh points ask for it."""
        counts = [self.length] * self.dim
        if self.dim > 1:
            counts = [self._count(spectrum) for spectrum in self._spectra(scouts, target)]
        while True:
            verdict = yield from self._verify(scouts, counts, target)
            if not isinstance(verdict, _Seen):
                return verdict
            axis, needed = yield from self._blame(verdict, counts, target)
            if not self.dim or not counts[axis] < needed <= self.length:
                place = verdict.points[0, axis] if self.dim else 0
                return self._split(axis, np.sign(place) * (abs(place) > SCOUT_LINE))
            counts[axis] = needed

    def _verify(self, scouts: _Seen, counts: list[int], target: Array) -> Step[Outcome | _Seen]:
        """Fit one grid. If it misses the fresh points, give the one that it misses most."""
        rtol = float(np.median(scouts.rtols))
        grid, checks = scouts, (yield from self._sample(self._check_points(counts), rtol))
        if self.dim > 1:
            grid = yield from self._sample(chebyshev.grid([*map(chebyshev.nodes, counts)]), rtol)
            checks += scouts
        if np.isfinite(grid.values).all():
            target = self._target([chebyshev.interpolate(grid.values, counts)], PROBES)
        for allowed in (SAMPLE, SAMPLE / 8):
            grid = yield from self._tighten(grid, allowed * target)
            checks = yield from self._tighten(checks, allowed * target)
            seen = grid + checks
            if (bad := self._useless(seen, target)).any():
                return self._avoid(seen.points, bad)
            series = chebyshev.interpolate(grid.values, counts)
            differences = np.abs(chebyshev.at_points(series, checks.points) - checks.values)
            noise = seen.errors.max(0)
            errors = SAFETY * differences.max(0) + noise + FINEST * np.abs(grid.values).max(0)
            if (errors <= target).all():
                return self._accept(series, errors, target, checks, differences)
            # Better samples help only if their errors can explain the differences.
            if (differences.max(0) > 2 * noise)[errors > target].any():
                break
        return checks.row(int((differences / target).max(1).argmax()))

    def _blame(self, missed: _Seen, counts: list[int], target: Array) -> Step[tuple[int, int]]:
        """Run a line along each axis through a missed point. Give the worst, and its nodes."""
        if self.dim <= 1:
            return 0, 0
        points = np.tile(missed.points, (self.dim, self.length, 1))
        for axis in range(self.dim):
            points[axis, :, axis] = chebyshev.nodes(self.length)
        lines = yield from self._sample(points.reshape(-1, self.dim), missed.rtols[0])
        series = np.array(self._lines(lines)) / target
        # How far each line's partial sums are from the missed value, by axis and count - 1.
        basis = np.cos(np.arccos(missed.points[0])[:, None] * np.arange(self.length))
        misses = np.abs(np.cumsum(basis[..., None] * series, 1) - missed.values / target).max(2)
        axis = int(np.argmax([misses[k, n - 1] for k, n in enumerate(counts)]))
        if not misses[axis, -1] < TAIL:
            return axis, 0
        (short,) = np.nonzero(misses[axis] > TAIL / self.dim)
        return axis, max(counts[axis], int(short.max(initial=0))) + 2

    def _accept(
        self, series: Array, errors: Array, target: Array, checks: _Seen, differences: Array
    ) -> Outcome:
        spare = np.minimum(TRIM * target, target - errors) * (errors > 0)  # zero stays exact
        errors = errors + spare
        relative = (errors / scales(self._probe(series, PROBES))).max(1)
        served = relative <= self.accuracy
        # Splitting narrows the band around a zero, but a curve of zeros needs ever more boxes.
        if (declined := 1 - served.mean()) > (MAX_DECLINED if self.dim > 1 else 0):
            sizes = np.abs(series)
            slopes = [np.moveaxis(sizes, k, 0)[1:].sum() for k in range(self.dim)]
            return self._split(int(np.argmax(slopes)) if slopes else 0, 0)
        difference = float((differences / scales(checks.values)).max())
        bound = float(relative[served].max())
        return Patch(series, errors, spare, declined, bound, difference, len(differences))

    # Samples

    def _sample(self, points: Array, rtol: float | Array) -> Step[_Seen]:
        # Powers of two let many points share one call.
        rtols = 2.0 ** np.floor(np.log2(np.maximum(np.broadcast_to(rtol, len(points)), FINEST)))
        samples = yield self.box.points(points), rtols
        return _Seen(points, rtols, samples.values, samples.errors)

    def _tighten(self, seen: _Seen, allowed: Array) -> Step[_Seen]:
        """Sample again where the error is too large, unless that was already the work limit."""
        sizes = scales(seen.values)
        met = (seen.errors <= 1.001 * seen.rtols[:, None] * sizes).all(1)
        (again,) = np.nonzero(met & (seen.errors > allowed).any(1))
        if not len(again):
            return seen
        new = yield from self._sample(seen.points[again], (allowed / sizes[again]).min(1))
        better = (new.errors / allowed).max(1) < (seen.errors[again] / allowed).max(1)
        rtols, values, errors = seen.rtols.copy(), seen.values.copy(), seen.errors.copy()
        rtols[again] = new.rtols
        values[again[better]], errors[again[better]] = new.values[better], new.errors[better]
        return _Seen(seen.points, rtols, values, errors)

    def _useless(self, seen: _Seen, target: Array) -> Array:
        return np.asarray(~(np.isfinite(seen.values) & (seen.errors <= USELESS * target)).all(1))

    def _scout_points(self) -> Array:
        """Run a line close to every edge of the box, where a singularity outside it is nearest."""
        sides = [(-SCOUT_LINE, SCOUT_LINE)] * (self.dim - 1)
        lines = chebyshev.grid([*sides, chebyshev.nodes(self.length)])
        rolled = [np.roll(lines, axis + 1, axis=1) for axis in range(self.dim)]
        return np.concatenate(rolled) if rolled else np.empty((1, 0))

    def _check_points(self, counts: Sequence[int]) -> Array:
        """Take the corners, and each gap between two nodes, where interpolation is at its worst."""
        ends = [
            (-math.cos(math.pi / (4 * n)) if near else EDGE - 1, 1 - EDGE)
            for n, near in zip(counts, self.at_threshold, strict=True)
        ]
        gaps = [-np.cos(np.pi * np.arange(1, n) / n) for n in counts]
        total, random = sum(map(len, gaps)), np.random.default_rng(counts)
        inner = [random.permutation(np.resize(axis, total)) for axis in gaps]
        return np.concatenate([chebyshev.grid(ends), np.reshape(inner, (self.dim, total)).T])

    # What the samples say

    def _lines(self, scouts: _Seen) -> list[Array]:
        if not self.dim:
            return [scouts.values[0]]
        lines = scouts.values.reshape(-1, self.length, scouts.values.shape[-1])
        return [chebyshev.interpolate(line, [self.length]) for line in lines]

    def _probe(self, series: Array, points: int) -> Array:
        count = round(points ** (1 / max(1, series.ndim - 1)))
        return chebyshev.on_grid(series, np.linspace(-1, 1, count))

    def _target(self, pieces: Sequence[Array], points: int) -> Array:
        """Give the absolute error in each order that meets the tolerance all over the box."""
        sizes = scales(np.concatenate([self._probe(series, points) for series in pieces]))
        return 0.98 * self.accuracy * np.maximum(sizes.min(0), ZERO_BAND * np.median(sizes, 0))

    def _spectra(self, scouts: _Seen, target: Array) -> Array:
        """Give the lines' coefficients in units of the target, by axis, line, degree and order."""
        return np.reshape(self._lines(scouts) / target, (self.dim, -1, self.length, len(target)))

    def _count(self, spectrum: Array) -> int:
        """Count the nodes that an axis needs."""
        (large,) = np.nonzero(np.abs(spectrum).max(axis=(0, 2)) > TAIL / math.sqrt(self.dim))
        return max(2, int(large.max(initial=0)) + 1)

    def _unresolved(self, scouts: _Seen, target: Array) -> Outcome | None:
        if not self.dim:
            return None
        spectra = self._spectra(scouts, target)
        failed = [k for k, spectrum in enumerate(spectra) if self._count(spectrum) == self.length]
        if not failed:
            return None
        axis = max(failed, key=lambda k: np.abs(spectra[k][:, -3:]).max())
        # The terms of a series add up at the end that is nearest to its singularity.
        tail = spectra[axis][:, -4:]
        low, high = (np.abs(np.einsum("j,ljk", [1, s, 1, s], tail)).max() for s in (-1, 1))
        return self._split(axis, int(high > 2 * low) - int(low > 2 * high))

    # Cuts

    def _avoid(self, points: Array, bad: Array) -> Outcome:
        """Cut off the samples that failed, and give up if that does not help."""
        strikes = self.box.strikes + (3 if bad.mean() > 0.5 else 1)
        if strikes > MAX_STRIKES or not self.dim:
            return Gap("direct evaluation is singular or not accurate enough")
        centre = points[bad].mean(0)
        # Among equal axes, the longest one takes its turn.
        axis = int(np.argmax(abs(centre) + 0.01 * np.subtract(self.box.high, self.box.low)))
        return self._split(axis, np.sign(centre[axis]) * (abs(centre[axis]) > 0.7), strikes)

    def _split(self, axis: int, side: float, strikes: int | None = None) -> Outcome:
        """Cut in the middle, or at a quarter from the low (-1) or high (1) side."""
        if not self.dim:
            return Gap("the value could not be verified")
        box = self.box if strikes is None else replace(self.box, strikes=strikes)
        low, high = box.low[axis], box.high[axis]
        return box.split(axis, low + (high - low) * (2 + float(side)) / 4)
