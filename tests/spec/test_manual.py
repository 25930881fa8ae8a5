"""The manual's specs read, and it names every key, function and limit."""

import re
from pathlib import Path

import pytest

from tayint_gen.integral import feynman, parametrise, quadratic_form, series
from tayint_gen.spec import limits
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


def test_limits():
    section = MANUAL.partition("\n## Limits")[2].partition("\n## ")[0]
    stated = {int(text.replace(",", "")) for text in re.findall(r"\d+(?:,\d{3})*", section)}
    enforced = {name: value for name, value in vars(limits).items() if name.isupper()}
    for module in (feynman, quadratic_form, series):
        enforced |= {name: value for name, value in vars(module).items() if name.startswith("MAX_")}
    assert [name for name, value in enforced.items() if value not in stated] == []
