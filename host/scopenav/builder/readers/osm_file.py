"""Takes the ways, nodes and relations that routing needs out of one OpenStreetMap file.

Visiting each node from Python is slow. So libosmium filters the file and writes what is left as
OPL, its line-per-object text format, whose numbers numpy parses in bulk.
"""

import contextlib
import ctypes
import re
import tempfile
from array import array
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

import numpy as np
import osmium
from numpy.typing import NDArray

from ...base.errors import InputError
from ...inputs.decoding import is_packed, open_bytes, reading
from .formats import Format

POINT = np.dtype([("id", np.int64), ("lon", np.float64), ("lat", np.float64)])

Tag = tuple[str, str]

_HISTORY_FILE = "is an OSM history file; take one moment from it with 'osmium time-filter'"
_NO_ROOM = "cannot write temporary files while reading it; point TMPDIR to a disk with room"
_NODES_AND_RELATIONS, _WAYS = "nodes.opl", "ways.opl"
_BLOCK_BYTES = 1 << 22
_POINT_SEPARATORS = str.maketrans("xy", "  ", "n")


class Element(NamedTuple):
    version: int
    tags: str
    """As OPL spells them; see `parse_tags`."""
    members: str = ""
    """Of a relation; see `parse_members`."""


class Wanted(NamedTuple):
    """What to take out of a file."""

    way_keys: Collection[str]
    """A way with any of these is kept, like a node with any of `node_marks`."""
    node_marks: Collection[str]
    node_keys: Collection[str]
    """The tags that are kept of such a node."""
    relation_tags: Collection[Tag]
    has_outline: Callable[[str], bool]
    """Whether the ways of a relation with these tags are wanted, whatever their own tags are."""
    also: Callable[[osmium.io.File, list[Any], set[str]], None] | None = None
    """Gets the file, the handlers that locate its ways, and the names of its deleted objects."""


@dataclass
class Extract:
    """The ways are listed in step in `way_ids`, `way_versions`, `way_tags` and `point_counts`."""

    way_ids: list[int] = field(default_factory=list)
    way_versions: list[int] = field(default_factory=list)
    way_tags: list[str] = field(default_factory=list)
    point_counts: list[int] = field(default_factory=list)
    points: NDArray[np.void] = field(default_factory=lambda: np.zeros(0, POINT))
    """Of all ways in turn. A node that the file lacks has NaN for its position."""
    tagged_nodes: "array[int]" = field(default_factory=lambda: array("q"))
    """For each in turn: its id, its version and the number of its tags in `node_tag_sets`."""
    node_tag_sets: dict[str, int] = field(default_factory=dict)
    relations: dict[int, Element] = field(default_factory=dict)
    deleted_count: int = 0


def unescape(text: str) -> str:
    parts = text.split("%")
    parts[1::2] = [chr(int(code, 16)) for code in parts[1::2]]
    return "".join(parts)


def parse_tags(text: str) -> dict[str, str]:
    pairs = (tag.partition("=") for tag in text.split(",") if tag)
    return {unescape(key): unescape(value).strip() for key, _, value in pairs}


def parse_members(text: str) -> list[tuple[str, int, str]]:
    """Returns each member's kind (n, w or r), id and role."""
    members = (member.partition("@") for member in text.split(",") if member)
    return [(reference[0], int(reference[1:]), role) for reference, _, role in members]


def tag_finder(keys: Collection[str]) -> Callable[[str], list[str]]:
    """Returns a function that picks tags out of a text in which each follows a comma."""
    return re.compile(rf",(?:{'|'.join(map(re.escape, sorted(keys)))})=[^,]*").findall


def read_extract(path: Path, kind: Format, wanted: Wanted) -> Extract:
    with reading(path), tempfile.TemporaryDirectory(prefix="scopenav-") as scratch:
        plain = _unpacked(path, Path(scratch))
        # An absolute path keeps libosmium from taking a name for a URL or for standard input.
        file = osmium.io.File(str(plain.absolute()), kind.value[1])
        try:
            if kind is Format.OSM_PBF:
                _check_blocks(path, plain)
            else:
                _check_overpass_finished(path, plain)
            with osmium.io.Reader(file, osmium.osm.NOTHING) as reader:
                if reader.header().has_multiple_object_versions:
                    raise InputError(f"{path}: {_HISTORY_FILE}")
            deleted = _deleted_objects(plain) if kind is Format.OSM_XML else set()
            _filter_to_opl(file, wanted, Path(scratch), deleted)
            extract = _parse_opl(path, Path(scratch), deleted, wanted)
            _locate_new_nodes(file, extract.points)
        except (RuntimeError, ValueError, osmium.InvalidLocationError, expat.ExpatError) as error:
            if str(error).startswith("Write failed"):
                raise InputError(f"{path}: {_NO_ROOM}") from error
            raise InputError(f"{path}: is cut off or damaged ({error})") from error
    gone = [int(name[1:]) for name in deleted if name[0] == "n"]
    extract.points["lat"][np.isin(extract.points["id"], gone)] = np.nan
    extract.deleted_count = len(deleted)
    return extract


