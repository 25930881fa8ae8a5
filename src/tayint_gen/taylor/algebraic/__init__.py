"""A Taylor approximation written out as an algebraic expression in the parameters."""

from tayint_gen.taylor.algebraic.document import Export, export

__all__ = ["Export", "export"]
