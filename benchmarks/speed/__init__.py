"""The parts of `python -m benchmarks.run`. Each returns a `Section`."""
