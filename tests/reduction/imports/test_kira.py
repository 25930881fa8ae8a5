"""Kira's and Reduze's family and kinematics files."""

import pytest
from reduction.families import coefficients, family, spec_of

from tayint_gen.errors import InputError
from tayint_gen.reduction import Relation
from tayint_gen.reduction.imports import read_kira

SECOND_LINE = '["(k + p)^2 - m^2", 0]'


def lines(spec):
    return spec.family.propagators, spec.family.gram


@pytest.mark.parametrize(
    ("entry", "meaning"),
    [
        (SECOND_LINE, "(k+p)^2 - m^2"),
        ('["k + q", "m^2"]', "(k+p)^2 - m^2"),
        ('["-k - p", a + s]', "(k+p)^2 - a - s"),
        ('["-(k + p)^2", "-a"]', "a - (k+p)^2"),
        ('{bilinear: [["2*k", "p"], a]}', "2*k*p - a"),
        ('{bilinear: [["k", "k + p"], 0]}', "k^2 + k*p"),
    ],
)
def test_propagators(config, entry, meaning):
    spec = read_kira(config((SECOND_LINE, entry)), "bub").spec("bub[1,2]")
    assert lines(spec) == lines(spec_of(family(["k^2 - m^2", meaning], "sam")))
    assert [a.constant for a in spec.terms[0].powers] == [1, 2]


def test_the_folder_above_config_will_do(config):
    assert read_kira(config().parent, "vac").name == "vac"


def test_a_spec_is_moved_onto_the_familys_lines(config):
    spec = spec_of(family(["-(k-l)^2", "l^2 - a"], "a", {}), 3, 2)
    moved = read_kira(config(), "vac").adopt(spec)
    assert coefficients(Relation(spec, moved)) == {((0, 2, 3), 4): -1}


def test_a_line_outside_the_family_is_refused(config):
    spec = spec_of(family(["(k+l)^2", "l^2 - a"], "a", {}))
    with pytest.raises(InputError, match="is not a line of the family vac"):
        read_kira(config(), "vac").adopt(spec)


@pytest.mark.parametrize(
    ("change", "name", "message"),
    [
        (("", ""), None, "several families. Give --family one of vac, bub"),
        (("", ""), "box", "no family 'box'"),
        (("top_level_sectors", "cut_propagators"), "vac", "yaml:2: .*cut propagators"),
        (("loop_momenta", "loops"), "vac", "loop_momenta is missing"),
        (("[s, 2]", "[s, two]"), "vac", "kinematics.yaml:6: .*whole number"),
        (('["k", "a"]', '["k", "b"]'), "vac", "config: .*undeclared symbol 'b'"),
    ],
)
def test_refusals(config, change, name, message):
    with pytest.raises(InputError, match=message):
        read_kira(config(change), name).spec("1,1,1")


def test_a_folder_without_the_files(tmp_path):
    with pytest.raises(InputError, match="kinematics.yaml: there is no such file"):
        read_kira(tmp_path)
