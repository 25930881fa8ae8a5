"""A spec's names and text stay text in C, Fortran and Makefiles."""

import math
import shutil
import subprocess

import pytest

import tayint_gen
from tayint_gen import InputError
from tayint_gen.spec import read_spec

TADPOLE = {"loop_momenta": "k", "propagators": ["k^2 - 1"]}
NOT_NAMES = ["a*/b", "$(info a)", "`a`", "a;b", "../a", "a\n#error", 'a"', "a\\", "-a", "a" * 41]


@pytest.mark.parametrize("text", NOT_NAMES)
@pytest.mark.parametrize("key", ["real_parameters", "external_momenta", "regulators", "name"])
def test_only_names_are_declared(key, text):
    with pytest.raises(InputError, match=f"{key}: .*Use up to 40"):
        read_spec(TADPOLE | {key: text if key == "name" else [text]})


@pytest.mark.parametrize(
    ("stem", "name"),
    [
        ("box-1L (copy)", "box_1L_copy"),
        ("2loop", "integral_2loop"),
        ("Müller.v2", "Muller_v2"),
        ("$(info a);b", "info_a_b"),
        ("積分", "integral"),
        ("m", "integral_m"),
        ("tay_point", "integral_tay_point"),
        ("a" * 100, "a" * 40),
    ],
)
def test_name_from_the_file(tmp_path, stem, name):
    path = tmp_path / f"{stem}.yaml"
    path.write_text("loop_momenta: k\npropagators: [k^2 - 1]")
    assert read_spec(path).name == name


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """A tadpole, whose file name, comments, vertices and parameters would all break as code."""
    folder = tmp_path_factory.mktemp("names")
    path = folder / 'complex $(error a) "*.yaml'
    path.write_text(
        "# */ #error in a comment\n"
        "name: complex\n"
        "internal_lines: [[sqrt(int), ['*/ $(error vertex)', '*/ $(error vertex)']]]\n"
        "real_parameters: [int, I, lambda, NULL, params, μ]\n"
        "additional_prefactor: I + 2*lambda + 4*NULL + 8*params + 16*μ\n",
        "utf-8",
    )
    tayint_gen.build(path, folder / "library")
    return folder / "library"


def test_awkward_names_give_the_right_value(awkward):
    point = {"int": 3, "I": 1, "lambda": 10, "NULL": 100, "params": 1000, "μ": -1}
    result = tayint_gen.load(awkward)(**point)
    assert result[-1] == pytest.approx(3 * 8405)
    assert result[0] == pytest.approx(3 * 8405 * (1 - 0.5772156649015329 - math.log(3)))


def test_free_text_reaches_no_source(awkward):
    texts = [path for path in awkward.rglob("*") if path.is_file() and path.suffix != ".so"]
    assert [path.name for path in texts if b"$(error" in path.read_bytes()] == ["manifest.json"]


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_the_makefile_reads(awkward):
    plan = subprocess.run(["make", "-nB"], cwd=awkward / "src", capture_output=True, check=True)
    assert b"libcomplex.so" in plan.stdout


@pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is not installed")
def test_the_fortran_module_compiles(awkward, tmp_path):
    subprocess.run(["gfortran", "-c", awkward / "complex.f90"], cwd=tmp_path, check=True)
    assert (tmp_path / "complex.mod").exists()