def _unpacked(path: Path, scratch: Path) -> Path:
    with path.open("rb") as stream:
        # libosmium takes only names that are valid UTF-8.
        if not is_packed(stream.read(8)) and str(path.absolute()).isprintable():
            return path
    try:
        with (scratch / "unpacked").open("wb") as plain:
            plain.writelines(_unpacked_blocks(path))
    except OSError as error:
        raise InputError(f"{path}: {_NO_ROOM}") from error
    return scratch / "unpacked"


def _unpacked_blocks(path: Path) -> Iterator[bytes]:
    with open_bytes(path) as stream:
        yield from iter(lambda: stream.read(_BLOCK_BYTES), b"")


def _check_blocks(path: Path, plain: Path) -> None:
    """Walks the blocks of a PBF, since libosmium overlooks a cut in the length that starts one."""
    size, position = plain.stat().st_size, 0
    with plain.open("rb") as stream:
        while position + 4 <= size:
            stream.seek(position)
            header_size = int.from_bytes(stream.read(4))
            header = stream.read(min(header_size, 64))
            match = re.fullmatch(rb"\x0a.OSM[A-Za-z]+\x18([\x80-\xff]*.)", header, re.DOTALL)
            if match:
                position += sum((byte & 127) << 7 * index for index, byte in enumerate(match[1]))
            elif position + 4 + header_size <= size:
                return  # a header with optional fields: leave it to libosmium
            position += 4 + header_size
    if position != size:
        raise InputError(f"{path}: is cut off after {size:,} bytes; download it again")


def _check_overpass_finished(path: Path, plain: Path) -> None:
    """An Overpass query that fails midway still ends in well-formed XML."""
    with plain.open("rb") as stream:
        stream.seek(max(0, plain.stat().st_size - 1000))
        if remark := re.search(rb"<remark>\s*(runtime error[ -;=-~]*)", stream.read()):
            raise InputError(f"{path}: is cut off; Overpass says: {remark[1].decode().strip()}")


def _deleted_objects(plain: Path) -> set[str]:
    """Returns OPL names, such as w12, of what an editor has marked as deleted."""
    deleted: set[str] = set()

    def note(element: str, attributes: dict[str, str]) -> None:
        is_gone = attributes.get("action") == "delete" or attributes.get("visible") == "false"
        if is_gone and element in ("node", "way", "relation"):
            deleted.add(f"{element[0]}{int(attributes.get('id', 0))}")

    with plain.open("rb") as stream:
        overlap = b""
        while block := stream.read(_BLOCK_BYTES):
            text = overlap + block.replace(b"\0", b"")  # UTF-16 too
            if b"delete" in text or b"false" in text:
                stream.seek(0)
                parser = expat.ParserCreate()
                parser.StartElementHandler = note
                parser.ParseFile(stream)
            overlap = text[-8:]
    return deleted


@contextlib.contextmanager
def _opl_writer(target: Path) -> Iterator[osmium.SimpleWriter]:
    form = "opl,add_metadata=version,locations_on_ways=true"
    writer = osmium.SimpleWriter(osmium.io.File(str(target), form))
    try:
        yield writer
        writer.close()
    except BaseException:
        try:
            writer.close()
        except (RuntimeError, ValueError, osmium.InvalidLocationError):
            # The destructor of a writer that has failed aborts the process, so it must never run.
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(writer))
        raise


