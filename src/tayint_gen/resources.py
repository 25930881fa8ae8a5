"""Data folders, which sit beside `src/` in a checkout and inside the package in a wheel."""

from pathlib import Path


def folder(name: str) -> Path:
    """Return the shipped `templates` or `examples` folder."""
    package = Path(__file__).resolve().parent
    packaged = package / f"_{name}"
    return packaged if packaged.is_dir() else package.parent.parent / name
