"""Loads an image file, and says plainly what is wrong with one that cannot be used."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._core import ffi, lib
from ..base.errors import InputError, RouteError
from ..base.files import StrPath
from .container import MAGIC


@dataclass(frozen=True)
class Image:
    """An image whose prefix holds and whose length is right. Its pages are checked when read."""

    source: str
    content: bytes
    format: int
    flags: int
    image_id: int
    page_size: int

    @classmethod
    def load(cls, path: StrPath) -> "Image":
        try:
            with Path(path).open("rb") as stream:
                prefix = stream.read(lib.SNAV_PREFIX_BYTES)
                identity = _identify(prefix, str(path))
                # What follows the last page is ignored, so a dump of a card or a chip opens too.
                rest = stream.read(identity.page_bytes * identity.page_count - len(prefix))
        except OSError as error:
            raise InputError(f"{path}: cannot read: {error.strerror or error}") from error
        return cls.of(prefix + rest, str(path))

    @classmethod
    def of(cls, content: bytes, source: str = "the image") -> "Image":
        identity = _identify(content[: lib.SNAV_PREFIX_BYTES], source)
        size = identity.page_bytes * identity.page_count
        if len(content) < size:
            raise damaged(source, f"is truncated: it has {len(content):,} of its {size:,} bytes")
        fields = identity.format, identity.flags, identity.image_id, identity.page_bytes
        return cls(source, content[:size], *fields)

    @property
    def page_count(self) -> int:
        return len(self.content) // self.page_size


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
