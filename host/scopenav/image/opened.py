"""The C core on the desktop: an image, and a block of RAM as a board would give it."""

from typing import Any

from .._core import ffi, lib
from ..base.errors import InputError
from ..base.sizes import format_size
from .file import Image

MAX_RAM = 2**32 - 1
ROOMY_RAM = 16 * 2**20
"""For when memory is not the question."""

allocate_uncleared = ffi.new_allocator(should_clear_after_alloc=False)


def _attach(storage: Any, image: Image) -> object:
    """Returns what must outlive the storage."""
    if image.is_in_memory:
        storage.bytes = content = ffi.from_buffer("uint8_t[]", image.content)
        return content
    cache = storage.context = ffi.new("file_cache *", {"descriptor": image.descriptor})
    blocks = allocate_uncleared(
        "uint8_t[]", len(cache.number) * ffi.sizeof(ffi.typeof(cache.blocks).item)
    )
    cache.blocks = ffi.cast(ffi.typeof(cache.blocks), blocks)
    storage.read = ffi.addressof(lib, "file_cache_read")
    return image, cache, blocks


class OpenedImage:
    """`status` tells whether the image opened."""

    def __init__(self, image: Image, ram: int) -> None:
        try:
            if ram > MAX_RAM:
                raise MemoryError
            self._block = allocate_uncleared("uint64_t[]", ram // 8 + 1)
        except MemoryError:
            raise InputError(f"cannot give the core {format_size(ram)} of RAM") from None
        self.storage = ffi.new("desktop_storage *", {"size": image.size})
        self._borrowed = _attach(self.storage, image)
        self._text = ffi.new("char[]", lib.SNAV_NAME_BYTES)
        opened = ffi.new("snav **")
        config = ffi.addressof(lib, "desktop_read"), self.storage, self._block, ram
        self.status: int = lib.snav_open(opened, ffi.new("snav_config *", config))
        self.core: Any = opened[0]

    def name(self, name: int) -> str | int:
        """Returns the name, or a negative status."""
        length: int = lib.snav_name(self.core, name, self._text, lib.SNAV_NAME_BYTES)
        return (
            length if length < 0 else bytes(ffi.unpack(self._text, length)).decode(errors="replace")
        )
