"""Atomic output files."""

import contextlib
import os
import secrets
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

from .errors import InputError

StrPath = str | os.PathLike[str]


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()


@contextlib.contextmanager
def atomic_writer(path: StrPath) -> Iterator[BinaryIO]:
    """Yields a file that replaces `path` only once it is whole and on disk."""
    try:
        if _is_stream(Path(path)):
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


def check_outputs(outputs: Mapping[str, StrPath | None], inputs: Iterable[StrPath | None]) -> None:
    """Checks each output that is given, and that no two share a file. The keys name them."""
    given = [path for path in inputs if path]
    taken: dict[str, str] = {}
    for name, path in outputs.items():
        if not path:
            continue
        check_writable(path, given)
        first = taken.setdefault(os.path.normcase(Path(path).resolve()), name)
        if first != name and not _is_stream(Path(path)):
            raise InputError(f"{path}: {first} and {name} each need a file of their own")
