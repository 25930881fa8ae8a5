"""Geometric sector decomposition (U2)."""
