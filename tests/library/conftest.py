import pytest
import toy_library

from tayint_gen.library import Library
from tayint_gen.toolchain import Workshop


@pytest.fixture(scope="session")
def toy(tmp_path_factory):
    sources = toy_library.sources()
    path = Workshop(tmp_path_factory.mktemp("toy")).link("toy", sources)
    return Library.open(path, sources["toy.h"], toy_library.manifest())
