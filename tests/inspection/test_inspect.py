import os
import re

import pytest
import yaml

import tayint_gen
from tayint_gen.inspection.kinematics import example_point
from tayint_gen.resources import folder

BUBBLE = yaml.safe_load((folder("examples") / "bubble.yaml").read_text())
WITH_DOMAIN = {**BUBBLE, "domain": {"m1sq": 1, "m2sq": 1, "s": [-5, 12]}}


def example(name):
    return folder("examples") / f"{name}.yaml"


def test_a_spec_needs_no_compiler(tayint, monkeypatch):
    monkeypatch.setenv("CC", "absent")
    done = tayint("inspect", example("bubble"))
    assert done.returncode == 0
    for line in (
        "bubble: 1 loop, 2 lines",
        "up to 1/eps^1",
        "U = x1 + x2",
        "F = m1sq*x1^2 + (m1sq + m2sq - s)*x1*x2 + m2sq*x2^2",
        "Sectors: 2",
        "s = (sqrt(m1sq) + sqrt(m2sq))^2",
        "give one: s=... m1sq=... m2sq=...",
    ):
        assert line in done.stdout


@pytest.mark.parametrize(("s", "deformed"), [(-1, False), (10, True)])
def test_contours_are_deformed_only_above_threshold(tayint, built, s, deformed):
    done = tayint("inspect", built("bubble").folder, f"s={s}", "m1sq=1", "m2sq=2")
    contours = re.findall(r"^  \d+ +(real|product|gradient) ", done.stdout, re.MULTILINE)
    assert len(contours) == 2
    assert (set(contours) != {"real"}) == deformed


def test_a_sector_on_a_lattice_is_named_so(built):
    point = {"u": 2, "m1sq": 1, "m2sq": 0.5}
    text = repr(tayint_gen.inspect(built("i10"), point, rule="lattice", rtol=1e-3))
    assert text.count(" lattice\n") == 8


def test_tables_show_their_size_error_and_fallback(tayint, built):
    library = built(WITH_DOMAIN)
    tables = tayint("inspect", library.folder).stdout.partition("\nTables\n")[2]
    patches, size, error, share = (
        float(re.search(rf"{label} +\D*([-+.e\d]*\d)", tables)[1])
        for label in ("patches", "size", "verified error", "falls back")
    )
    assert patches >= 2 and 0 < 1000 * size < library.path.stat().st_size
    assert 0 < error <= 1e-6 and share < 1


def test_a_taylor_library_shows_and_draws_its_plan(tayint, built, tmp_path):
    library = built(WITH_DOMAIN, method="taylor", order=4, partitions=2)
    done = tayint("inspect", library.folder, "--plot", "plan.png")
    assert "Taylor plan" in done.stdout and "Tables\n  none" in done.stdout
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")
    assert "no region 9" in tayint("inspect", library.folder, "--plot=a.png", "--region=9").stderr


def test_a_spec_with_a_point_is_compiled_out_of_sight(tayint):
    done = tayint("inspect", example("bubble"), "s=10", "m1sq=1", "m2sq=2")
    assert "status ok" in done.stdout and os.listdir() == []


def test_the_example_point_lies_above_threshold_or_in_the_domain():
    problem = tayint_gen.inspect(example("i10")).problem
    point = example_point(problem)
    assert point["u"] > 4 * point["m1sq"] > 0

    domain = {"m1sq": 2, "m2sq": 0.5, "u": ["m1sq", "2*m1sq"]}
    point = example_point(
        tayint_gen.inspect({**problem.spec.source.data, "domain": domain}).problem
    )
    assert (point["m1sq"], point["m2sq"]) == (2, 0.5) and 2 < point["u"] < 4
