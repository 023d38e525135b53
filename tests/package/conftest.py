import shutil
import sys
from pathlib import Path

import pytest
from building import ROOT, call, made_once


def install(folder):
    # A copy, since making an sdist writes into the tree.
    left_out = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "*.so", "__pycache__")
    source = shutil.copytree(ROOT, folder / "source", ignore=left_out)
    make_sdist = "from setuptools.build_meta import build_sdist; build_sdist('..')"
    call(sys.executable, "-c", make_sdist, cwd=source)
    shutil.rmtree(source)
    pip = sys.executable, "-m", "pip"
    offline = "--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir"
    call(*pip, "wheel", *offline, *folder.glob("*.tar.gz"), cwd=folder)
    call(*pip, "install", *offline, "--target", "site", *folder.glob("*.whl"), cwd=folder)


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """Runs `scopenav` as installed outside the checkout, from a wheel made of the sdist."""
    folder = made_once(tmp_path_factory, "installed", install)
    site = folder / "site"
    where = "import scopenav; print(scopenav.__file__)"
    location = call(sys.executable, "-c", where, cwd=folder, PYTHONPATH=site)
    assert Path(location.strip()).is_relative_to(site)

    def scopenav(*arguments, cwd=folder):
        return call(sys.executable, site / "bin/scopenav", *arguments, cwd=cwd, PYTHONPATH=site)

    scopenav.site = site
    return scopenav
