"""Write the C sources of a library."""
