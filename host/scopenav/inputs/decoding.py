"""Opens input files, however they were compressed, and decodes text, however it was saved."""

import bz2
import codecs
import contextlib
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from ..base.errors import InputError

HEAD_BYTES = 1 << 16
LONGEST_LINE = 1 << 20
"""In characters. Without a limit, a small packed file could fill all memory with one line."""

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
_RECEIVERS_SENTENCE = re.compile(rb"\$[A-Z][A-Z0-9]{3,},[ -~]{6}")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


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
    # A receiver's binary messages can pass for any encoding, but its sentences are plain bytes.
    if _RECEIVERS_SENTENCE.search(head) and not head.startswith(codecs.BOM_UTF8):
        return _narrow_encoding(head)
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    start = head[:200]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        is_wide = start[offset::2].count(0) > len(start) // 4
        if is_wide and not _CONTROL_CHARACTER.search(start.decode(encoding, "replace")):
            return encoding
    return _narrow_encoding(head)


def _narrow_encoding(head: bytes) -> str:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # Everything that has a meaning in our files is ASCII, so any code page reads the same.
        return "cp1252"
    return "utf-8"


class _LimitedLines(io.TextIOWrapper):
    """Refuses a line that is too long before it is in memory. Iterating calls `readline`."""

    def __init__(self, path: Path, stream: io.BufferedReader) -> None:
        super().__init__(stream, encoding_of(stream.peek(HEAD_BYTES)), errors="replace")
        self._path = path
        self._lines_read = 0

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        line = super().readline(size if 0 <= size <= LONGEST_LINE else LONGEST_LINE + 1)
        return self._counted([line])[0]

    def readlines(self, hint: int = -1, /) -> list[str]:  # type: ignore[override]
        if hint <= 0:
            return list(self)
        block = self.read(hint) + super().readline(LONGEST_LINE + 1)
        return self._counted(io.StringIO(block).readlines())

    def _counted(self, lines: list[str]) -> list[str]:
        if max(map(len, lines), default=0) > LONGEST_LINE:
            for number, line in enumerate(lines, self._lines_read + 1):
                if len(line.rstrip("\n")) > LONGEST_LINE:
                    raise InputError(
                        f"{self._path}: line {number}: is longer than the limit of "
                        f"{LONGEST_LINE:,} characters; is this the right file?"
                    )
        self._lines_read += len(lines)
        return lines


@contextlib.contextmanager
def open_text(path: Path) -> Iterator[IO[str]]:
    """Yields decoded text whose lines end in a line feed."""
    with open_bytes(path) as stream, _LimitedLines(path, stream) as text:
        yield text


def quoted(value: object) -> str:
    """Returns a value from a file, short enough for a message."""
    text = str(value).strip()
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"
