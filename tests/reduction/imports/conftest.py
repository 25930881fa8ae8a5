"""A two-loop vacuum family as Kira would hold it. Its rules come from its closed form."""

import pytest

FAMILIES = """\
integralfamilies:
  - name: "vac"
    loop_momenta: [k, l]
    top_level_sectors: [7]
    propagators:
      - ["k", "a"]
      - ["l", "a"]
      - ["k - l", 0]
  - name: "bub"
    loop_momenta: [k]
    propagators:
      - ["k", "m^2"]
      - ["(k + p)^2 - m^2", 0]
"""

KINEMATICS = """\
kinematics:
  incoming_momenta: [p]
  outgoing_momenta: [q]
  momentum_conservation: [q, p]
  kinematic_invariants:
    - [s, 2]
    - [a, 2]
    - [m, 1]
  scalarproduct_rules:
    - [[q, q], s]
"""


@pytest.fixture
def write(tmp_path):
    """Return `write(text)`, which gives the path of a file with that text."""

    def to_file(text, name="table.m", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return path

    return to_file


@pytest.fixture
def config(write):
    """Return `config(*replacements, unit=None)`, the folder with the two files."""

    def folder(*replacements, unit=None):
        last = f"  symbol_to_replace_by_one: {unit}\n" if unit else ""
        for name, text in (("integralfamilies", FAMILIES), ("kinematics", KINEMATICS + last)):
            for old, new in replacements:
                text = text.replace(old, new)
            path = write(text, f"config/{name}.yaml")
        return path.parent

    return folder
