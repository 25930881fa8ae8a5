"""Read and check a spec."""

from tayint_gen.spec.products import require_products
from tayint_gen.spec.reader import read_spec

__all__ = ["read_spec", "require_products"]
