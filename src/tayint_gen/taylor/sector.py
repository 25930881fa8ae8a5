"""Plan one sector in one region: BT1 below threshold, and OT2 to OT5 above."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tayint_gen.taylor import closed_form, partitions, tuning
from tayint_gen.taylor.contours import TIE, smoothest, valid_contours
from tayint_gen.taylor.kernel import Kernel
from tayint_gen.taylor.options import MAX_ORDER, Options
from tayint_gen.taylor.records import MIN_REACH, Arcs, Axis, Scheme, SectorPlan
from tayint_gen.taylor.scan import Scan, Surface

MAX_DIM = 7  # in more variables, even the smallest cell is too large

_REAL_MAPS = {"tuned": 0.5, "paper": 0.5, "none": 1.0}
_GRADE, _BEND = 1, 1j  # the directions in which log g can move
_EXACT_CONTOURS = 4
_EXACT_COST = 5  # a closed form may take this many times the work of the series


def plan_sector(kernel: Kernel, options: Options, goal: float, is_above: bool) -> SectorPlan:
    """Plan for a relative error of `goal`, as far as the options leave room for that."""
    form, count = kernel.form, len(kernel.sampled)
    if form.depth < 1:
        return SectorPlan(reason="it starts above the requested order")
    if form.dim > MAX_DIM:
        return SectorPlan(reason=f"it has more than {MAX_DIM} variables")
    if is_real := kernel.keeps_sign():
        contours = [(complex(_REAL_MAPS[options.map]),) * form.dim]
        directions = [_GRADE + 0j] * (options.map == "tuned")
    else:
        contours, samples = valid_contours(kernel)
        if not contours:
            return SectorPlan(reason="it has no valid product contour")
        kernel, directions = kernel.only(samples), [_GRADE, _BEND]

    scan = Scan(kernel.sampled, options.grid)
    surface = smoothest(scan, [Surface(arcs) for arcs in contours])
    order = MIN_REACH if options.order is None else options.order
    parts = options.partitions or (1 if is_real else tuning.few_parts(form.dim))
    series = tuning.tune(kernel, _cut(scan, surface, order, [parts] * form.dim), directions)
    if is_sized := options.order is None or options.partitions is None:
        top = options.order if options.order is not None else _best_order(goal, options)
        trial = tuning.grow(kernel, series, goal, top, options.partitions is None)
    else:
        trial = tuning.polish(kernel, series)

    closed = None
    if (is_above or not is_real) and options.exact_seconds:
        closed = _exact(kernel, trial.scheme, contours, directions, options)
    errors = closed.errors if closed and form.depth == 1 else trial.errors
    return SectorPlan(
        None if closed and form.depth == 1 else trial.scheme,
        closed.scheme if closed else None,
        invalid=count - len(kernel.sampled),
        missed=int((errors > goal).sum()) if is_sized else 0,
        usual_error=float(np.median(errors)),
    )


def _best_order(goal: float, options: Options) -> int:
    """Beyond about one order for each digit, more partitions cost less than a higher order."""
    return MAX_ORDER if options.partitions else 2 * math.ceil(-math.log10(goal) / 2) + 2


def _cut(scan: Scan, surface: Surface, order: int, parts: Sequence[int]) -> Scheme:
    rows = zip(surface.arcs, scan.profiles(surface), parts, strict=True)
    axes = (Axis(g, order, partitions.from_profile(profile, n)) for g, profile, n in rows)
    return Scheme(tuple(axes), surface.exact)


def _exact(
    kernel: Kernel,
    series: Scheme,
    contours: Sequence[Arcs],
    directions: Sequence[complex],
    options: Options,
) -> tuning.Trial | None:
    """Pick a variable to integrate exactly, and the contour of the others (OT3, OT4).

    It is kept if its error is lower than that of `series`, at the same orders and partitions.
    """
    deadline = time.thread_time() + options.exact_seconds

    def in_time() -> bool:
        return time.thread_time() < deadline

    allowed = _EXACT_COST * tuning.work(kernel, series)
    kernel = kernel.leading(1)
    form, scan = kernel.form, Scan(kernel.sampled, options.grid)
    variables = [
        j
        for j in range(form.dim)
        if closed_form.integrate(form, j)
        and tuning.work(kernel, replace(series, exact=j)) <= allowed
    ]
    if not variables:
        return None
    others = sorted(contours, key=lambda arcs: scan.bulk(Surface(arcs)))[:_EXACT_CONTOURS]
    surfaces = [Surface(arcs, j) for j in variables for arcs in (series.arcs, *others)]
    surface = smoothest(scan, surfaces)
    scheme = replace(series.with_arcs(surface.arcs), exact=surface.exact)
    if not in_time():
        return None
    scheme = tuning.tune(kernel, scheme, directions, in_time)
    if not in_time():
        return None
    closed, plain = tuning.polish(kernel, scheme), tuning.attempt(kernel, series)
    return closed if closed.score < (1 - TIE) * plain.score else None
