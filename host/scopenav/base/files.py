"""Atomic output files."""

import contextlib
import os
import secrets
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from .errors import InputError

StrPath = str | os.PathLike[str]


@contextlib.contextmanager
def atomic_writer(path: StrPath) -> Iterator[BinaryIO]:
    """Yields a file that replaces `path` only once it is whole and on disk."""
    try:
        if Path(path).is_char_device() or Path(path).is_fifo():
            # Renaming over /dev/stdout or a pipe would replace it with a plain file.
            with Path(path).open("wb") as stream:
                yield stream
            return
        target = Path(path).resolve()
        partial = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.partial")
        try:
            with partial.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            partial.replace(target)
        finally:
            with contextlib.suppress(OSError):
                partial.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from error


def write_atomically(path: StrPath, content: bytes | str) -> None:
    with atomic_writer(path) as stream:
        stream.write(content.encode() if isinstance(content, str) else content)


def check_writable(path: StrPath, inputs: Iterable[StrPath] = ()) -> None:
    """Refuses an output that would fail after a long run, or that would replace an input."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{path}: cannot write: it is a folder")
        if not target.resolve().parent.is_dir():
            raise InputError(f"{path}: cannot write: the folder {target.parent} does not exist")
        if target.exists() and any(Path(p).exists() and target.samefile(p) for p in inputs):
            raise InputError(f"{path}: is also an input; give the output another name")
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from error
