"""Tables of real integrals, through the build and the public interface."""

import runpy
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest
import yaml

import tayint_gen
from tayint_gen.resources import folder

EXAMPLES = folder("examples")
MASSES = {"m1sq": 1, "m2sq": 0.5}


def example(name, **changes):
    return yaml.safe_load((EXAMPLES / f"{name}.yaml").read_text()) | changes


I10 = example("i10", domain={**MASSES, "u": [-5, 25]})
I39 = example(
    "phase_space/i39",
    accuracy=1e-3,
    requested_order=0,
    domain={**MASSES, "s": ["m2sq", 6], "u": ["m2sq - s", 0]},
)

# From pySecDec 1.6.6, with errors below 1e-8.
I10_VALUES = {
    -3.0: [-0.9172297538589411, 2.1853861297887986, -6.302314031674793],
    3.9: [-1.3351234825127, 1.5059694374100745, -8.182761833561559],
    4.5: [-1.47280749 - 0.08516048j, 1.13729388 - 0.65373849j, -8.42183627 - 2.39335933j],
    20.0: [-0.74174663 - 0.94935083j, 3.90938365 + 0.73164679j, -7.39120633 + 0.56456669j],
}


@pytest.mark.parametrize("u", I10_VALUES)
def test_i10_against_pysecdec(built, u):
    library = built(I10)
    result = library(u=u, **MASSES)
    assert library.report(u=u, **MASSES).route == "table"
    assert result.ok and (abs(result.array - I10_VALUES[u]) <= result.error.array + 2e-8).all()


def test_i10_against_direct_evaluation(built):
    random, library = np.random.default_rng(0), built(I10)
    u = np.concatenate([random.uniform(-5, 25, 150), random.uniform(3.96, 4.04, 50)])
    table, direct = library(u=u, **MASSES), library(u=u, **MASSES, direct=True, rtol=1e-7)
    assert table.ok.all()
    assert (abs(table.array - direct.array) <= table.error.array + direct.error.array).all()


@pytest.mark.parametrize("change", [{"u": 25.1}, {"m2sq": 0.6}, {"rtol": 1e-9}, {"direct": True}])
def test_the_same_call_evaluates_directly_where_the_table_does_not_hold(built, change):
    library, call = built(I10), {"u": 2, **MASSES, **change}
    assert library.report(**call).route == "direct"
    assert list(library(**call)) == list(library(**call | {"direct": True}))


def test_a_killed_build_resumes_to_the_same_library(built, tmp_path):
    whole = built(I10)
    script = f"""
import os, signal, tayint_gen
from tayint_gen.tables import status
status.INTERVAL = 0
def progress(line):
    if line.startswith("tables") and " 0 patches" not in line:
        os.kill(os.getpid(), signal.SIGKILL)
tayint_gen.build({I10!r}, {str(tmp_path / "i10")!r}, progress=progress)
"""
    package = EXAMPLES.parent / "src"
    killed = subprocess.run([sys.executable, "-c", script], cwd=package)
    assert killed.returncode == -signal.SIGKILL
    lines = []
    resumed = tayint_gen.build(I10, tmp_path / "i10", jobs=3, progress=lines.append)
    assert any("resumed" in line for line in lines)
    assert resumed.path.read_bytes() == whole.path.read_bytes()


def test_the_gg_h_example_matches_its_closed_form(tmp_path, capsys):
    script = runpy.run_path(str(EXAMPLES / "gg_h" / "cross_section.py"))
    assert script["main"](tmp_path / "form_factor") == 0
    assert float(capsys.readouterr().out.split()[-1]) < 2e-7


@pytest.fixture(scope="module")
def phase_space(built):
    """The example's integral up to s = 6, by a Gauss rule on direct values."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    t, weights = (nodes + 1) / 2, weights / 2
    total = 0
    for end in (0.5, 6):
        s = (4 + (end - 4) * t**2)[:, None]
        values = built(I39)(s=s, u=(0.5 - s) * t, **MASSES, direct=True, rtol=1e-5)[0]
        integrand = abs(values) ** 2 * (s - 0.5) / (8 * np.pi * s)
        total += (2 * abs(end - 4) * t * weights) @ integrand @ weights
    return total


def test_the_phase_space_example_with_vegas(built, phase_space, capsys):
    pytest.importorskip("vegas")
    runpy.run_path(str(EXAMPLES / "phase_space" / "integrate.py"))["main"](built(I39).folder, 6)
    assert float(capsys.readouterr().out.split()[0]) == pytest.approx(phase_space, rel=1e-3)


@pytest.mark.skipif(not shutil.which("c++"), reason="no C++ compiler")
def test_the_phase_space_example_from_cpp(built, phase_space, tmp_path):
    where, program = built(I39).folder, tmp_path / "integrate"
    link = [f"-I{where}", f"-L{where}", f"-Wl,-rpath,{where}", "-li39"]
    source = EXAMPLES / "phase_space" / "integrate.cpp"
    subprocess.run(["c++", "-Wall", "-Wextra", "-Werror", source, *link, "-o", program], check=True)
    words = subprocess.check_output([program, "6", "1e6"], text=True).split()
    assert float(words[0]) == pytest.approx(phase_space, abs=4 * float(words[2]), rel=1e-3)
