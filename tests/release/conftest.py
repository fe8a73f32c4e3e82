import pytest

import released


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """A folder with the release's package and book."""
    return released.unpack(tmp_path_factory.mktemp("release"))
