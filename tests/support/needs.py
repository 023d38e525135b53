"""Leaves out a test whose tools are missing, except in CI, where that is a failure."""

import os
import shutil

import pytest


def missing(what, remedy):
    message = f"needs {what}: {remedy}"
    if os.environ.get("SCOPENAV_REQUIRE_ALL"):
        pytest.fail(message)
    pytest.skip(message)


def program(name, debian_packages):
    """Returns the path of a program that the test cannot do without."""
    return shutil.which(name) or missing(name, f"apt-get install {debian_packages}")
