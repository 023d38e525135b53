"""Compiles the query core and the builder's C as two cffi modules.

`pip install` runs this. Run it directly to rebuild the modules inside a checkout.
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

from cffi import FFI

ROOT = Path(__file__).resolve().parent


def declarations(header: Path) -> str:
    """Returns a header as cffi reads it, so that each declaration is stated only once."""
    text = re.sub(r"#ifdef __cplusplus.*?#endif", "", header.read_text("utf-8"), flags=re.DOTALL)
    text = re.sub(r"^#define (\w+) +\S.*$", r"#define \1 ...", text, flags=re.MULTILINE)
    return re.sub(r"^#(?!define \w+ \.\.\.$).*$", "", text, flags=re.MULTILINE)


def module(name: str, headers: list[Path], sources: list[Path]) -> FFI:
    ffi = FFI()
    for header in headers:
        ffi.cdef(declarations(header))
    # setuptools takes only relative source paths.
    base = ROOT if __name__ != "__main__" else None

    def spelled(path: Path) -> str:
        return (path.relative_to(base) if base else path).as_posix()

    ffi.set_source(
        f"scopenav.{name}",
        "\n".join(f'#include "{header.relative_to(ROOT / "csrc").as_posix()}"' for header in headers),
        sources=[spelled(source) for source in sources],
        depends=[spelled(header) for header in files("**/*.h")],
        include_dirs=[spelled(ROOT / "csrc")],
        extra_compile_args=[] if sys.platform == "win32" else ["-O2", "-fvisibility=hidden"],
    )
    return ffi


def files(*patterns: str) -> list[Path]:
    return [path for pattern in patterns for path in sorted((ROOT / "csrc").glob(pattern))]


core = module("_core", files("scopenav.h", "desktop/*.h"), files("*.c", "desktop/*.c"))
builder = module("_builder", files("builder/*.h"), files("builder/*.c"))

if __name__ == "__main__":
    for name in sys.argv[1:] or ["core", "builder"]:
        with tempfile.TemporaryDirectory() as scratch:
            built = Path({"core": core, "builder": builder}[name].compile(tmpdir=scratch))
            target = ROOT / "host" / "scopenav" / built.name
            target.unlink(missing_ok=True)  # a running process may have the old one mapped
            shutil.copy(built, target)
