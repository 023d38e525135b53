"""The journal's C, on a stand-in for NOR flash that may be kept in a file."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from .._core import ffi, lib
from ..base.errors import InputError
from ..base.files import StrPath, write_atomically
from .records import ERASED, block_bytes_of

JOURNAL_BYTES = 128 << 10
BLOCK_BYTES = 4096
LARGEST_FILE = 64 << 20


class Flash:
    """As on a chip, writing only clears bits, and only erasing a whole block sets them again."""

    def __init__(
        self,
        content: bytes = ERASED * JOURNAL_BYTES,
        block_bytes: int = BLOCK_BYTES,
        file: BinaryIO | None = None,
    ) -> None:
        """Each change goes to `file` at once, so a process that is killed is a cut in the power."""
        self.content = bytearray(content)
        self.block_bytes = block_bytes
        self.failure: OSError | None = None
        self._file = file
        self._handle = ffi.new_handle(self)

    def write(self, offset: int, data: bytes) -> None:
        before = self.content[offset : offset + len(data)]
        self._change(offset, bytes(old & new for old, new in zip(before, data, strict=True)))

    def erase(self, offset: int) -> None:
        self._change(offset, ERASED * self.block_bytes)

    def _change(self, offset: int, content: bytes) -> None:
        if self._file:
            self._file.seek(offset)
            self._file.write(content)
        self.content[offset : offset + len(content)] = content

    def open_journal(self) -> Any:
        """Returns a `snav_journal *`, as after switching on. The flash must outlast it."""
        callbacks = lib.journal_flash_read, lib.journal_flash_write, lib.journal_flash_erase
        sizes = self.block_bytes, len(self.content)
        config = ffi.new("snav_journal_config *", (*callbacks, self._handle, *sizes))
        journal = ffi.new("snav_journal *")
        status = lib.snav_journal_open(journal, config)
        assert status == lib.SNAV_OK
        return journal


@contextlib.contextmanager
def flash_in_file(path: StrPath) -> Iterator[Flash]:
    """Creates the file if it is missing or empty. Any other file must be a journal."""
    file = Path(path)
    with contextlib.ExitStack() as stack:
        try:
            if not file.exists() or (file.is_file() and not file.stat().st_size):
                write_atomically(path, ERASED * JOURNAL_BYTES)
            if not file.is_file():
                raise InputError(f"{path}: a journal must be a plain file")
            stream = stack.enter_context(file.open("r+b", buffering=0))
            if sys.platform != "win32":
                import fcntl

                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            content = stream.read(LARGEST_FILE + 1)
        except BlockingIOError:
            raise InputError(f"{path}: another program is using this journal") from None
        except OSError as error:
            raise InputError(f"{path}: cannot use it as a journal: {error.strerror}") from error
        flash = Flash(content, block_bytes_of(content, str(path), BLOCK_BYTES), stream)
        yield flash
        if flash.failure:
            raise InputError(f"{path}: cannot write: {flash.failure.strerror}")


def _read(handle: Any, offset: int, buffer: Any, size: int) -> int:
    content = ffi.from_handle(handle).content[offset : offset + size]
    ffi.memmove(buffer, content, len(content))
    return len(content) != size


def _write(handle: Any, offset: int, data: Any, size: int) -> int:
    flash: Flash = ffi.from_handle(handle)
    try:
        flash.write(offset, ffi.buffer(data, size)[:])
    except OSError as error:
        flash.failure = error
        return 1
    return 0


def _erase(handle: Any, offset: int) -> int:
    flash: Flash = ffi.from_handle(handle)
    try:
        flash.erase(offset)
    except OSError as error:
        flash.failure = error
        return 1
    return 0


for _callback in _read, _write, _erase:
    ffi.def_extern(f"journal_flash{_callback.__name__}", error=lib.SNAV_IO_ERROR)(_callback)
