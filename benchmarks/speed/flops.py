"""Count the floating-point operations of a call, and measure how many the core can do."""

import re
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from benchmarks.common import Point
from tayint_gen.library import Library
from tayint_gen.library.options import option_fields
from tayint_gen.toolchain import find_compiler
from tayint_gen.toolchain.compiler import X86_KERNELS

HERE = Path(__file__).parent
LANES = {"avx2": 4, "avx512": 8}
ARITHMETIC = re.compile(
    r"^\s*([0-9a-f]+):\s+v?(add|sub|mul|div|sqrt|fn?m(?:add|sub)\w*?)([ps])d\s(.*)$", re.MULTILINE
)


def peak_rate(kernel: str) -> float:
    """Give operations per second with one kernel's instructions. A multiply-add counts as two."""
    (flags,) = (k.flags for k in X86_KERNELS if k.name == kernel)
    with tempfile.TemporaryDirectory() as scratch:
        options = ["-ffp-contract=fast", f"-DLANES={LANES[kernel]}", *flags]
        return float(_output(_compile("fma_peak.c", scratch, *options)))


def can_count() -> bool:
    return all(map(shutil.which, ("valgrind", "objdump")))


def count_i39(library: Library, point: Point, **options: Any) -> int:
    """Add up the double-precision arithmetic that the library executes, by Callgrind's counts."""
    fields = option_fields({**options, "kernel": "avx2"})
    numbers = [fields[key] for key in ("rtol", "max_work", "contour", "kernel")]
    numbers += [point[name] for name in library.parameters]
    with tempfile.TemporaryDirectory() as scratch:
        folder, profile = library.folder, Path(scratch) / "profile"
        link = [f"-I{folder}", f"-L{folder}", f"-Wl,-rpath,{folder}", "-li39"]
        program = _compile("one_call.c", scratch, *link)
        plain = ["--dump-instr=yes", "--dump-line=no", "--compress-pos=no", "--compress-strings=no"]
        flags = ["--tool=callgrind", f"--callgrind-out-file={profile}", *plain]
        _output("valgrind", *flags, program, *map(str, numbers))
        counts = executed(profile.read_text(), library.path.name)
    costs = operations(_output("objdump", "-d", "--no-show-raw-insn", str(library.path)))
    return sum(counts[address] * cost for address, cost in costs.items())


def executed(profile: str, file_name: str) -> Counter[int]:
    """Read how often each instruction of one file ran."""
    counts: Counter[int] = Counter()
    inside, previous = False, ""
    for line in profile.splitlines():
        if line.startswith("ob="):
            inside = line.endswith(f"/{file_name}")
        # The line after "calls=" holds the cost of the callee.
        elif inside and line.startswith("0x") and not previous.startswith("calls="):
            address, count = line.split()
            counts[int(address, 16)] += int(count)
        previous = line
    return counts


def operations(disassembly: str) -> dict[int, int]:
    """Give the operations in each arithmetic instruction, by its address."""
    costs = {}
    for address, name, packing, operands in ARITHMETIC.findall(disassembly):
        lanes = 1 if packing == "s" else 4 if "%ymm" in operands else 2
        costs[int(address, 16)] = lanes * (2 if name.startswith("f") else 1)
    return costs


def _compile(source: str, folder: str, *options: str) -> str:
    program = f"{folder}/program"
    _output(*find_compiler().command, "-O2", str(HERE / source), "-o", program, *options)
    return program


def _output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout
