"""The two-stage choice of a contour (OT2, OT4), among those that are proven valid."""

import cmath
import itertools
import math
from collections.abc import Iterator, Sequence

from tayint_gen.taylor.integrands import F
from tayint_gen.taylor.kernel import Kernel
from tayint_gen.taylor.records import Arcs
from tayint_gen.taylor.scan import Scan, Surface

TIE = 0.01
_EXTREME = 10  # a corner MAD this many times the least discards a surface
_ANGLES = (math.pi / 2, math.pi / 4, math.pi / 10, math.pi / 40)
_ENOUGH = 4  # with this many valid contours, flatter arcs are not tried
_LEAST_COVER = 1 / 3  # a contour that is valid at fewer samples is not worth planning
_MAX_FLAT_DIM = 4  # up to here, an axis may also stay real, and a contour fail at some samples


def valid_contours(kernel: Kernel) -> tuple[list[Arcs], list[int]]:
    """Give the contours that are valid at the most samples, and those samples.

    MAD cannot tell them from the others: a contour's mirror image is just as smooth.
    """
    count = len(kernel.sampled)
    found: dict[tuple[int, ...], list[Arcs]] = {}
    needed = math.ceil(_LEAST_COVER * count) if kernel.form.dim <= _MAX_FLAT_DIM else count
    for angle in _ANGLES:
        for arcs in _candidates(kernel, angle):
            failures = (i for i, valid in enumerate(kernel.validity(arcs)) if not valid)
            failed = set(itertools.islice(failures, count - needed + 1))
            if count - len(failed) >= needed:
                needed = count - len(failed)
                found.setdefault(tuple(i for i in range(count) if i not in failed), []).append(arcs)
        if len(found.get(tuple(range(count)), ())) >= _ENOUGH:
            break
    samples = max(found, key=len, default=())
    return found.get(samples, []), list(samples)


def smoothest(scan: Scan, surfaces: Sequence[Surface]) -> Surface:
    """Discard the extremes by their corners, then judge the bulk. A tie goes to the first."""
    corners = [scan.corners(surface) for surface in surfaces]
    kept = [s for s, mad in zip(surfaces, corners, strict=True) if mad <= _EXTREME * min(corners)]
    bulk = [scan.bulk(surface) for surface in kept]
    return next(s for s, mad in zip(kept, bulk, strict=True) if mad <= (1 + TIE) * min(bulk))


def _candidates(kernel: Kernel, angle: float) -> Iterator[Arcs]:
    form, up = kernel.form, cmath.rect(1, angle)
    sides = (1 + 0j,) * (form.dim <= _MAX_FLAT_DIM) + (up, up.conjugate())
    choices = (sides if form.degree(F, j) else (1 + 0j,) for j in range(form.dim))
    # The real cube itself is valid for a complex mass, and needs only one trial.
    return (arcs for arcs in itertools.product(*choices) if angle == _ANGLES[0] or set(arcs) != {1})
