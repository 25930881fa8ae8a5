"""Compile in parallel and link, keeping the objects for the next link."""

import os
import subprocess
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

from tayint_gen.errors import TayintError
from tayint_gen.library.layout import library_file
from tayint_gen.resources import folder as resource_folder
from tayint_gen.toolchain import compiler as cc
from tayint_gen.toolchain.cache import ObjectCache, object_key

_DIAGNOSTIC_LINES = 20


@dataclass(frozen=True)
class _Unit:
    """One run of the compiler."""

    source: str
    object: str
    flags: tuple[str, ...] = ()


def available_cores() -> int:
    """Count the cores that this process may use, which under a batch system is not all."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workshop:
    """A scratch folder in which sources become a shared library, once or several times."""

    def __init__(
        self,
        folder: Path,
        compiler: cc.Compiler | None = None,
        jobs: int | None = None,
        progress: Callable[[str], None] = lambda line: None,
    ) -> None:
        self._folder = folder.absolute()
        self._compiler = compiler or cc.find_compiler()
        self._jobs = jobs or available_cores()
        self._progress = progress
        self._compiled: dict[str, str] = {}
        self._links = 0
        self._cache = ObjectCache()
        self._shipped = {path.name for path in resource_folder("templates").glob("*/*.c")}

    def link(self, name: str, sources: Mapping[str, str]) -> Path:
        """Compile what has changed since the last call, and return a new lib<name>.so."""
        self._folder.mkdir(parents=True, exist_ok=True)
        changed = {file for file, text in sources.items() if self._compiled.get(file) != text}
        for file in changed:
            (self._folder / file).write_text(sources[file], "utf-8")
        if any(not file.endswith(".c") for file in changed & self._compiled.keys()):
            changed = set(sources)
        self._compiled = {}
        units = [unit for file in sorted(sources) for unit in _units(file)]
        stale = [unit for unit in units if unit.source in changed]
        # The longest first, so that no core is left with a long file at the end.
        self._compile(sorted(stale, key=lambda unit: -len(sources[unit.source])), sources)
        self._compiled = dict(sources)
        return self._link(library_file(name), [unit.object for unit in units])

    def _compile(self, units: Sequence[_Unit], sources: Mapping[str, str]) -> None:
        pool = ThreadPoolExecutor(self._jobs)
        try:
            runs = [pool.submit(self._compile_one, unit, sources) for unit in units]
            self._progress(f"compiling: 0 of {len(runs)} files")
            for done, run in enumerate(as_completed(runs), 1):
                run.result()
                self._progress(f"compiling: {done} of {len(runs)} files")
        finally:
            pool.shutdown(cancel_futures=True)

    def _compile_one(self, unit: _Unit, sources: Mapping[str, str]) -> None:
        flags = [*cc.FLAGS, *cc.OPTIMISE, "-pipe", *unit.flags]
        key = object_key(unit.source, sources, [self._compiler.stamp, str(self._compiler), *flags])
        shared = unit.source in self._shipped
        if shared and self._cache.fetch(key, self._folder / unit.object):
            return
        self._run(f"compile {unit.source}", [*flags, "-c", unit.source, "-o", unit.object])
        if shared:
            self._cache.store(key, self._folder / unit.object)

    def _link(self, file: str, objects: Sequence[str]) -> Path:
        self._links += 1
        target = Path(f"link{self._links}", file)  # an earlier link may still be loaded
        (self._folder / target.parent).mkdir(exist_ok=True)
        flags = [*cc.LINK_FLAGS, f"-Wl,-soname,{file}"]
        self._run(f"link {file}", [*flags, *objects, "-o", str(target), "-lm"])
        return self._folder / target

    def _run(self, task: str, arguments: Sequence[str]) -> None:
        try:
            run = subprocess.run(
                [*self._compiler.command, *arguments],
                cwd=self._folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
        except OSError as error:
            cause = f"{self._compiler} cannot be run: {error.strerror}"
            raise TayintError(f"{cause}. {cc.INSTALL_ADVICE}") from None
        if run.returncode:
            output = run.stdout.decode(errors="replace").splitlines()[:_DIAGNOSTIC_LINES]
            head = f"The C compiler ({self._compiler}) failed to {task}, status {run.returncode}."
            advice = "It must be GCC or Clang, with the C library's headers. CC selects another."
            raise TayintError("\n".join([head, *(line[:300] for line in output), advice]))


def _units(file: str) -> list[_Unit]:
    if file.endswith(cc.SIMD_SUFFIX):
        stem = file.removesuffix(cc.SIMD_SUFFIX)
        return [
            _Unit(file, f"{stem}.{kernel.name}.o", (f"-DTAY_KERNEL={kernel.number}", *kernel.flags))
            for kernel in cc.kernels()
        ]
    return [_Unit(file, file.removesuffix(".c") + ".o")] if file.endswith(".c") else []
