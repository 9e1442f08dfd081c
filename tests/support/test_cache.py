import pwd

import pytest

from fembelt.support.cache import cache_folder


@pytest.fixture
def homeless(monkeypatch):
    """A user whom the system does not list, as in a container that is started with any user's number."""

    def unlisted(user):
        raise KeyError(user)

    for name in "HOME", "XDG_CACHE_HOME", "FEMBELT_CACHE":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(pwd, "getpwuid", unlisted)


def test_the_cache_is_in_the_home_folder(homeless, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    assert cache_folder().is_relative_to(tmp_path) and cache_folder().name == "fembelt"


def test_a_user_without_a_home_has_no_cache_unless_one_is_named(homeless, monkeypatch, tmp_path):
    assert cache_folder() is None
    monkeypatch.setenv("FEMBELT_CACHE", str(tmp_path))
    assert cache_folder() == tmp_path


@pytest.mark.parametrize("named", ["cache", "~/cache"])
def test_the_cache_never_depends_on_where_a_run_starts(homeless, monkeypatch, named):
    monkeypatch.setenv("FEMBELT_CACHE", named)
    assert cache_folder() is None
