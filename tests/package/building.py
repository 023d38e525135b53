"""Running tools, and making what is slow only once a run."""

import fcntl
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from support.needs import missing

ROOT = Path(__file__).parents[2]
STAND_INS = Path(__file__).with_name("stand_ins")
WARNINGS = "-Wall", "-Wextra", "-Werror"


def call(*command, cwd=None, given="", must_fail=False, **environment):
    """Returns what a command printed, or if it must fail, its errors. Otherwise fails with both."""
    done = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=os.environ | {name: str(value) for name, value in environment.items()},
        input=given,
        capture_output=True,
        encoding="utf-8",
        timeout=900,
    )
    assert bool(done.returncode) == must_fail, done.stdout[-4000:] + done.stderr[-4000:]
    return done.stderr if must_fail else done.stdout


def zig(*arguments, cwd, **options):
    """PyPI's ziglang carries a recent clang, and the headers and the linker for macOS."""
    if not importlib.util.find_spec("ziglang"):
        missing("ziglang", "pip install '.[sdk-test]'")
    cache = {f"ZIG_{kind}_CACHE_DIR": cwd / "zig" for kind in ("LOCAL", "GLOBAL")}
    return call(sys.executable, "-m", "ziglang", *arguments, cwd=cwd, **options, **cache)


def made_once(tmp_path_factory, name, make):
    """Returns a folder that `make` has filled. Parallel workers share it."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    folder, mark = base / name, base / f"{name}.made"
    with (base / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not mark.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            mark.touch()
    return folder