def _filter_to_opl(file: osmium.io.File, wanted: Wanted, folder: Path, deleted: set[str]) -> None:
    filters: Any = osmium.filter  # its stubs deny that enable_for returns the filter
    index = osmium.index.create_map("flex_mem")
    empty_size = index.used_memory()
    locations = osmium.NodeLocationsForWays(index)
    locations.ignore_errors()
    # Nodes are read in a pass of their own, since they need not precede their ways.
    with (
        _opl_writer(folder / _NODES_AND_RELATIONS) as writer,
        osmium.io.Reader(file, osmium.osm.NODE | osmium.osm.RELATION) as reader,
    ):
        nodes = filters.KeyFilter(*wanted.node_marks).enable_for(osmium.osm.NODE)
        relations = filters.TagFilter(*wanted.relation_tags).enable_for(osmium.osm.RELATION)
        osmium.apply(reader, locations, nodes, relations, writer)
    # A file without nodes, such as Overpass gives for "out geom", has positions on its ways.
    locating = [locations] if index.used_memory() > empty_size else []
    passes = [[filters.KeyFilter(*wanted.way_keys)]]
    if outlines := _outline_ways(folder / _NODES_AND_RELATIONS, wanted):
        # The filter takes no negative ids, so an editor's file is searched way by way.
        by_id = filters.IdFilter(outlines) if min(outlines) >= 0 else _WayFilter(outlines)
        passes.append([by_id, _WayFilter(outlines, unless_keys=wanted.way_keys)])
    with _opl_writer(folder / _WAYS) as writer:
        for chosen in passes:
            with osmium.io.Reader(file, osmium.osm.WAY) as reader:
                osmium.apply(reader, *chosen, *locating, writer)
    if wanted.also:
        wanted.also(file, locating, deleted)


class _WayFilter:
    """A handler that returns true keeps a way from the handlers after it."""

    def __init__(self, ids: Collection[int], unless_keys: Collection[str] = ()) -> None:
        self._ids = ids
        self._keys = unless_keys

    def way(self, way: osmium.osm.Way) -> bool:
        return way.id not in self._ids or any(key in way.tags for key in self._keys)


def _outline_ways(opl: Path, wanted: Wanted) -> set[int]:
    ways: set[int] = set()
    for lines in _blocks_of_lines(opl):
        for line in lines:
            if line[0] == "r":
                *_, tags, members = line[:-1].split(" ", 4)
                if wanted.has_outline(tags[1:]):
                    ways.update(ref for kind, ref, _ in parse_members(members[1:]) if kind == "w")
    return ways


def _blocks_of_lines(*opls: Path) -> Iterator[list[str]]:
    for opl in opls:
        with opl.open(encoding="utf-8", errors="replace", newline="\n") as stream:
            while lines := stream.readlines(_BLOCK_BYTES):
                yield lines


def _parse_opl(path: Path, folder: Path, deleted: set[str], wanted: Wanted) -> Extract:
    extract = Extract()
    points = [extract.points]
    relevant, tag_sets = tag_finder(wanted.node_keys), extract.node_tag_sets
    for lines in _blocks_of_lines(folder / _NODES_AND_RELATIONS, folder / _WAYS):
        node_lists = []
        for line in lines:
            name, version, visibility, tags, rest = line[:-1].split(" ", 4)
            if visibility == "dD" or name in deleted:
                continue
            if name[0] == "n":
                tag_set = tag_sets.setdefault("".join(relevant("," + tags[1:])), len(tag_sets))
                extract.tagged_nodes.extend((int(name[1:]), int(version[1:]), tag_set))
            elif name[0] == "r":
                extract.relations[int(name[1:])] = Element(int(version[1:]), tags[1:], rest[1:])
            elif rest != "N":
                extract.way_ids.append(int(name[1:]))
                extract.way_versions.append(int(version[1:]))
                extract.way_tags.append(tags[1:])
                extract.point_counts.append(rest.count(",") + 1)
                node_lists.append(rest[1:])
        if node_lists:
            text = ",".join(node_lists).translate(_POINT_SEPARATORS).replace("  ", " nan nan")
            points.append(np.loadtxt(text.split(","), POINT, comments=None, ndmin=1))
    extract.points = np.concatenate(points)
    versions = {pair for pair in zip(extract.way_ids, extract.way_versions, strict=True) if pair[1]}
    if len(versions) > len(dict(versions)):
        raise InputError(f"{path}: {_HISTORY_FILE}")
    return extract


def _locate_new_nodes(file: osmium.io.File, points: NDArray[np.void]) -> None:
    """Fills in the nodes with negative ids, which libosmium's index does not hold."""
    new = np.flatnonzero(points["id"] < 0)
    if len(new):
        positions = {
            node.id: (node.lon, node.lat)
            for node in osmium.FileProcessor(file, osmium.osm.NODE)
            if node.id < 0 and isinstance(node, osmium.osm.Node) and node.location.valid()
        }
        missing = (np.nan, np.nan)
        points[new] = [(ref, *positions.get(ref, missing)) for ref in points["id"][new].tolist()]
