"""Read and check a spec."""
