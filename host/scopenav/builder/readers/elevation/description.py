"""What a file, or one beside it, says of where its samples lie and what they mean."""

import math
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Without -dstnodata the corners that the turned grid leaves empty become ground at 0 m, and only a
# float can hold that mark whatever the samples were. Without -novshift, GDAL turns feet into metres
# but still calls them feet.
REPROJECT = (
    "convert it with: gdalwarp -t_srs EPSG:4326 -r bilinear -ot Float32 -dstnodata -32768 "
    "-novshift IN.tif OUT.tif"
)
IN_DEGREES = ""
NOT_DEGREES = "its angles are not degrees from Greenwich"
OLD_DATUM = "its degrees are those of another datum than WGS 84"
"""The one objection that does not stop a build."""
_WGS84_RADIUS_M = 6378137


class Placement(NamedTuple):
    """Of the middle of the first sample, and the steps to the next column and row."""

    lon: float
    lon_step: float
    lon_by_row: float
    lat: float
    lat_by_column: float
    lat_step: float

    def from_corner(self) -> "Placement":
        """For a file that gives the first sample's corner."""
        return self._replace(lon=self.lon + self.lon_step / 2, lat=self.lat + self.lat_step / 2)


class Scaling(NamedTuple):
    scale: float
    offset: float


@dataclass(frozen=True)
class Description:
    """A field is None if nothing is said of it."""

    placement: Placement | None = None
    objection: str | None = None
    """Why its coordinates are not those of a map, or IN_DEGREES."""
    scaling: Scaling | None = None
    unit_m: float | None = None
    no_data: float | None = None

    def __or__(self, other: "Description") -> "Description":
        """`other` fills in what this leaves unsaid."""
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self))
        return Description(*(theirs if own is None else own for own, theirs in pairs))

    def metres(self, samples: NDArray[Any]) -> NDArray[np.float32]:
        """The mark for no data becomes NaN."""
        scale, offset = self.scaling or (1, 0)
        # The mark is written in decimal, so it must be rounded as the samples were.
        precision = np.float32 if samples.dtype.str[1:] == "f4" else np.float64
        with np.errstate(all="ignore"):
            values = samples.astype(np.float64)
            is_void = values == precision(math.nan if self.no_data is None else self.no_data)
            metres = (values * scale + offset) * (self.unit_m or 1)
            return np.where(is_void, np.nan, metres).astype(np.float32)


def number(text: str) -> float:
    """Some writers use their locale's decimal comma."""
    return float(text.strip("\0 \t\r\n").replace(",", "."))


def scaling_of(scale: str | None, offset: str | None) -> Scaling | None:
    if not (scale or offset):
        return None
    scaling = Scaling(number(scale or "1"), number(offset or "0"))
    if not (scaling.scale and all(map(math.isfinite, scaling))):
        raise ValueError(f"a scale of {scaling.scale:g} with an offset of {scaling.offset:g}")
    return scaling


def datum_objection(radius_m: float) -> str:
    """Datums on an older ellipsoid lie up to hundreds of metres from that of GPS."""
    is_modern = abs(radius_m - _WGS84_RADIUS_M) < 2.5
    return IN_DEGREES if is_modern else OLD_DATUM
