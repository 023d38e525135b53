"""Loads an image file, and says plainly what is wrong with one that cannot be used."""

import os
import stat
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._core import ffi, lib
from ..base.errors import InputError, RouteError
from ..base.files import StrPath
from .container import MAGIC

LARGEST_READ_WHOLE = 2**20
"""In bytes. A larger image stays in its file, which is kept open."""


class Image:
    """An image whose prefix holds and whose length is right. Its pages are checked when read."""

    def __init__(self, source: str, identity: Any, available: int) -> None:
        self.source = source
        self.format: int = identity.format
        self.flags: int = identity.flags
        self.image_id: int = identity.image_id
        self.page_size: int = identity.page_bytes
        self.page_count: int = identity.page_count
        self.size: int = self.page_size * self.page_count
        # What follows the last page is ignored, so a dump of a card or a chip opens too.
        if available < self.size:
            raise damaged(source, f"is truncated: it has {available:,} of its {self.size:,} bytes")
        self.descriptor: int | None = None
        """Of its file, if it stays there."""
        self._content: bytes | None = None

    @classmethod
    def load(cls, path: StrPath) -> "Image":
        with _reading(str(path)), Path(path).open("rb") as stream:
            prefix = stream.read(lib.SNAV_PREFIX_BYTES)
            identity = _identify(prefix, str(path))
            size, status = identity.page_bytes * identity.page_count, os.fstat(stream.fileno())
            # On Windows, an open file could not be replaced by a new build.
            if size <= LARGEST_READ_WHOLE or not stat.S_ISREG(status.st_mode) or os.name == "nt":
                return cls.of(prefix + stream.read(size - len(prefix)), str(path))
            image = cls(str(path), identity, status.st_size)
            image.descriptor = os.dup(stream.fileno())
            weakref.finalize(image, os.close, image.descriptor)
            return image

    @classmethod
    def of(cls, content: bytes, source: str = "the image") -> "Image":
        image = cls(source, _identify(content[: lib.SNAV_PREFIX_BYTES], source), len(content))
        image._content = content[: image.size]
        return image

    @property
    def is_in_memory(self) -> bool:
        return self._content is not None

    @property
    def content(self) -> bytes:
        """Reads it whole."""
        if self._content is None:
            self._content = self.read(0, self.size)
        return self._content

    def read(self, offset: int, size: int) -> bytes:
        """Gives less only beyond the image's end."""
        if self._content is not None:
            return self._content[offset : offset + size]
        assert self.descriptor is not None
        end, pieces = min(offset + size, self.size), []
        while offset < end:
            with _reading(self.source):
                pieces.append(os.pread(self.descriptor, end - offset, offset))
            if not pieces[-1]:
                raise damaged(self.source, "has been cut short since it was opened")
            offset += len(pieces[-1])
        return b"".join(pieces)


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{source}: cannot read: {error.strerror or error}") from error


def damaged(source: str, cause: str) -> RouteError:
    return RouteError("corrupt_image", f"{source}: {cause}; build or copy it again")


def _identify(prefix: bytes, source: str) -> Any:
    if not prefix:
        raise InputError(f"{source}: is empty, not a scopenav image")
    if not prefix.startswith(MAGIC):
        raise InputError(f"{source}: is not a scopenav image; make one with 'scopenav build'")
    if len(prefix) < lib.SNAV_PREFIX_BYTES:
        raise damaged(source, f"is truncated: it has only {len(prefix)} bytes")
    identity = ffi.new("snav_identity *")
    status = lib.snav_identify(prefix, identity)
    if status == lib.SNAV_NEWER_FORMAT:
        newer = identity.format > lib.SNAV_FORMAT
        what = f"has image format {identity.format}" if newer else "needs a newer image feature"
        raise InputError(
            f"{source}: {what}, but this scopenav reads format {lib.SNAV_FORMAT}; "
            "upgrade scopenav, or build the image again"
        )
    if status != lib.SNAV_OK:
        raise damaged(source, f"is damaged in its first {lib.SNAV_PREFIX_BYTES} bytes")
    return identity
