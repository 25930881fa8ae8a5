"""Build the tables of I10, I39 and elliptic2l, and time and check them."""

from benchmarks.tables.run import main

__all__ = ["main"]
