"""A file of heights, plain, packed or in a zip archive, and the files beside it."""

import contextlib
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from ....base.errors import InputError
from ....inputs.decoding import is_packed, open_bytes, open_member, reading

LARGEST_UNPACKED = 4 << 30
_ALWAYS_ALLOWED, _MOST_GROWTH = 128 << 20, 100
_PACKINGS = ".gz", ".bz2", ".xz"
_CHUNK = 1 << 20


def allowed_bytes(packed_bytes: int, largest: int) -> int:
    """How far something may unpack. Heights shrink some five times; only a flat sea does more."""
    return min(largest, max(_ALWAYS_ALLOWED, _MOST_GROWTH * packed_bytes))


@dataclass(frozen=True)
class Source:
    path: Path
    member: str | None = None
    """In a zip archive, all of whose files are in `members`."""
    members: frozenset[str] = frozenset()

    @property
    def name(self) -> str:
        return str(self.path) if self.member is None else f"{self.path}: {self.member}"

    def beside(self, *patterns: str) -> "Source | None":
        """Returns the first that exists. A pattern may hold this file's {name} or {stem}."""
        own = PurePosixPath(self.member or self.path.name)
        names = [own, own.with_suffix("")] if own.suffix.lower() in _PACKINGS else [own]
        for pattern in patterns:
            key, _, ending = pattern[1:].partition("}")
            for start in (getattr(name, key) for name in names):
                for other in start + ending, start + ending.upper():
                    if found := self._neighbour(str(own.with_name(other))):
                        return found
        return None

    def _neighbour(self, name: str) -> "Source | None":
        if self.member is not None:
            return Source(self.path, name, self.members) if name in self.members else None
        with contextlib.suppress(OSError):  # the longer name may be too long
            return Source(path) if (path := self.path.with_name(name)).is_file() else None
        return None

    @contextlib.contextmanager
    def stream(self) -> Iterator[IO[bytes]]:
        """To be read from its start."""
        if self.member is None:
            with open_bytes(self.path) as stream:
                yield stream
        else:
            with (
                reading(self.path),
                zipfile.ZipFile(self.path) as archive,
                open_member(archive, self.member) as member,
            ):
                yield member

    @contextlib.contextmanager
    def seekable(self) -> Iterator[IO[bytes]]:
        """A TIFF is read in no fixed order, so a packed one is first unpacked to disk."""
        with reading(self.path), self.path.open("rb") as file:
            if not is_packed(file.peek(8)):
                yield file
                return
            with tempfile.TemporaryFile() as copy:
                self._unpack(copy)
                copy.seek(0)
                yield copy

    def _unpack(self, copy: IO[bytes]) -> None:
        packed, declared = self.path.stat().st_size, 0
        if self.member is not None:
            with zipfile.ZipFile(self.path) as archive:
                entry = archive.getinfo(self.member)
            packed, declared = min(packed, entry.compress_size), entry.file_size
        most = allowed_bytes(packed, LARGEST_UNPACKED)
        with self.stream() as stream:
            while max(declared, copy.tell()) <= most:
                if not (chunk := stream.read(_CHUNK)):
                    return
                copy.write(chunk)
        raise InputError(
            f"{self.name}: unpacks to more than {most:,} bytes, the limit for a packed file of "
            f"{packed:,}; if it holds heights, unpack it first"
        )
