"""Released versions, out of the repository's history, beside today's."""

import os
import subprocess
import sys
import tarfile
from io import BytesIO
from pathlib import Path

from support.needs import missing

ROOT = Path(__file__).parents[2]
RELEASE = "708ba59"
RELEASE_0_2 = "29b9839"


def has_history():
    command = ["git", "cat-file", "-e", RELEASE_0_2]
    return subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0


def unpack_release(folder, *paths, commit=None):
    command = ["git", "archive", commit or RELEASE, *paths]
    result = subprocess.run(command, cwd=ROOT, capture_output=True)
    if result.returncode:
        missing("the repository's history", "git fetch --unshallow")
    with tarfile.open(fileobj=BytesIO(result.stdout)) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return folder


class Release02:
    """The whole package of version 0.2, compiled once in a folder."""

    def __init__(self, scratch):
        self._folder = scratch / "release-0.2"
        if not self._folder.exists():
            unpack_release(self._folder, commit=RELEASE_0_2)
            self.run(self._folder / "cffi_build.py")

    def run(self, *arguments):
        """Returns the output of Python with that package, and with today's helpers for tests."""
        path = os.pathsep.join(map(str, (self._folder / "host", ROOT / "tests")))
        command, env = [sys.executable, *map(str, arguments)], os.environ | {"PYTHONPATH": path}
        return subprocess.check_output(command, env=env, text=True)
