"""Quadrature rules on one axis."""
