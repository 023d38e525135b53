"""The package works outside the checkout, installed from a wheel made of the sdist."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from support.drawn import Drawing

ROOT = Path(__file__).parents[2]


def test_a_wheel_from_the_sdist_builds_and_routes(tmp_path):
    def python(*arguments, cwd=tmp_path, **environment):
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(
            command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    # A copy, since making an sdist writes into the tree.
    left_out = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "*.so", "__pycache__")
    source, site = shutil.copytree(ROOT, tmp_path / "source", ignore=left_out), tmp_path / "site"
    python("-c", "from setuptools.build_meta import build_sdist; build_sdist('..')", cwd=source)
    shutil.rmtree(source)
    [sdist] = tmp_path.glob("*.tar.gz")
    offline = "--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir"
    python("-m", "pip", "wheel", *offline, sdist)
    python("-m", "pip", "install", *offline, "--target", site, *tmp_path.glob("*.whl"))

    def scopenav(*arguments):
        return python(site / "bin" / "scopenav", *arguments, PYTHONPATH=str(site))

    location = python("-c", "import scopenav; print(scopenav.__file__)", PYTHONPATH=str(site))
    assert Path(location.strip()).is_relative_to(site)
    assert "Arrive" in scopenav("demo")
    street = Drawing("a----b", {"ab": "name=High Street"})
    street.write(tmp_path / "street.osm")
    scopenav("build", "street.osm", "-o", "street.snav")
    ends = "--from", "{},{}".format(*street.at("a")), "--to", "{},{}".format(*street.at("b"))
    files = "--gpx", "route.gpx", "--html", "route.html"
    assert "High Street" in scopenav("route", "street.snav", *ends, "--ram", "48K", *files)
    scopenav("measure", "street.snav", "--samples", "5", "--html", "measured.html")
    assert (site / "scopenav" / "sources" / "device" / "pico" / "board.toml").exists()
