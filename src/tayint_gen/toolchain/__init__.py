"""Compile C sources, and publish them with the library as a build folder."""

from tayint_gen.toolchain.compiler import Compiler, find_compiler
from tayint_gen.toolchain.workshop import Workshop

__all__ = ["Compiler", "Workshop", "find_compiler"]
