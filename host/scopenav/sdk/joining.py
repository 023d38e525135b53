"""Joins C sources into one file, since several toolchains compile every .c that they find."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..devices.boards.board import SOURCES

_INCLUDE = re.compile(r'^#include "([^"]+)".*\n', re.MULTILINE)
_AS_IF_APART = """\
/* Clang lets a header have inline functions that go unused, but not a file that it is joined to. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wunused-function"
#endif
"""


def joined(sources: Sequence[Path], public: Sequence[Path]) -> str:
    """Puts each included file in place of its first #include.

    The `public` headers stay includes, by their bare names, and their folders are searched.
    Includes that are not found belong to the toolchain, and stay as they are.
    """
    seen: set[Path] = set()

    def expanded(path: Path) -> str:
        if path in seen:
            return ""
        seen.add(path)
        if path in public:
            return f'#include "{path.name}"\n'

        def replacement(include: re.Match[str]) -> str:
            for folder in path.parent, *(header.parent for header in public):
                if (found := folder / include[1]).is_file():
                    return expanded(found.resolve())
            return include[0]

        title = f"/* ==== {path.relative_to(SOURCES).as_posix()} ==== */\n"
        return title + _INCLUDE.sub(replacement, path.read_text("utf-8"))

    return _AS_IF_APART + "".join(map(expanded, sources))
