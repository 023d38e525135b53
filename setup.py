"""The parts of the build that pyproject.toml cannot declare."""

from setuptools import setup

setup(cffi_modules=["cffi_build.py:core", "cffi_build.py:builder"])
