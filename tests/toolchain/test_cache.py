import os

from tayint_gen.toolchain.cache import ObjectCache, user_cache


def test_only_its_own_unused_entries_expire(tmp_path):
    cache = ObjectCache(tmp_path)
    cache.store("unused", b"1")
    cache.store("used", b"2")
    (tmp_path / "thesis.tex").write_text("mine")
    for path in tmp_path.iterdir():
        os.utime(path, (0, 0))
    cache.fetch("used")
    cache.store("new", b"3")
    assert [cache.fetch(key) for key in ("unused", "used", "new")] == [None, b"2", b"3"]
    assert (tmp_path / "thesis.tex").read_text() == "mine"


def test_the_default_folder_follows_xdg(tmp_path, monkeypatch):
    monkeypatch.delenv("TAYINT_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert user_cache() == ObjectCache(tmp_path / "tayint")
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    assert user_cache() is None
