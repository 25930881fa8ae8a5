"""`python -m tayint_gen` is the `tayint` command."""

from tayint_gen.cli import main

if __name__ == "__main__":
    main(prog_name="tayint")
