from dataclasses import replace

import pytest

from tayint_gen.spec import read_spec
from tayint_gen.spec.records import Source


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Return `read(text_or_bytes)`, which reads it from a.yaml and drops the record of where."""
    monkeypatch.chdir(tmp_path)

    def run(content):
        data = content if isinstance(content, bytes) else content.encode()
        (tmp_path / "a.yaml").write_bytes(data)
        return replace(read_spec("a.yaml"), source=Source())

    return run
