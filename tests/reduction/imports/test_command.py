"""`tayint reduce` on imported files."""

from reduction.families import coefficients

from tayint_gen.reduction import Relation
from tayint_gen.spec import read_spec

TABLE = "{vac[1,1,1] -> vac[1,1,0]*(d-2)/(2*d-6)}"


def test_kiras_files_alone_give_a_spec_and_a_list_of_integrals(tayint, config, write, tmp_path):
    words = ["--kira", config(unit="a"), "--family", "vac", "--integral", "1,1,1"]
    run = tayint("reduce", *words, "--table", write(TABLE), "--missing", "more", "-o", "out.yaml")
    assert run.returncode == 0, run.stderr
    spec = read_spec(tmp_path / "out.yaml")
    assert list(coefficients(Relation(spec, spec))) == [((1, 1, 0), 4)]
    assert "vac[2,2,0]" in (tmp_path / "more").read_text().split()


def test_kiras_family_goes_to_the_built_in_solver(tayint, config):
    words = ["--kira", config(), "--family", "vac", "--integral", "vac[1,1,1]"]
    run = tayint("reduce", *words, "--prefer", "3,3,0")
    assert run.returncode == 0 and "= I(3, 3, 0; 4 - 2*eps)" in run.stdout


def test_a_failed_check_writes_nothing_and_can_be_turned_off(tayint, config, write, tmp_path):
    words = ["--kira", config(), "--family", "vac", "--integral", "1,1,1", "-o", "out.yaml"]
    run = tayint("reduce", *words, "--table", write(TABLE))
    assert run.returncode == 2 and "table.m:1" in run.stderr
    assert not (tmp_path / "out.yaml").exists()
    assert tayint("reduce", *words, "--table", write(TABLE), "--no-check").returncode == 0
