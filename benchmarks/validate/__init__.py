"""Random integrals against independent values: `python -m benchmarks.validate`."""
