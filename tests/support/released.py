"""The first release's core, out of the repository's history, beside today's."""

import subprocess
import tarfile
from io import BytesIO
from pathlib import Path

from support.needs import missing

ROOT = Path(__file__).parents[2]
RELEASE = "708ba59"


def unpack_release(folder, *paths):
    result = subprocess.run(["git", "archive", RELEASE, *paths], cwd=ROOT, capture_output=True)
    if result.returncode:
        missing("the repository's history", "git fetch --unshallow")
    with tarfile.open(fileobj=BytesIO(result.stdout)) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return folder
