"""Tells the format of an input, by its content first, and explains files that are not maps."""

import enum
import re
import zipfile
from pathlib import Path

from ...base.errors import InputError
from ...inputs.decoding import HEAD_BYTES, encoding_of, open_bytes, reading, zip_members

_SHAPEFILE_MAGIC = b"\x00\x00\x27\x0a"
_WANTED = "OSM PBF or XML, TIGER/Line EDGES, DIMACS or a graph CSV"
CHANGE_FILE = "is an OSM change file, not a map; apply it to one with 'osmium apply-changes'"


class Format(enum.Enum):
    """The value is the family, whose members can be merged, and a name within it."""

    OSM_PBF = ("OpenStreetMap", "pbf")
    OSM_XML = ("OpenStreetMap", "osm")
    SHAPEFILE = ("TIGER/Line", "shp")
    DIMACS_ARCS = ("DIMACS", "gr")
    DIMACS_COORDINATES = ("DIMACS", "co")
    CSV = ("CSV", "csv")

    @property
    def family(self) -> str:
        return self.value[0]


def format_of(path: Path) -> Format:
    with reading(path):
        if path.is_dir():
            raise InputError(f"{path}: is a folder; name the files in it")
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: is a pipe or device; save the map to a file first")
        if _is_zipped_shapefile(path):
            return Format.SHAPEFILE
    with open_bytes(path) as stream:
        head = stream.read(HEAD_BYTES)
    if head[4:15] == b"\x0a\x09OSMHeader":
        return Format.OSM_PBF
    if head.startswith(_SHAPEFILE_MAGIC) or path.suffix.lower() in (".dbf", ".shx"):
        return Format.SHAPEFILE
    text = head.decode(encoding_of(head), errors="replace").strip()
    if not text:
        raise InputError(f"{path}: is empty")
    if text.startswith("<"):
        return _xml_format(path, text)
    if text.startswith("version https://git-lfs"):
        raise InputError(f"{path}: is a Git LFS pointer, not the map; fetch it with 'git lfs pull'")
    if "\0" not in text:
        if re.search(r"^[^\S\n]*(p\s+aux\s+sp\s+co\s|v(\s+-?\d+){3}\s*$)", text, re.MULTILINE):
            return Format.DIMACS_COORDINATES
        if re.search(r"^[^\S\n]*(p\s+sp\s|a(\s+-?\d+){3}\s*$)", text, re.MULTILINE):
            return Format.DIMACS_ARCS
        if ".csv" in path.name.lower() or re.search(r"from.?lat|weight", text, re.IGNORECASE):
            return Format.CSV
    raise InputError(f"{path}: is not a map that scopenav reads ({_WANTED})")


def _is_zipped_shapefile(path: Path) -> bool:
    with path.open("rb") as stream:
        if stream.read(4) != b"PK\x03\x04":
            return False
    with zipfile.ZipFile(path) as archive:
        return any(name.lower().endswith(".shp") for name in zip_members(archive))


def _xml_format(path: Path, text: str) -> Format:
    root = re.search(r"<([A-Za-z][\w:]*)", re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL))
    name = root[1] if root else ""
    if name == "osm" and not re.search(r"<action\s+type=", text):
        return Format.OSM_XML
    if name in ("osm", "osmChange"):
        raise InputError(f"{path}: {CHANGE_FILE}")
    if re.search(r"<(!doctype html|html|head|body|title|h1|error)\b", text, re.IGNORECASE):
        title = re.search(r"<(?:title|h1|message)>([^<]{1,80})", text, re.IGNORECASE)
        says = f" ('{' '.join(title[1].split())}')" if title else ""
        raise InputError(f"{path}: is an HTML or error page{says}, not a map; download it again")
    if not name:
        raise InputError(f"{path}: is cut off or damaged (XML with no element)")
    raise InputError(f"{path}: is XML of another kind (<{name[:40]}>), not a map ({_WANTED})")
