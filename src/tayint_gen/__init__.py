"""Compile multi-loop Feynman integrals into fast C libraries."""
