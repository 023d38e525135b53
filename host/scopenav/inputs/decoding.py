"""Opens input files, however they were compressed, and decodes text, however it was saved."""

import bz2
import codecs
import contextlib
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from ..base.errors import InputError

HEAD_BYTES = 1 << 16

_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns a failure to read or unpack `path` into a message."""
    try:
        yield
    except (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: is cut off or damaged ({error}); download it again") from error
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror or error}") from error


def zip_members(archive: zipfile.ZipFile) -> list[str]:
    """Returns the files of an archive, less those that macOS adds."""
    return [
        name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name
    ]


def open_member(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    try:
        return archive.open(name)
    except RuntimeError as error:  # a password, or an unknown method
        raise InputError(f"{archive.filename}: cannot unpack {name}; unzip it first") from error


def is_packed(start: bytes) -> bool:
    return start.startswith((*_DECOMPRESSORS, b"PK\x03\x04"))


@contextlib.contextmanager
def open_bytes(path: Path) -> Iterator[io.BufferedReader]:
    """Yields the content of a plain, gzip, bzip2, xz or one-file zip file."""
    with reading(path), contextlib.ExitStack() as stack:
        file = stack.enter_context(io.BufferedReader(io.FileIO(path), HEAD_BYTES))
        start = file.peek(8)
        stream: Any = file
        if start.startswith(b"PK\x03\x04"):
            archive = stack.enter_context(zipfile.ZipFile(file))
            members = zip_members(archive)
            if "[Content_Types].xml" in members or "mimetype" in members:
                raise InputError(f"{path}: is a spreadsheet or document; save it as CSV")
            if len(members) != 1:
                raise InputError(f"{path}: holds {len(members)} files; unzip it and name one")
            stream = stack.enter_context(open_member(archive, members[0]))
        for magic, decompress in _DECOMPRESSORS.items():
            if start.startswith(magic):
                stream = stack.enter_context(decompress(file))
        yield file if stream is file else io.BufferedReader(stream, HEAD_BYTES)


def encoding_of(head: bytes) -> str:
    """Tells an encoding from the first bytes of a file that is mostly ASCII."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if head[offset:200:2].count(0) > len(head[:200]) // 4:
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # Everything that has a meaning in our files is ASCII, so any code page reads the same.
        return "cp1252"
    return "utf-8"


@contextlib.contextmanager
def open_text(path: Path) -> Iterator[IO[str]]:
    """Yields decoded text whose lines end in a line feed."""
    with open_bytes(path) as stream:
        encoding = encoding_of(stream.peek(HEAD_BYTES))
        with io.TextIOWrapper(stream, encoding, errors="replace") as text:
            yield text


def quoted(value: object) -> str:
    """Returns a value from a file, short enough for a message."""
    text = str(value).strip()
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"
