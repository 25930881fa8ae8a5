"""Where an axis is cut (OT5)."""

import numpy as np

from tayint_gen.taylor.records import Axis, Reals

_FLOOR = 0.15  # of the mean density, so that no partition grows without bound


def from_profile(profile: Reals, parts: int) -> tuple[float, ...]:
    """Cut more finely where the MAD, given at equal steps, is larger."""
    return _share_out(np.linspace(0, 1, len(profile) + 1), np.sqrt(profile), parts)


def from_tails(axis: Axis, tails: Reals, parts: int) -> tuple[float, ...]:
    """Cut so that the partitions' errors become equal. Each goes as a power of the width."""
    return _share_out(np.array(axis.breaks), tails ** (1 / (axis.reach + 3)), parts)


def resized(axis: Axis, parts: int) -> tuple[float, ...]:
    """Change the number of partitions, and keep their grading."""
    return _share_out(np.array(axis.breaks), np.ones(axis.parts), parts)


def _share_out(edges: Reals, shares: Reals, parts: int) -> tuple[float, ...]:
    if not 0 < shares.sum() < np.inf:
        shares = np.diff(edges)
    total = np.cumsum([0, *np.maximum(shares, _FLOOR * shares.mean())])
    inner = np.interp(np.arange(1, parts) / parts * total[-1], total, edges)
    return (0.0, *inner.tolist(), 1.0)
