"""The parts of the build that pyproject.toml cannot declare."""

import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithSources(build_py):
    """Ships the C sources and the ready files inside the package."""

    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        sources = Path(self.build_lib, "scopenav", "sources")
        shutil.rmtree(sources, ignore_errors=True)
        left_out = shutil.ignore_patterns(
            "builder", "desktop", "build", "__pycache__", "*.o", "rebuild.py"
        )
        for folder in ("csrc", "device", "firmware_images"):
            shutil.copytree(folder, sources / folder, ignore=left_out)
        shutil.copy("LICENSE", sources)


setup(
    cffi_modules=["cffi_build.py:core", "cffi_build.py:builder"],
    cmdclass={"build_py": BuildWithSources},
)
