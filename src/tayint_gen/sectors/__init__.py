"""Geometric sector decomposition (U2)."""

from tayint_gen.sectors.decomposition import decompose, is_quasi_finite

__all__ = ["decompose", "is_quasi_finite"]
