"""TIGER/Line EDGES shapefiles from the US Census Bureau, one for each county."""

import contextlib
import io
import re
import struct
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
import shapefile  # type: ignore[import-untyped, unused-ignore]

from ...base.arrays import offsets
from ...base.errors import InputError
from ...base.terminal import progress_bar
from ...inputs.decoding import open_member, reading, zip_members
from ...network import Network, Report
from ...profiles import Profile
from ..assemble import Furniture, assemble
from ..geometry import Box, Floats
from ..roads.lines import Lines, trace_roads

CREDIT = "US Census Bureau, TIGER/Line"

# Each feature class as OpenStreetMap would tag it, so that one profile serves both.
_TAGS = {
    "S1100": {"highway": "motorway"},
    "S1200": {"highway": "secondary"},
    "S1400": {"highway": "residential"},
    "S1500": {"highway": "track", "motor_vehicle": "destination"},
    "S1630": {"highway": "motorway_link"},
    "S1640": {"highway": "unclassified"},
    "S1710": {"highway": "footway"},
    "S1720": {"highway": "steps"},
    "S1730": {"highway": "service", "service": "alley"},
    "S1740": {"highway": "service", "access": "private"},
    "S1750": {"highway": "service", "access": "private"},
    "S1780": {"highway": "service", "service": "parking_aisle"},
    "S1820": {"highway": "cycleway"},
    "S1830": {"highway": "bridleway"},
}
_FIELDS = ("TLID", "TNIDF", "TNIDT", "MTFCC", "ROADFLG", "FULLNAME")


class _Edge(NamedTuple):
    from_node: int
    to_node: int
    feature_class: str
    name: str
    points: Floats
    """Rows of longitude and latitude."""


def read_tiger(
    paths: list[Path],
    source: str,
    profile: Profile,
    box: Box | None,
    report: Report,
    show_progress: bool,
) -> Network:
    styles = {
        code: style
        for code, tags in _TAGS.items()
        if (style := profile.style(tags | {"oneway": "no"}))
    }
    by_id: dict[int, _Edge] = {}
    with progress_bar(len(paths), "Reading", unit="file", show=show_progress) as bar:
        for path in paths:
            for line_id, edge in _road_edges(path):
                if edge.feature_class not in styles:
                    report.skip("edges that are not roads for this profile")
                elif by_id.setdefault(line_id, edge) is not edge:
                    report.skip("edges that two counties share")
            bar.update()
    if not by_id:
        raise InputError(f"{source}: has no roads that the {profile.name} profile can use")

    edges = [by_id[line_id] for line_id in sorted(by_id)]
    first_point = offsets(np.array([len(edge.points) for edge in edges]))
    points = np.concatenate([edge.points for edge in edges])
    # Only the ends of an edge have node ids. Each bend is a node of its own.
    ids = -1 - np.arange(len(points))
    ids[first_point[:-1]] = [edge.from_node for edge in edges]
    ids[first_point[1:] - 1] = [edge.to_node for edge in edges]
    _, point_of_node, node = np.unique(ids, return_index=True, return_inverse=True)
    codes, names = list(styles), {edge.name: 0 for edge in edges}
    names = {name: index for index, name in enumerate(names)}
    lines = Lines(
        first_point,
        node,
        lat=points[point_of_node, 1],
        lon=points[point_of_node, 0],
        style=np.array([codes.index(edge.feature_class) for edge in edges]),
        styles=list(styles.values()),
        name=np.array([names[edge.name] for edge in edges]),
        names=list(names),
    )
    roads = trace_roads(lines, source, box)
    return assemble(roads, Furniture.of(lines, roads, profile), (), profile, source, CREDIT, report)


def _road_edges(path: Path) -> Iterator[tuple[int, _Edge]]:
    with reading(path), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pyshp warns of the damage that it then fails on
        for shapes, table in _shapefiles(path):
            try:
                # Older releases are in Latin-1 and newer ones in UTF-8; `_name` tells them apart.
                reader = shapefile.Reader(shp=shapes, dbf=table, encoding="latin-1")
                yield from _read_records(path, reader)
            except (shapefile.ShapefileException, struct.error, ValueError, LookupError) as error:
                raise InputError(f"{path}: is cut off or damaged; download it again") from error


def _shapefiles(path: Path) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
    """Yields the .shp and .dbf of a shapefile, or of each one in a zip file."""
    with contextlib.ExitStack() as stack:
        archive = stack.enter_context(zipfile.ZipFile(path)) if zipfile.is_zipfile(path) else None
        if archive:
            names = zip_members(archive)
            stems = [name[:-4] for name in names if name.lower().endswith(".shp")]
        else:
            names = [str(other) for other in path.parent.iterdir()]
            stems = [str(path.with_suffix(""))]
        by_folded_name = {name[:-4] + name[-4:].lower(): name for name in names}
        for stem in stems:
            parts = []
            for suffix in (".shp", ".dbf"):
                name = by_folded_name.get(stem + suffix)
                if name is None:
                    raise InputError(f"{path}: needs {Path(stem).name}{suffix} beside it")
                # pyshp seeks, which is slow in a compressed stream.
                with open_member(archive, name) if archive else Path(name).open("rb") as stream:
                    parts.append(io.BytesIO(stream.read()))
            yield parts[0], parts[1]


def _read_records(path: Path, reader: Any) -> Iterator[tuple[int, _Edge]]:
    spelled = {field[0].upper(): field[0] for field in reader.fields[1:]}
    if missing := [name for name in _FIELDS if name not in spelled]:
        problem = f"lacks the fields {', '.join(missing)}"
        if "LINEARID" in spelled:
            problem = "is a TIGER/Line ROADS file, which has no node ids"
        raise InputError(
            f"{path}: {problem}; use the county's EDGES file, tl_YEAR_COUNTY_edges.zip, from "
            "https://www2.census.gov/geo/tiger/"
        )
    fields = [spelled[name] for name in _FIELDS]
    shapes = reader.iterShapes()
    for number in range(reader.numRecords):
        record, shape = reader.record(number, fields), next(shapes, None)
        if shape is None:
            raise InputError(f"{path}: is cut off after {number:,} shapes; download it again")
        if record is None or record[spelled["ROADFLG"]] != "Y" or len(shape.points) < 2:
            continue
        line_id, from_node, to_node, feature_class, _, name = (record[key] for key in fields)
        if not all(re.fullmatch(r"\d{1,18}(\.0)?", str(n)) for n in (line_id, from_node, to_node)):
            raise InputError(f"{path}: record {number + 1}: lacks a valid TLID, TNIDF or TNIDT")
        points = np.array(shape.points, np.float64)[:, :2]
        if not (np.abs(points) <= (180, 90)).all():
            raise InputError(
                f"{path}: record {number + 1}: is not in degrees; use the file as it was published"
            )
        yield int(line_id), _Edge(int(from_node), int(to_node), feature_class, _name(name), points)


def _name(latin_1: str | None) -> str:
    try:
        return (latin_1 or "").encode("latin-1").decode()
    except UnicodeDecodeError:
        return latin_1 or ""
