"""From momentum space to Feynman parameters."""
