import pytest

from support.coasts import archipelago


@pytest.fixture(scope="session")
def isles(tmp_path_factory):
    """The built Chart of the archipelago, which tests only read."""
    return archipelago().build(tmp_path_factory.mktemp("isles"))
