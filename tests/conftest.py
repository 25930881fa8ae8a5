"""Fixtures for the whole suite."""

import hashlib
import os
from subprocess import CompletedProcess

import pytest

import tayint_gen
from tayint_gen.cli import main
from tayint_gen.resources import folder


def pytest_configure(config):
    """Keep the compiled runtime between runs, but out of the user's own cache."""
    os.environ.setdefault("TAYINT_CACHE", str(config.rootpath / ".pytest_cache" / "objects"))


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Return `built(example_name_or_dict, **build_options)`, which builds each library once.

    The folders are shared, also between xdist workers: copy one before you change it.
    """
    root = tmp_path_factory.getbasetemp()
    root = (root.parent if "PYTEST_XDIST_WORKER" in os.environ else root) / "libraries"
    libraries = {}

    def build(source, **options):
        if isinstance(source, str):
            source = folder("examples") / f"{source}.yaml"
        key = hashlib.sha256(repr((source, sorted(options.items()))).encode()).hexdigest()[:16]
        if key not in libraries:
            libraries[key] = tayint_gen.build(source, root / key, **options)
        return libraries[key]

    return build


@pytest.fixture
def tayint(tmp_path, monkeypatch, capsys):
    """Return `tayint(*words)`, which runs the command in an empty folder and in this process."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words], prog_name="tayint")
        return CompletedProcess(words, stop.value.code, *capsys.readouterr())

    return run
