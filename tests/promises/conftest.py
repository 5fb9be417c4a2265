"""Each release, unpacked once."""

from functools import cache

import pytest
from releases import RELEASES, unpack


@pytest.fixture(scope="session")
def folder_of(tmp_path_factory):
    """``folder_of(commit)`` holds the files of that release."""

    @cache
    def unpacked(commit):
        return unpack(commit, tmp_path_factory.mktemp("release") / commit)

    return unpacked


@pytest.fixture(scope="session", params=RELEASES)
def release(request, folder_of):
    """The folder of one release. A test that asks for it runs for each release."""
    return folder_of(request.param)
