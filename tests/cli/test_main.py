import subprocess
import sys

import pytest

from tayint_gen.cli import COMMANDS
from tayint_gen.resources import folder


def modules_after(code):
    """Run code in a new interpreter, and return the top-level packages that it imported."""
    script = f"import sys; sys.path.insert(0, {str(folder('templates').parent / 'src')!r})\n"
    script += f"{code}\nprint(*sys.modules, file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    return {name.partition(".")[0] for name in done.stderr.split()}


def command(*words):
    call = f"main({list(map(str, words))})"
    return (
        f"from tayint_gen.cli import main\ntry: {call}\nexcept SystemExit as e: assert not e.code"
    )


def test_help_imports_nothing_heavy():
    modules = modules_after(command("--help"))
    assert "click" in modules
    assert not modules & {"numpy", "symengine", "sympy", "cffi", "jinja2", "yaml"}


def test_evaluating_imports_no_computer_algebra(built):
    modules = modules_after(command("eval", built("bubble").folder, "s=1", "m1sq=1", "m2sq=1"))
    assert "cffi" in modules
    assert not modules & {"symengine", "sympy", "mpmath", "matplotlib"}


def test_a_plain_build_does_not_import_sympy():
    spec = folder("examples") / "i10.yaml"
    code = "import tayint_gen.pipeline as p; p.emit(p.prepare(p.read_spec({!r})))"
    modules = modules_after(code.format(str(spec)))
    assert "symengine" in modules
    assert not modules & {"sympy", "flint", "matplotlib"}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_listed_command_has_help(tayint, name):
    assert name in tayint("--help").stdout
    done = tayint(name, "--help")
    assert (done.returncode, done.stdout.split()[:3]) == (0, ["Usage:", "tayint", name])


def test_a_misspelt_command_gets_a_suggestion(tayint):
    done = tayint("evl")
    assert done.returncode == 2 and "Did you mean eval?" in done.stderr


def test_init_never_replaces_the_users_file(tayint, tmp_path):
    assert "tayint build i10.yaml" in tayint("init", "i10").stdout
    assert (tmp_path / "i10.yaml").read_text() == tayint("init", "i10", "-o", "-").stdout
    (tmp_path / "i10.yaml").write_text("mine")
    assert tayint("init", "i10").returncode == 2
    assert (tmp_path / "i10.yaml").read_text() == "mine"
    assert "elliptic2l" in tayint("init", "--list").stdout
