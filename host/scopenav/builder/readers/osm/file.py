"""Takes the ways, nodes and relations that routing needs out of one OpenStreetMap file.

Visiting each object from Python is slow. So libosmium filters the file and writes what is left as
OPL, which is parsed in bulk.
"""

import contextlib
import ctypes
import datetime
import functools
import re
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Protocol
from xml.parsers import expat

import numpy as np
import osmium

from ....base.errors import InputError
from ....base.native_paths import in_ascii, suits_c_library
from ....base.terminal import printable, step
from ....inputs.decoding import is_packed, open_bytes, reading
from ...geometry import Box
from ..formats import Format
from .extract import Extract, Wanted
from .opl import NOWHERE, Block, read_blocks
from .parts import find_cuts, read_parts

_HISTORY_FILE = "is an OSM history file; take one moment from it with 'osmium time-filter'"
_NO_ROOM = "cannot write temporary files while reading it; point TMPDIR to a disk with room"
_BLOCK_BYTES = 1 << 22
_XML_DATE = re.compile(r"""(?:<osm\s[^>]*timestamp|<meta\s[^>]*osm_base)=["']([\d-]{10})""")


class Gatherer(Protocol):
    """Several share the passes over a file, so each is also handed objects that it did not want."""

    wanted: Wanted

    def add_nodes(self, nodes: Block) -> None: ...

    def add_relations(self, relations: Block) -> list[int]:
        """Returns the ids of the ways that it wants as outlines."""

    def add_ways(self, ways: Block) -> None: ...

    def add_outlines(self, ways: Block) -> None: ...


def read_into(extract: Extract, others: Sequence[Gatherer], path: Path, kind: Format) -> None:
    first_way = extract.way_count
    # Windows cannot delete what a failed pass has left open, and that must not hide the failure.
    folder = functools.partial(tempfile.TemporaryDirectory, ignore_cleanup_errors=True)
    with reading(path), folder(prefix="scopenav-") as scratch:
        try:
            source = _Source(path, kind, in_ascii(Path(scratch)))
            _gather(source, [extract, *others])
            if extract.has_dated_conditions() and (made := source.date()):
                extract.dates.append(made)
        except (RuntimeError, ValueError, osmium.InvalidLocationError, expat.ExpatError) as error:
            if str(error).startswith("Write failed"):
                raise InputError(f"{path}: {_NO_ROOM}") from error
            raise InputError(f"{path}: is cut off or damaged ({error})") from error
    if extract.has_several_versions(first_way):
        raise InputError(f"{path}: {_HISTORY_FILE}")
    extract.deleted_count += len(source.deleted)
    extract.boxes.append(source.box)


class _Source:
    """A file that has passed the checks which libosmium lacks."""

    def __init__(self, path: Path, kind: Format, scratch: Path) -> None:
        self._name, self._opl = printable(path.name), scratch / "filtered.opl"
        self._plain = _unpacked(path, scratch)
        # An absolute path keeps libosmium from taking a name for a URL or for standard input.
        self._file = osmium.io.File(str(self._plain.absolute()), kind.value[1])
        self._kind, self._cuts = kind, find_cuts(path, self._plain, kind)
        if kind is Format.OSM_XML:
            _check_overpass_finished(path, self._plain)
        with osmium.io.Reader(self._file, osmium.osm.NOTHING) as reader:
            if reader.header().has_multiple_object_versions:
                raise InputError(f"{path}: {_HISTORY_FILE}")
            box = reader.header().box()
            low, high = box.bottom_left, box.top_right
            self.box = Box(low.lat, low.lon, high.lat, high.lon) if box.valid() else None
        self.deleted = _deleted_objects(self._plain) if kind is Format.OSM_XML else set()
        self._gone = {
            letter: np.array([key for own, key in self.deleted if own == letter], np.int64)
            for letter in "nwr"
        }

    def filtered(self, what: str, kinds: Any, *handlers: Any) -> Iterator[Block]:
        """Passes over the file once, and yields what gets through the handlers."""
        with step(f"{what} of {self._name}", self._plain.stat().st_size) as advance:
            for part, size in self._parts():
                self._opl.unlink(missing_ok=True)
                try:
                    with _opl_writer(self._opl) as writer, osmium.io.Reader(part, kinds) as reader:
                        osmium.apply(reader, *handlers, writer)
                except RuntimeError:
                    if self._cuts and self._kind is Format.OSM_XML:
                        # To name the fault by its line in the whole file.
                        with osmium.io.Reader(self._file, kinds) as reader:
                            osmium.apply(reader)
                    raise
                for block in read_blocks(self._opl):
                    self._locate_new_nodes(block)
                    yield self._without_deleted(block)
                advance(size)

    def date(self) -> datetime.date | None:
        """Returns the day that the file's header gives, or else that of its newest object."""
        with osmium.io.Reader(self._file, osmium.osm.NOTHING) as reader:
            stamp = reader.header().get("osmosis_replication_timestamp")
        if self._kind is Format.OSM_XML:
            with self._plain.open("rb") as stream:
                found = _XML_DATE.search(stream.read(4096).decode(errors="replace"))
            stamp = found[1] if found else ""
        with contextlib.suppress(ValueError):
            return datetime.date.fromisoformat(stamp[:10])
        # It loads a library for HTTP, which takes a while.
        from osmium.replication import newest_change_from_file

        newest = newest_change_from_file(self._file).date()
        return newest if newest.year > 1970 else None

    def _parts(self) -> Iterator[tuple[Any, int]]:
        if not self._cuts:
            yield self._file, self._plain.stat().st_size
            return
        for part in read_parts(self._plain, self._kind, self._cuts):
            yield osmium.io.FileBuffer(part, self._kind.value[1]), len(part) - self._cuts[0]

    def _without_deleted(self, block: Block) -> Block:
        objects = block.objects
        is_kept = objects["is_visible"] != 0
        if self.deleted:
            for letter, ids in self._gone.items():
                is_kept &= (objects["kind"] != ord(letter)) | ~np.isin(objects["id"], ids)
            block.lat[np.isin(block.node, self._gone["n"])] = NOWHERE
        return block if is_kept.all() else block.only(is_kept)

    def _locate_new_nodes(self, block: Block) -> None:
        """Fills in the nodes with negative ids, which libosmium's index does not hold."""
        for point in np.flatnonzero(block.node < 0).tolist():
            position = self._new_nodes.get(int(block.node[point]), (NOWHERE, NOWHERE))
            block.lat[point], block.lon[point] = position

    @functools.cached_property
    def _new_nodes(self) -> dict[int, tuple[int, int]]:
        return {
            node.id: (node.location.y, node.location.x)
            for node in osmium.FileProcessor(self._file, osmium.osm.NODE)
            if node.id < 0 and isinstance(node, osmium.osm.Node) and node.location.valid()
        }


