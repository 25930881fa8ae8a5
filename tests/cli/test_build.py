import json
import math
import os
import signal
import subprocess
import sys

import pytest

from tayint_gen import load
from tayint_gen.resources import folder


def triangle(library):
    return library(s=2, msq=1)[0]


def test_the_life_of_a_build_folder(tayint, tmp_path, monkeypatch):
    tayint("init")
    spec, output = tmp_path / "my_integral.yaml", tmp_path / "my_integral"
    done = tayint("build", spec.name)
    assert done.returncode == 0 and "built in" in done.stdout and "compiling" in done.stderr
    exact = -(math.asin(math.sqrt(0.5)) ** 2)  # -2 arcsin^2(sqrt(s) / 2m) / s
    first = load(output)
    assert triangle(first) == pytest.approx(exact, rel=1e-6)
    manifest = json.loads((output / "manifest.json").read_text())
    assert (manifest["parameters"], manifest["orders"]) == (["s", "msq"], [0, 1])

    stamp = first.path.stat().st_mtime_ns
    spec.write_text("# a comment changes nothing\n" + spec.read_text())
    assert "nothing to do" in tayint("build", spec.name).stdout
    spec.write_text(spec.read_text() + "additional_prefactor: 3\n")

    with monkeypatch.context() as patch:
        patch.setenv("CC", "false")
        done = tayint("build", spec.name)
    assert done.returncode == 1 and "failed to compile" in done.stderr

    source = {"PYTHONPATH": str(folder("templates").parent / "src")}
    with subprocess.Popen(
        [sys.executable, "-m", "tayint_gen", "build", spec.name],
        env=os.environ | source,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as doomed:
        assert any(b"compiling" in line for line in doomed.stderr)
        os.killpg(doomed.pid, signal.SIGKILL)
    assert first.path.stat().st_mtime_ns == stamp
    assert triangle(load(output)) == triangle(first)

    assert tayint("build", spec.name, "--quiet").stderr == ""
    assert triangle(load(output)) == pytest.approx(3 * exact, rel=1e-6)
    assert triangle(first) == pytest.approx(exact, rel=1e-6)


def test_a_divergence_that_eps_does_not_regulate_is_noted(tayint, tmp_path):
    spec = {"loop_momenta": ["k"], "propagators": ["k^2 - 1"], "dimensionality": 4}
    (tmp_path / "tadpole.yaml").write_text(json.dumps(spec))
    done = tayint("build", "tadpole.yaml", "--quiet")
    assert done.stderr.startswith("note: every point is singular") and "4 - 2*eps" in done.stderr
    assert tayint("eval", "tadpole").stderr.startswith("singular: ")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["absent.yaml"], "absent.yaml"),
        (["i10.yaml", "-o", "."], "tayint did not make it"),
        (["i10.yaml", "--order", "4"], "--method taylor"),
        (["i10.yaml", "--method", "taylor", "--partitions", "0"], "partitions"),
        (["i10.yaml", "--jobs", "0"], "jobs"),
    ],
)
def test_a_wrong_call_exits_with_two_and_writes_nothing(tayint, words, message):
    tayint("init", "i10")
    done = tayint("build", *words)
    assert done.returncode == 2 and message in done.stderr
    assert os.listdir() == ["i10.yaml"]
