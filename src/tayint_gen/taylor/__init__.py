"""The paper's fixed-order Taylor method, on contours and partitions planned at build time."""

from tayint_gen.taylor.options import Options

__all__ = ["Options"]
