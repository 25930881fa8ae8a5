"""Call an installed OneLOop (A. van Hameren, arXiv:1007.4716), as a reference and as a clock.

TAYINT_ONELOOP names the folder that holds its libavh_olo.so and avh_olo.mod.
"""

import ctypes
import functools
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from benchmarks.common import Unavailable

CALLS = Path(__file__).with_name("oneloop_calls.f90")


@functools.cache
def _library() -> ctypes.CDLL:
    setting = os.environ.get("TAYINT_ONELOOP")
    if not setting or not (Path(setting) / "libavh_olo.so").exists():
        raise Unavailable("OneLOop is missing: set TAYINT_ONELOOP to the folder of libavh_olo.so")
    if not shutil.which("gfortran"):
        raise Unavailable("calling OneLOop needs gfortran")
    folder = Path(setting).resolve()
    link = [f"-I{folder}", f"-L{folder}", f"-Wl,-rpath,{folder}", "-lavh_olo"]
    with tempfile.TemporaryDirectory() as scratch:
        command = ["gfortran", "-O2", "-fPIC", "-shared", str(CALLS), "-o", "calls.so", *link]
        subprocess.run(command, cwd=scratch, check=True)
        library = ctypes.CDLL(os.path.join(scratch, "calls.so"))
    library.set_up()
    return library


def require() -> None:
    """Raise `Unavailable` unless OneLOop can be called."""
    _library()


def scalar(invariants: NDArray[np.float64], masses: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Give a triangle or a box at eps^-2, eps^-1 and eps^0, divided by r_Gamma.

    `invariants[i, j]` is the square of the difference between the momenta of lines i and j, and
    `masses` holds the squared masses.
    """
    lines = len(masses)
    pairs = [(i, (i + 1) % lines) for i in range(lines)] + [(0, 2), (1, 3)] * (lines == 4)
    p = np.array([invariants[pair] for pair in pairs], dtype=float)
    m = np.ascontiguousarray(masses, dtype=float)
    series = np.zeros(3, dtype=complex)
    _library().scalar(lines, p.ctypes, m.ctypes, series.ctypes)
    return series[::-1]


def top_boxes(rows: ArrayLike) -> NDArray[np.complex128]:
    """Give examples/box1l_top.yaml at eps^0, for rows of (s, u, m1sq, m2sq)."""
    table = np.ascontiguousarray(rows, dtype=float).reshape(-1, 4)
    values = np.zeros(len(table), dtype=complex)
    _library().top_boxes(len(table), table.ctypes, values.ctypes)
    return values


def box_nanoseconds(rows: ArrayLike) -> float:
    """Time `top_boxes` per row, in a compiled loop: the best of three passes, in CPU time."""
    table = np.ascontiguousarray(rows, dtype=float).reshape(-1, 4)
    require()
    passes = []
    for _ in range(3):
        start = time.process_time()
        top_boxes(table)
        passes.append(time.process_time() - start)
    return 1e9 * min(passes) / len(table)
