"""Rewrite integrals in a quasi-finite basis: the paper's step U1."""

from tayint_gen.reduction.budget import DEFAULT_SECONDS
from tayint_gen.reduction.driver import reduce, to_quasi_finite
from tayint_gen.reduction.relation import Relation

__all__ = ["DEFAULT_SECONDS", "Relation", "reduce", "to_quasi_finite"]
