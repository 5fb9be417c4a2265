"""Each release, unpacked once."""

import pytest
from releases import RELEASES, unpack


@pytest.fixture(scope="session", params=RELEASES)
def release(request, tmp_path_factory):
    """The folder of one release. A test that asks for it runs for each release."""
    return unpack(request.param, tmp_path_factory.mktemp("release") / request.param)
