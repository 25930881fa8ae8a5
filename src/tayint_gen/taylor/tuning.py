"""Improve a scheme by its truncation error at the samples: its arcs, its cuts and its size."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tayint_gen.taylor import partitions
from tayint_gen.taylor.kernel import Kernel
from tayint_gen.taylor.options import MAX_ORDER, MAX_PARTITIONS
from tayint_gen.taylor.records import MIN_REACH, Reals, Scheme

# Work counts Taylor coefficients. It keeps plans the same from one build to the next.
MAX_CELL_SIZE = 120_000  # about 150 MB for eight cells side by side
_TRIAL_WORK = 250_000
_TUNING_WORK = 40_000_000
_CHEAP_WORK = 50_000
_GROWTH_WORK = 6_000_000  # for one sector at one point

_STEPS = (0.5, 0.25, 0.12)  # in log g
_SWEEPS = 3
_GAIN = 0.99
_MAX_ANGLE = 2.4
_MAX_GRADING = 5.0
_FEWEST_SAMPLES = 6
# The share of the samples that must meet the goal, unless all can do so cheaply. Next to a true or
# spurious threshold, no size would be enough.
_COVERAGE = 0.9
_ARC_COVERAGE = 0.75


@dataclass(frozen=True, eq=False)
class Trial:
    """A scheme with its relative `errors[sample]`, and `tails[axis][sample, partition]`."""

    scheme: Scheme
    errors: Reals
    tails: list[Reals]

    @property
    def softness(self) -> float:
        """The power of the errors that is averaged.

        One sample next to a threshold must not outweigh all the others. On arcs the worst samples
        count for more, because they warn of a zero of F nearby.
        """
        return 0.5 if self.scheme.is_bent else 0.25

    @property
    def score(self) -> float:
        return float((self.errors**self.softness).mean() ** (1 / self.softness))


def attempt(kernel: Kernel, scheme: Scheme) -> Trial:
    """Run a scheme at each sample."""
    expansion, weights = kernel.expand(scheme), kernel.sampled.weights
    errors = np.nan_to_num((expansion.errors * weights).sum(axis=1), nan=1e300, posinf=1e300)
    scale = weights.max(axis=1, keepdims=True)
    tails = [np.nan_to_num(own * scale) for own in expansion.tails]
    return Trial(scheme, errors, tails)


def work(kernel: Kernel, scheme: Scheme) -> int:
    """Count the coefficients at one point. A closed form multiplies whole series: count pairs."""
    if scheme.exact is None:
        return scheme.cells * scheme.size * kernel.form.depth
    return scheme.cells * math.prod(math.comb(scheme.axes[j].reach + 2, 2) for j in scheme.expanded)


def few_parts(dim: int) -> int:
    """Give the fewest partitions per axis that tell a good contour from a bad one."""
    return 3 if dim < 5 else 2


def tune(
    kernel: Kernel,
    scheme: Scheme,
    directions: Sequence[complex],
    in_time: Callable[[], bool] = lambda: True,
) -> Scheme:
    """Move each log g along `directions`, and the cuts, while that lowers the error.

    The search runs on a smaller copy of the scheme. The contour stays valid at all samples.
    """
    small, few = _shrink(kernel, scheme)
    trials = iter(range(_TUNING_WORK // (work(few, small) * len(few.sampled))))
    best = attempt(few, small)

    def improves(candidate: Scheme) -> bool:
        nonlocal best
        if candidate == best.scheme or next(trials, None) is None or not in_time():
            return False
        trial = attempt(few, candidate)
        is_better = trial.score < _GAIN * best.score and all(kernel.validity(candidate.arcs))
        best = trial if is_better else best
        return is_better

    for step in _STEPS:
        for _ in range(_SWEEPS):
            moved = improves(_recut(best))
            for j in scheme.expanded:
                for direction in directions:
                    moved |= any(map(improves, _moves(best.scheme, j, step * direction)))
            if not moved:
                break
    axes = (
        replace(tuned, order=axis.order, breaks=partitions.resized(tuned, axis.parts))
        for axis, tuned in zip(scheme.axes, best.scheme.axes, strict=True)
    )
    return replace(scheme, axes=tuple(axes))


def polish(kernel: Kernel, scheme: Scheme) -> Trial:
    """Move the cuts of the scheme at its full size."""
    best = attempt(kernel, scheme)
    rounds = min(_TUNING_WORK // (work(kernel, scheme) * len(kernel.sampled)), _SWEEPS)
    for _ in range(rounds if scheme.cells > 1 else 0):
        trial = attempt(kernel, _recut(best))
        if trial.score >= best.score:
            break
        best = trial
    return best


def grow(kernel: Kernel, scheme: Scheme, goal: float, top_order: int, may_cut: bool) -> Trial:
    """Enlarge the axes that err most, until the relative error is `goal` or the work too large.

    An axis gets a higher order up to `top_order`, and then, if `may_cut`, more partitions.
    """
    while True:
        trial = attempt(kernel, scheme)
        share = _ARC_COVERAGE if scheme.is_bent else _COVERAGE
        is_cheap = work(kernel, scheme) < _CHEAP_WORK
        level = float(np.quantile(trial.errors, 1 if is_cheap else share, method="lower"))
        if level <= goal:
            return trial
        tails = _typical_tails(trial, goal, level)
        shares = np.array([axis_tails.sum() for axis_tails in tails])
        shares *= level / goal * len(shares) / max(shares.sum(), 1e-300)
        for j in np.argsort(-shares)[: max(1, (shares > 1).sum())].tolist():
            axis, larger = scheme.axes[j], scheme
            if axis.order < min(top_order, MAX_ORDER - 1):
                larger = scheme.with_axis(j, order=axis.order + 2)
            elif may_cut:
                factor = min(max(shares[j], 1) ** (1 / max(axis.order, 1)), 2)
                parts = min(max(round(axis.parts * factor), axis.parts + 1), MAX_PARTITIONS)
                if parts > axis.parts:
                    larger = scheme.with_axis(
                        j, breaks=partitions.from_tails(axis, tails[j], parts)
                    )
            if larger.size <= MAX_CELL_SIZE and work(kernel, larger) <= _GROWTH_WORK:
                scheme = larger
        worst = int(shares.argmax())
        if scheme.axes[worst] == trial.scheme.axes[worst]:
            return trial


def _shrink(kernel: Kernel, scheme: Scheme) -> tuple[Scheme, Kernel]:
    """Lower the depth, the order, the samples and then the partitions, to make a trial cheap."""
    while work(kernel, scheme) * len(kernel.sampled) > _TRIAL_WORK:
        count, axes = len(kernel.sampled), scheme.axes
        order, parts = max(axis.order for axis in axes), max(axis.parts for axis in axes)
        if kernel.form.depth > kernel.form.telling_depth:
            kernel = kernel.leading(kernel.form.telling_depth)
        elif order > MIN_REACH:
            axes = tuple(replace(axis, order=max(order - 2, MIN_REACH)) for axis in axes)
        elif count > _FEWEST_SAMPLES:
            chosen = np.linspace(0, count - 1, max(count // 2, _FEWEST_SAMPLES))
            kernel = kernel.only(chosen.round().astype(int).tolist())
        elif parts > few_parts(kernel.form.dim):
            axes = tuple(replace(a, breaks=partitions.resized(a, parts - 1)) for a in axes)
        else:
            break
        scheme = replace(scheme, axes=axes)
    return scheme, kernel


def _moves(scheme: Scheme, j: int, step: complex) -> Iterator[Scheme]:
    for sign in (-1, 1):
        log_g = cmath.log(scheme.axes[j].g) + sign * step
        if abs(log_g.real) <= _MAX_GRADING and abs(log_g.imag) <= _MAX_ANGLE:
            angle = 0 if math.isclose(log_g.imag, 0, abs_tol=1e-9) else log_g.imag
            yield scheme.with_axis(j, g=cmath.rect(math.exp(log_g.real), angle))


def _typical_tails(trial: Trial, low: float = -1, high: float = math.inf) -> list[Reals]:
    """Average over the samples whose error lies in a range, weighted as in the score."""
    chosen = (low < trial.errors) & (trial.errors <= high)
    weights = chosen * (trial.errors + 1e-300) ** (trial.softness - 1)
    return [weights @ tails for tails in trial.tails]


def _recut(trial: Trial) -> Scheme:
    scheme, tails = trial.scheme, _typical_tails(trial)
    for j in scheme.expanded:
        axis = scheme.axes[j]
        scheme = scheme.with_axis(j, breaks=partitions.from_tails(axis, tails[j], axis.parts))
    return scheme
