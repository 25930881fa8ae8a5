"""Imports point from later stages to earlier ones, as docs/architecture.md lists them."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "src" / "tayint_gen"


def stages():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    tree = page.partition("## Source tree")[2].partition("\n## ")[0]
    cells = re.findall(r"^\| (`.*?) \|", tree, re.MULTILINE)
    return re.findall(r"`(\w+)(?:/|\.py)`", " ".join(cells))


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_no_stage_imports_a_later_one():
    order = stages()
    paths = [
        path for path in PACKAGE.rglob("*.py") if path.parent != PACKAGE or path.stem[0] != "_"
    ]
    homes = {path: Path(path.relative_to(PACKAGE).parts[0]).stem for path in paths}
    assert set(homes.values()) == set(order)
    backwards = [
        f"{path.relative_to(PACKAGE)} imports {name}"
        for path, home in homes.items()
        for name in imported(path)
        for later in order[order.index(home) + 1 :]
        if f"{name}.".startswith(f"tayint_gen.{later}.")
    ]
    assert backwards == []
