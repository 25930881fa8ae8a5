import pytest
import toy_library

from tayint_gen import TayintError
from tayint_gen.library import Library
from tayint_gen.toolchain import Workshop, find_compiler
from tayint_gen.toolchain.digest import input_digest


@pytest.fixture
def compiled(tmp_path, monkeypatch):
    """Set CC to a wrapper, and return a function that lists the files compiled since last asked."""
    log, wrapper = tmp_path / "log", tmp_path / "my cc"
    wrapper.write_text(f'#!/bin/sh\necho "$@" >> "{log}"\nexec {find_compiler().command[0]} "$@"\n')
    wrapper.chmod(0o755)
    monkeypatch.setenv("CC", str(wrapper))

    def files():
        words = log.read_text().split()
        log.unlink()
        return list(dict.fromkeys(word for word in words if word.endswith(".c")))

    return files


def test_compiles_the_largest_first_and_only_what_changed(tmp_path, compiled):
    workshop, sources = Workshop(tmp_path / "work", jobs=1), toy_library.sources()
    first = workshop.link("toy", sources)
    assert compiled() == ["tay_entry.c", "factor.simd.c"]

    second = workshop.link("toy", toy_library.sources(factor=5) | {"new.h": ""})
    assert compiled() == ["factor.simd.c"]
    libraries = [Library.open(p, sources["toy.h"], toy_library.manifest()) for p in (first, second)]
    assert [lib(x=1, y=0, z=0)[-1] for lib in libraries] == [2, 5]

    workshop.link("toy", toy_library.sources(factor=5) | {"new.h": "/* changed */"})
    assert compiled() == ["tay_entry.c", "factor.simd.c"]


def test_a_compiler_error_names_the_file_and_the_cause(tmp_path):
    with pytest.raises(TayintError, match=r"(?s)failed to compile bad\.c.*no such luck"):
        Workshop(tmp_path).link("toy", {"bad.c": "#error no such luck\n"})


@pytest.mark.parametrize("variable", ["CC", "PATH"])
def test_a_missing_compiler_says_what_to_install(monkeypatch, tmp_path, variable):
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.setenv(variable, str(tmp_path / "nothing"))
    with pytest.raises(TayintError, match="No C compiler.*apt install"):
        find_compiler()


def test_the_digest_follows_the_inputs_and_the_compiler(monkeypatch):
    compiler = find_compiler()
    monkeypatch.setenv("CC", f"{compiler.command[0]} -g")
    assert input_digest(compiler, 1) == input_digest(compiler, 1) != input_digest(compiler, 2)
    assert input_digest(compiler, 1) != input_digest(find_compiler(), 1)