def _gather(source: _Source, gatherers: Sequence[Gatherer]) -> None:
    filters: Any = osmium.filter  # its stubs deny that enable_for returns the filter
    index = osmium.index.create_map("flex_mem")
    empty_size = index.used_memory()
    locations = osmium.NodeLocationsForWays(index)
    locations.ignore_errors()
    way_keys, node_keys, relation_tags = (
        set().union(*column) for column in zip(*(each.wanted for each in gatherers), strict=True)
    )
    nodes = filters.KeyFilter(*node_keys).enable_for(osmium.osm.NODE)
    relations = filters.TagFilter(*relation_tags).enable_for(osmium.osm.RELATION)
    outlines = {gatherer: list[int]() for gatherer in gatherers}
    # Nodes are read in a pass of their own, since they need not precede their ways.
    kinds = osmium.osm.NODE | osmium.osm.RELATION
    for block in source.filtered("Nodes", kinds, locations, nodes, relations):
        for gatherer, ids in outlines.items():
            gatherer.add_nodes(block.of_kind("n"))
            ids += gatherer.add_relations(block.of_kind("r"))
    # A file without nodes, such as Overpass gives for "out geom", has positions on its ways.
    locating = [locations] if index.used_memory() > empty_size else []
    for block in source.filtered("Ways", osmium.osm.WAY, filters.KeyFilter(*way_keys), *locating):
        for gatherer in gatherers:
            gatherer.add_ways(block)
    if all_ids := set().union(*outlines.values()):
        # The filter takes no negative ids, so all of an editor's file comes through.
        by_id = [filters.IdFilter(all_ids)] if min(all_ids) >= 0 else []
        own_ids = {gatherer: np.array(ids, np.int64) for gatherer, ids in outlines.items()}
        for block in source.filtered("Areas", osmium.osm.WAY, *by_id, *locating):
            for gatherer, own in own_ids.items():
                gatherer.add_outlines(block.only(np.isin(block.objects["id"], own)))


def _unpacked(path: Path, scratch: Path) -> Path:
    with path.open("rb") as stream:
        if not is_packed(stream.read(8)) and suits_c_library(path):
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


def _check_overpass_finished(path: Path, plain: Path) -> None:
    """An Overpass query that fails midway still ends in well-formed XML."""
    with plain.open("rb") as stream:
        stream.seek(max(0, plain.stat().st_size - 1000))
        if remark := re.search(rb"<remark>\s*(runtime error[ -;=-~]*)", stream.read()):
            raise InputError(f"{path}: is cut off; Overpass says: {remark[1].decode().strip()}")


def _deleted_objects(plain: Path) -> set[tuple[str, int]]:
    """Returns the kinds (n, w or r) and ids of what an editor has marked as deleted."""
    deleted: set[tuple[str, int]] = set()

    def note(element: str, attributes: dict[str, str]) -> None:
        is_gone = attributes.get("action") == "delete" or attributes.get("visible") == "false"
        if is_gone and element in ("node", "way", "relation"):
            deleted.add((element[0], int(attributes.get("id", 0))))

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
