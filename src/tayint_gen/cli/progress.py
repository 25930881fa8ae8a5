"""Progress on standard error: one live line in a terminal, and a thin log elsewhere."""

import re
import shutil
import sys
import time
from types import TracebackType

_LOG_SECONDS = 5.0


class ProgressLine:
    """A context whose value is the `progress` callback of the stages."""

    def __init__(self, quiet: bool = False) -> None:
        self.last = ""
        self._quiet = quiet
        self._live = sys.stderr.isatty()
        self._logged = 0.0

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self.clear()

    def clear(self) -> None:
        """Make room for other output."""
        if self._live and self.last:
            self._write("\r\033[K")

    def __call__(self, line: str) -> None:
        new_stage = _stage(line) != _stage(self.last)
        self.last = line
        if self._live:
            self._write(f"\r\033[K{line[: shutil.get_terminal_size().columns - 1]}")
        elif new_stage or time.monotonic() - self._logged > _LOG_SECONDS:
            self._logged = time.monotonic()
            self._write(line + "\n")

    def _write(self, text: str) -> None:
        if not self._quiet:
            print(text, end="", file=sys.stderr, flush=True)


def _stage(line: str) -> str:
    """Return the words of a line before its first count."""
    return re.split(r"\d", line, maxsplit=1)[0]
