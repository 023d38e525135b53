"""The small files in which GDAL and ArcGIS keep what they could not write into a file itself."""

import contextlib
import re
from collections.abc import Iterator
from xml.etree import ElementTree

from ....base.errors import InputError
from .description import (
    IN_DEGREES,
    NOT_DEGREES,
    Description,
    Placement,
    datum_objection,
    number,
    scaling_of,
)
from .source import Source
from .units import depths, metres_by_name

LARGEST_SIDECAR = 16 << 20
_RADIANS_PER_DEGREE = 0.0174533


def read_aux(heights: Source) -> Description:
    """Reads NAME.aux.xml, if there is one."""
    source = heights.beside("{name}.aux.xml")
    if source is None:
        return Description()
    with _content(source) as content:
        root = ElementTree.fromstring(content.strip() or b"<empty/>")

        def band(tag: str) -> str:
            return root.findtext(f"PAMRasterBand[@band='1']/{tag}", "").strip()

        transform = root.findtext("GeoTransform", "").strip()
        own = Description(
            placement=_placement(transform.split(",")).from_corner() if transform else None,
            scaling=scaling_of(band("Scale"), band("Offset")),
            unit_m=metres_by_name(source.name, band("UnitType")),
            no_data=number(band("NoDataValue")) if band("NoDataValue") else None,
        )
        system = root.findtext("SRS") or root.findtext(".//SpatialReference/WKT", "")
        return own | _of_system(source.name, system)


def read_world_file(heights: Source) -> Description:
    source = heights.beside("{stem}.tfw", "{name}w", "{stem}.wld")
    if source is None:
        return Description()
    with _content(source) as content:
        lines = content.decode("latin-1").split()
        if len(lines) < 6:
            raise ValueError(f"{len(lines)} numbers, where 6 place a grid")
        return Description(_placement([lines[line] for line in (4, 0, 2, 5, 1, 3)]))


@contextlib.contextmanager
def _content(source: Source) -> Iterator[bytes]:
    with source.stream() as stream:
        content = stream.read(LARGEST_SIDECAR + 1)
    if len(content) > LARGEST_SIDECAR:
        raise InputError(f"{source.name}: has more than the limit of {LARGEST_SIDECAR:,} bytes")
    try:
        yield content
    except (ValueError, LookupError, ElementTree.ParseError) as error:
        raise InputError(f"{source.name}: is damaged ({error}); mend or remove it") from error


def _placement(numbers: list[str]) -> Placement:
    if len(numbers) != 6:
        raise ValueError(f"{len(numbers)} numbers, where 6 place a grid")
    return Placement(*map(number, numbers))


def _of_system(name: str, text: str) -> Description:
    """Takes a coordinate system in any dialect of well-known text."""
    flat, *vertical = re.split(r"\bVERT_?CR?S\[", text, maxsplit=1)

    def number_in(part: str, keyword: str) -> float | None:
        found = re.search(rf'\b(?:{keyword})\["[^"]{{0,200}}",\s*([^,\]]+)', part)
        return float(found[1]) if found else None

    objection = None
    if re.search(r"\b(PROJCR?S|LOCAL_CS|ENGCRS)\[", flat):
        objection = "is in a projection, not in degrees"
    elif radius := number_in(flat, "SPHEROID|ELLIPSOID"):
        angle = number_in(flat, "UNIT|ANGLEUNIT") or _RADIANS_PER_DEGREE
        is_degrees = abs(angle - _RADIANS_PER_DEGREE) < 1e-6 and not number_in(flat, "PRIMEM")
        objection = (IN_DEGREES if is_degrees else NOT_DEGREES) or datum_objection(radius)
    if not vertical:
        return Description(objection=objection)
    if re.search(r',\s*down\b|"Direction",\s*-1', vertical[0], re.IGNORECASE):
        raise depths(name, "its vertical axis points down")
    return Description(objection=objection, unit_m=number_in(vertical[0], "UNIT|LENGTHUNIT"))
