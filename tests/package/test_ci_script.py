"""What .ci/run decides, with stand-ins for the commands that it starts."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from building import ROOT, call

SAYS_ITS_SETTINGS = 'echo "${0##*/} $* maps=$SCOPENAV_MAPS without=$SCOPENAV_WITHOUT_MAPS"'
OURS = {name: "" for name in os.environ if name.startswith("SCOPENAV_")}


@pytest.fixture
def ci(tmp_path):
    tools = tmp_path / "checkout/.venv/bin"
    tools.mkdir(parents=True)
    for name in "dpkg", "apt-get", "make", "python":
        (tools / name).write_text(f"#!/bin/sh\n{SAYS_ITS_SETTINGS}\n")
        (tools / name).chmod(0o755)
    script = shutil.copytree(ROOT / ".ci", tmp_path / "checkout/.ci") / "run"
    path = f"{tools}{os.pathsep}{os.environ['PATH']}"
    return lambda **options: call(script, PATH=path, **OURS | options).splitlines()


def test_without_maps_it_runs_the_rest_and_says_so(ci):
    printed = ci()
    assert "make test maps= without=1" in printed
    assert "real maps are left out" in printed[-1]


def test_with_maps_nothing_is_left_out(ci, tmp_path):
    (tmp_path / "shared/maps").mkdir(parents=True)
    assert ci()[-1] == f"make test maps={tmp_path / 'shared/maps'} without="


def test_a_folder_that_was_named_must_exist(ci):
    assert "not a folder" in ci(SCOPENAV_MAPS="/nowhere", must_fail=True)[0]


@pytest.mark.parametrize(("without", "outcome"), [("1", "1 skipped"), ("", "1 error")])
def test_only_that_script_excuses_a_test_on_real_maps(without, outcome):
    settings = {"SCOPENAV_REQUIRE_ALL": "1", "SCOPENAV_WITHOUT_MAPS": without}
    test = "tests/routing/test_hills_on_maps.py::test_a_seam_between_tiles_is_no_step"
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", test]
    environment = os.environ | OURS | settings
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert outcome in done.stdout.splitlines()[-1]


def test_it_installs_every_package_that_a_test_asks_for():
    installed = re.search(r"packages=\((.*?)\)", (ROOT / ".ci/run").read_text(), re.DOTALL)[1]
    sources = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/**/*.py"))
    asked = {*" ".join(re.findall(r'\bprogram\("[^"]+", "([^"]+)"\)', sources)).split()}
    assert "gdal-bin" in asked
    assert asked - {"gcc", "g++", "make"} <= {*installed.split()}  # build-essential has those
