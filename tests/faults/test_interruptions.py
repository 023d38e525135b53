"""Ctrl-C, a kill and a full disk leave the old image whole."""

import errno
import os
import resource
import signal
import subprocess
import sys

import pytest
from specimens import PICTURE, WAYS

from support.built import run
from support.drawn import Drawing

OLD = b"the old image"

# Builds, and sends itself a signal on the first call of a function, in whichever thread.
SIGNALLED_BUILD = """
import os, signal, sys, threading
from scopenav.cli import main

number, moment, *arguments = sys.argv[1:]

def watch(frame, event, called):
    if moment == (called.__name__ if event == "c_call" else frame.f_code.co_name):
        sys.setprofile(None)
        threading.setprofile(None)
        os.kill(os.getpid(), int(number))

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.setprofile(watch)
threading.setprofile(watch)
sys.exit(main(["build", *arguments]))
"""


@pytest.fixture
def build(tmp_path):
    """The arguments of a build whose output exists already."""
    (tmp_path / "town.snav").write_bytes(OLD)
    source = Drawing(PICTURE, WAYS).write(tmp_path / "town.osm")
    return [source, "-o", tmp_path / "town.snav"]


def python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, **options)


def assert_untouched(folder):
    assert (folder / "town.snav").read_bytes() == OLD
    assert {path.name for path in folder.iterdir()} == {"town.osm", "town.snav"}


@pytest.mark.parametrize("moment", ["import_module", "read_network", "partition", "flush", "fsync"])
def test_ctrl_c(build, tmp_path, moment):
    result = python("-c", SIGNALLED_BUILD, int(signal.SIGINT), moment, *build)
    assert (result.returncode, result.stderr) == (130, "scopenav: interrupted\n")
    assert_untouched(tmp_path)


def test_a_kill_while_the_image_is_written(capsys, build, tmp_path):
    result = python("-c", SIGNALLED_BUILD, int(signal.SIGKILL), "fsync", *build)
    assert result.returncode == -signal.SIGKILL
    assert (tmp_path / "town.snav").read_bytes() == OLD
    assert run(capsys, "build", *build)[0] == run(capsys, "verify", build[-1])[0] == 0


def with_room_for(size, *arguments, **options):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    result = python("-B", "-m", "scopenav", *arguments, preexec_fn=limit_files, **options)
    assert result.returncode == 2 and result.stderr.count("\n") == 1
    return result.stderr


@pytest.mark.parametrize(
    ("room", "message"), [(500, "temporary files"), (20_000, "town.snav: cannot write")]
)
def test_a_write_that_stops_part_way(build, tmp_path, room, message):
    assert message in with_room_for(room, "build", *build, "--page-size", 4096)
    assert_untouched(tmp_path)


@pytest.mark.parametrize(
    ("failure", "message"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), "town.snav: cannot write: No space"),
        (MemoryError(), "has run out of memory"),
    ],
)
def test_a_failure_at_the_last_moment(capsys, monkeypatch, build, tmp_path, failure, message):
    def fail(descriptor):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    status, _, errors = run(capsys, "build", *build)
    assert status == 2 and message in errors and errors.count("\n") == 1
    assert_untouched(tmp_path)


def test_a_full_disk_behind_standard_output(capsys, build, tmp_path):
    run(capsys, "build", *build)
    with (tmp_path / "info.txt").open("w") as output:
        assert "cannot write the output" in with_room_for(10, "info", build[-1], stdout=output)
