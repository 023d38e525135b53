"""Reads the XML of GPX, TCX and KML, with the faults that apps leave in it."""

import re
from collections.abc import Callable, Iterable, Iterator
from html.entities import html5
from xml.parsers import expat

from ..base.errors import InputError
from .decoding import quoted
from .fixes import Skipped
from .track_contents import TrackFile
from .track_elements import Elements, Refusal
from .track_gpx import GpxElements
from .track_kml import KmlElements

MAX_XML_BYTES = 256 << 20
MAX_XML_DEPTH = 64
MAX_XML_ITEM_BYTES = 1 << 20  # from one tag to the next
NO_TRACK = "is neither GPX nor NMEA, nor TCX or FIT, nor KML or GeoJSON"

_FORMATS: dict[str, tuple[str, Callable[[Skipped], Elements]]] = {
    "gpx": ("GPX", GpxElements),
    "trainingcenterdatabase": ("TCX", GpxElements),
    "kml": ("KML", KmlElements),
}
_LONGEST_REFERENCE = 40
_UNFINISHED = re.compile(rb"(&#?\w*|<(!\[?[A-Z]*)?|\]\]?)\Z")
_AMPERSAND_OR_CDATA = re.compile(rb"&(?:(#\d{1,9}|#x[\da-fA-F]{1,8}|\w{1,32});)?|<!\[CDATA\[|\]\]>")


class XmlReader:
    def __init__(self, name: str, skipped: Skipped) -> None:
        self._name = name
        self._skipped = skipped
        self._format = "GPX"
        self._elements: Elements = GpxElements(skipped)
        self._open = [""]
        """The tags, from the outside in."""
        self._text: list[str] = []
        self._blank_lines = 0
        self._last_tag = 0
        """Where it began, in bytes."""
        # Without namespaces, since apps use prefixes that they never declare.
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.EntityDeclHandler = self._refuse_entity

    def read(self, chunks: Iterable[bytes]) -> TrackFile:
        try:
            self._feed(_with_ampersands_escaped(chunks))
            return self._elements.contents()
        except Refusal as refusal:
            line = self._parser.CurrentLineNumber + self._blank_lines
            raise InputError(f"{self._name}, line {line}: {refusal}") from None

    def _feed(self, chunks: Iterable[bytes]) -> None:
        size = parsed = 0
        padding = b""
        for chunk in chunks:
            size += len(chunk)
            # A logger may leave blank lines before its XML, and filler after it.
            content = padding + chunk if parsed else chunk.lstrip()
            if not parsed:
                self._blank_lines += chunk.count(b"\n", 0, len(chunk) - len(content))
            text = content.rstrip(b"\0\x1a")
            padding = content[len(text) :][:1]
            self._parse(text)
            parsed += len(text)
            if self._elements.takes_text(self._open[-1], self._text):
                self._last_tag = self._parser.CurrentByteIndex
            if parsed - self._last_tag > MAX_XML_ITEM_BYTES:
                raise Refusal(f"has a tag or a text of over {MAX_XML_ITEM_BYTES >> 20} MiB")
            if size > MAX_XML_BYTES:
                limit = MAX_XML_BYTES >> 20
                raise Refusal(f"is over {limit} MiB, which is too large for {self._format}")
        try:
            self._parser.Parse("", True)
        except expat.ExpatError:  # a logger that lost power leaves its file open
            self._skipped.damaged += 1
            self._skipped.is_cut_off = True

    def _parse(self, text: bytes) -> None:
        try:
            self._parser.Parse(text, False)
        except expat.ExpatError as error:
            raise Refusal(f"is not valid {self._format}: {expat.ErrorString(error.code)}") from None

    def _refuse_entity(self, *_: object) -> None:
        raise Refusal(f"declares an XML entity, which {self._format} has no use for")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        if len(self._open) == 1:
            if tag not in _FORMATS:
                raise InputError(f"{self._name}: {NO_TRACK}, but XML with {quoted(tag)}")
            self._format, elements = _FORMATS[tag]
            self._elements = elements(self._skipped)
        self._text.clear()
        self._last_tag = self._parser.CurrentByteIndex
        if len(self._open) > MAX_XML_DEPTH:
            raise Refusal(f"its elements nest more than {MAX_XML_DEPTH} deep")
        self._elements.start(tag, self._open[-1], attributes)
        self._open.append(tag)

    def _end(self, _: str) -> None:
        self._last_tag = self._parser.CurrentByteIndex
        tag = self._open.pop()
        self._elements.end(tag, self._open[-1], self._text)
        self._text.clear()


def _with_ampersands_escaped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Apps paste names and links into XML as they are, or with HTML's entities."""
    is_literal, rest = False, b""

    def escaped(match: re.Match[bytes]) -> bytes:
        nonlocal is_literal
        if not match[0].startswith(b"&"):
            is_literal = match[0] != b"]]>"
            return match[0]
        return match[0] if is_literal else _reference((match[1] or b"").decode())

    for chunk in chunks:
        content = rest + chunk
        unfinished = _UNFINISHED.search(content, max(0, len(content) - _LONGEST_REFERENCE))
        rest = unfinished[0] if unfinished else b""
        yield _AMPERSAND_OR_CDATA.sub(escaped, content[: len(content) - len(rest)])
    yield rest


def _reference(name: str) -> bytes:
    if name.startswith("#"):
        code = int(name[2:], 16) if name[1] == "x" else int(name[1:])
        is_allowed = 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE or 0xFFFF < code < 0x110000
        return b"&#%d;" % (code if is_allowed else 0x20)
    if letters := html5.get(f"{name};"):
        return b"".join(b"&#%d;" % ord(letter) for letter in letters)
    return f"&amp;{name}{';' * bool(name)}".encode()
