"""The examples against pySecDec 1.6.6. Each row of `reference/` names its run."""

import json
from pathlib import Path

import pytest
from physics.judge import assert_right

SIGMAS = 5  # the references carry statistical errors of one sigma
FIVE_VARIABLES_OR_MORE = {"elliptic2l": 1e-4, "triangle2l_ir": 1e-3, "i246": 1e-3}
ROWS = [
    pytest.param(path.stem, row, id=f"{path.stem}-{next(iter(row['point'].values())):g}")
    for path in sorted((Path(__file__).parent / "reference").glob("*.json"))
    for row in json.loads(path.read_text())
]


@pytest.mark.parametrize(("name", "row"), ROWS)
def test_reference_value(built, name, row):
    rtol = FIVE_VARIABLES_OR_MORE.get(name, 1e-6)
    expected = {entry["order"]: complex(*entry["value"]) for entry in row["orders"]}
    slack = {entry["order"]: SIGMAS * entry["error"] for entry in row["orders"]}
    assert_right(built(name)(**row["point"], rtol=rtol), expected, rtol, slack)
