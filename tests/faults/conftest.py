import os

import pytest
import sanitized

from support.needs import missing, program


@pytest.fixture(scope="session")
def harness(tmp_path_factory):
    """Compiles a harness once a run, also across parallel workers: harness("sweep")."""
    program("clang", "clang libclang-rt-dev")
    if not sanitized.has_runtime():
        missing("clang's sanitizers", "apt-get install libclang-rt-dev")
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent
    return lambda name: sanitized.harness(name, folder / "sanitized")
