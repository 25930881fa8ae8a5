"""The manual's specs read, and it names every key and function."""

import re
from pathlib import Path

import pytest

from tayint_gen.integral import parametrise
from tayint_gen.spec.functions import FUNCTIONS
from tayint_gen.spec.reader import IGNORED_KEYS, KEYS

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = "".join((DOCS / page).read_text("utf-8") for page in ("spec.md", "pysecdec.md"))
SPECS = re.findall("^```yaml\n(.*?)^```", MANUAL, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("number", range(len(SPECS)))
def test_spec(read, number):
    assert parametrise(read(SPECS[number]))


def test_keys_and_functions():
    names = (*KEYS, *IGNORED_KEYS, *filter(str.isascii, FUNCTIONS))
    assert [name for name in names if f"`{name}`" not in MANUAL] == []
