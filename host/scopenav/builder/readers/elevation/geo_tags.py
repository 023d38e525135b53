"""The tags and keys of the GeoTIFF standard, and GDAL's two tags, read as GDAL reads them."""

import contextlib
import re
from dataclasses import replace
from typing import Any

import numpy as np

from ....base.errors import InputError
from .description import (
    IN_DEGREES,
    NOT_DEGREES,
    OLD_DATUM,
    Description,
    Placement,
    Scaling,
    datum_objection,
    number,
    scaling_of,
)
from .units import metres_by_code, metres_by_name

_PIXEL_SCALE, _TIE_POINT, _TRANSFORMATION, _KEYS, _KEY_NUMBERS = 33550, 33922, 34264, 34735, 34736
_GDAL_METADATA, _GDAL_NO_DATA = 42112, 42113
_MODEL, _RASTER_TYPE, _SYSTEM, _MERIDIAN, _ANGLE_UNIT, _RADIUS = 1024, 1025, 2048, 2051, 2054, 2057
_MERIDIAN_LONGITUDE, _PROJECTION, _HEIGHT_SYSTEM, _HEIGHT_UNIT = 2061, 3072, 4096, 4099
_GEOGRAPHIC, _PIXEL_IS_POINT, _GREENWICH, _USER_DEFINED = 2, 2, 8901, 32767
_DEGREES = 9102, 9122
_OTHER_MERIDIANS = {*range(4801, 4822), *range(4901, 4905), 5229, 8042, 8043}
# For files that do not give their ellipsoid: the older datums in which most heights were published.
_OLD_DATUMS = {4149, 4150, 4202, 4203, 4230, 4265, 4267, 4272, 4275, 4277, 4284, 4289, 4299}
_OLD_DATUMS |= {4301, 4312, 4313, 4314, 4618}
_ABOVE_ELLIPSOID = 4979, 5030
_UNSCALED = Scaling(1, 0)


def describe(name: str, page: Any, beside: Description) -> Description:
    """`beside` is from .aux.xml. It overrides the file, but for a scale that the file states."""
    directory = np.reshape(page.tags.valueof(_KEYS, ()), (-1, 4)).tolist()
    keys = _geo_keys(page, directory[1:])
    items = _gdal_items(str(page.tags.valueof(_GDAL_METADATA, "")))
    scaling = scaling_of(items.get("scale"), items.get("offset"))
    if vertical := _vertical_scaling(page, keys):
        if directory[0][2] > 0:
            scaling = vertical
        elif vertical not in (_UNSCALED, scaling):
            raise InputError(
                f"{name}: gives heights a scale of {vertical.scale:g} and an offset of "
                f"{vertical.offset:g}, which GDAL ignores in a GeoTIFF 1.0; settle it with: "
                "gdal_translate -a_scale SCALE -a_offset OFFSET IN.tif OUT.tif"
            )
    unit_m = beside.unit_m or metres_by_name(name, items.get("unittype", ""))
    by_code = metres_by_code(
        name, keys.get(_HEIGHT_SYSTEM), None if unit_m else keys.get(_HEIGHT_UNIT)
    )
    no_data = None
    with contextlib.suppress(ValueError):
        no_data = number(str(page.tags.valueof(_GDAL_NO_DATA)))
    own = Description(_placement(page, keys), _objection(keys), None, unit_m or by_code, no_data)
    return replace(beside | own, scaling=scaling or beside.scaling)


def _geo_keys(page: Any, rows: list[list[int]]) -> dict[int, Any]:
    """Returns the keys whose values are numbers."""
    numbers = np.ravel(page.tags.valueof(_KEY_NUMBERS, ())).tolist()
    keys: dict[int, Any] = {key: value for key, place, _, value in rows if not place}
    for key, place, _, index in rows:
        if place == _KEY_NUMBERS and index < len(numbers):
            keys[key] = numbers[index]
    return keys


def _gdal_items(metadata: str) -> dict[str, str]:
    """Returns the first band's items by their roles. Others may hold what no parser accepts."""
    items = {}
    for attributes, text in re.findall(r"<Item\b([^<>]*)>([^<]*)<", metadata):
        stated = dict(re.findall(r"""\b(role|sample)=["']([^"']*)""", attributes))
        if "role" in stated and stated.get("sample", "0") == "0":
            items[stated["role"].lower()] = text.strip()
    return items


def _vertical_scaling(page: Any, keys: dict[int, Any]) -> Scaling | None:
    """With a vertical system, the tags that place the samples also scale them."""
    scale, tie = map(page.tags.valueof, (_PIXEL_SCALE, _TIE_POINT))
    system = keys.get(_HEIGHT_SYSTEM, keys.get(_HEIGHT_UNIT))
    if not system or system in _ABOVE_ELLIPSOID or page.samplesperpixel > 1:
        return None
    if scale is None or tie is None or len(scale) < 3 or not scale[2]:
        return None
    return Scaling(scale[2], tie[5] - tie[2] * scale[2])


def _objection(keys: dict[int, Any]) -> str:
    if keys.get(_MODEL, 1 if _PROJECTION in keys else _GEOGRAPHIC) != _GEOGRAPHIC:
        code = keys.get(_PROJECTION, _USER_DEFINED)
        projection = "a projection" if code == _USER_DEFINED else f"the projection EPSG:{code}"
        return f"is in {projection}, not in degrees"
    if (
        keys.get(_ANGLE_UNIT, _USER_DEFINED) not in (*_DEGREES, _USER_DEFINED)
        or keys.get(_MERIDIAN, _GREENWICH) not in (_GREENWICH, _USER_DEFINED)
        or keys.get(_MERIDIAN_LONGITUDE)
        or keys.get(_SYSTEM) in _OTHER_MERIDIANS
    ):
        return NOT_DEGREES
    if keys.get(_SYSTEM) in _OLD_DATUMS:
        return OLD_DATUM
    return datum_objection(keys[_RADIUS]) if _RADIUS in keys else IN_DEGREES


def _placement(page: Any, keys: dict[int, Any]) -> Placement | None:
    scale, tie, matrix = map(page.tags.valueof, (_PIXEL_SCALE, _TIE_POINT, _TRANSFORMATION))
    if scale is not None and tie is not None:
        # Writers that give the second scale a minus sign still mean north to be up.
        lon_step, lat_step = scale[0], -abs(scale[1])
        lon, lat = tie[3] - tie[0] * lon_step, tie[4] - tie[1] * lat_step
        placement = Placement(lon, lon_step, 0, lat, 0, lat_step)
    elif matrix is not None:
        lon_step, lon_by_row, _, lon, lat_by_column, lat_step, _, lat = np.ravel(matrix)[
            :8
        ].tolist()
        placement = Placement(lon, lon_step, lon_by_row, lat, lat_by_column, lat_step)
    else:
        return None
    return placement if keys.get(_RASTER_TYPE) == _PIXEL_IS_POINT else placement.from_corner()
