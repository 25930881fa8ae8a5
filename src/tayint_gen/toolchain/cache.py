"""Objects of the C runtime, kept between builds. They are most of a first build's time."""

import hashlib
import os
import re
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

_INCLUDE = re.compile(r'^#include "([^"]+)"', re.MULTILINE)
_ENTRY = re.compile(r"[0-9a-f]{64}\.tayint")
_KEPT_SECONDS = 30 * 24 * 3600


def object_key(file: str, sources: Mapping[str, str], settings: Sequence[str]) -> str:
    """Hash a C file, the headers that it reaches, and the compiler's settings."""
    reached = [file]
    for name in reached:
        found = dict.fromkeys(_INCLUDE.findall(sources[name]))
        reached += [header for header in found if header in sources and header not in reached]
    return hashlib.sha256(
        repr((settings, [sources[name] for name in reached])).encode()
    ).hexdigest()


class ObjectCache:
    """A folder of checksummed objects. One that cannot be read or written only costs time."""

    def __init__(self) -> None:
        chosen = os.environ.get("TAYINT_CACHE", "")
        base = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        usable = chosen != "off" and (chosen or os.path.isabs(base))
        self._folder = Path(chosen or Path(base, "tayint")).absolute() if usable else None

    def fetch(self, key: str, target: Path) -> bool:
        """Copy an object to `target`, if it is there and whole."""
        if not self._folder:
            return False
        entry = self._folder / f"{key}.tayint"
        try:
            stored = entry.read_bytes()
        except OSError:
            return False
        if hashlib.sha256(stored[32:]).digest() != stored[:32]:
            return False
        target.write_bytes(stored[32:])
        with suppress(OSError):
            entry.touch()
        return True

    def store(self, key: str, source: Path) -> None:
        """Keep an object, and drop those that have not been used for a month."""
        if not self._folder:
            return
        with suppress(OSError):
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            content = source.read_bytes()
            with tempfile.NamedTemporaryFile(dir=self._folder, delete=False) as draft:
                draft.write(hashlib.sha256(content).digest() + content)
            os.replace(draft.name, self._folder / f"{key}.tayint")
            for old in self._folder.iterdir():
                if _ENTRY.fullmatch(old.name) and old.stat().st_mtime < time.time() - _KEPT_SECONDS:
                    old.unlink()
