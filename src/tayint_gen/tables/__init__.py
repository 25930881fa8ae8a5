"""Piecewise polynomial tables over a spec's domain, fitted to direct values and verified."""

from tayint_gen.tables.summary import describe
from tayint_gen.tables.tabulation import extend

__all__ = ["describe", "extend"]
