"""The points of ways, kept compactly while a file is read."""

import tempfile
import weakref

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....base.arrays import GrowingArray, Integers, offsets
from ....network import MICRODEGREES
from ...geometry import microdegrees
from .opl import NOWHERE, UNITS_PER_DEGREE, Block, parse_members

_MOST_BYTES_IN_MEMORY = 1 << 18


def in_microdegrees(units: Integers) -> NDArray[np.int32]:
    """Rounded as the network's are."""
    return microdegrees(units / UNITS_PER_DEGREE)


def located(ways: Block) -> Block:
    """Drops the points that the file lacks, and the ways that are left without any."""
    is_known = ways.lat != NOWHERE
    objects = ways.objects.copy()
    objects["point_count"] = np.diff(offsets(is_known)[offsets(objects["point_count"])])
    points = (column[is_known] for column in (ways.node, ways.lat, ways.lon))
    return Block(ways.text, objects[objects["point_count"] > 0], *points)


def middles(first: Integers, lat: Integers, lon: Integers) -> tuple[Integers, Integers]:
    """Returns the middle of the box round each run of points, even across longitude 180."""
    half, starts = 180 * MICRODEGREES, first[:-1]
    east = (lon.astype(np.int64) - lon[starts].repeat(np.diff(first)) + half) % (2 * half) - half
    y, x = (
        (np.minimum.reduceat(axis, starts) + np.maximum.reduceat(axis, starts)) // 2
        for axis in (lat.astype(np.int64), east)
    )
    return y, (lon[starts] + x + half) % (2 * half) - half


def member_ways(members: str, *roles: str) -> list[int]:
    """Without roles, all count."""
    listed = parse_members(members)
    return [key for kind, key, role in listed if kind == "w" and (not roles or role in roles)]


class _ColumnOnDisk:
    """It is not needed until the roads are assembled, which is when memory is scarcest."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        self._close = weakref.finalize(self, self._file.close)

    def extend(self, values: ArrayLike) -> None:
        self._file.write(np.asarray(values, np.int32).tobytes())

    def take(self) -> NDArray[np.int32]:
        self._file.seek(0)
        values = np.frombuffer(self._file.read(), np.int32)
        self._close()
        return values


class WayStore:
    """Each way has a number of the caller's. Positions are in microdegrees."""

    def __init__(self) -> None:
        self.ids = GrowingArray(np.int64)
        self.labels, self.counts, self.lat, self.lon = (_ColumnOnDisk() for _ in range(4))

    def add(self, ways: Block, labels: Integers) -> None:
        """Takes `located` ways."""
        self.ids.extend(ways.objects["id"])
        self.labels.extend(labels)
        self.counts.extend(ways.objects["point_count"])
        self.lat.extend(in_microdegrees(ways.lat))
        self.lon.extend(in_microdegrees(ways.lon))

    def add_line(self, key: int, label: int, lat: Integers, lon: Integers) -> None:
        self.ids.extend([key])
        self.labels.extend([label])
        self.counts.extend([len(lat)])
        self.lat.extend(lat)
        self.lon.extend(lon)


class Outlines:
    """The member ways of relations, by their ids. Of two copies, the longer counts."""

    def __init__(self) -> None:
        self._points: dict[int, NDArray[np.int32]] = {}

    def add(self, ways: Block) -> None:
        ways = located(ways)
        points = np.stack((in_microdegrees(ways.lat), in_microdegrees(ways.lon)), axis=1)
        parts = np.split(points, offsets(ways.objects["point_count"])[1:])
        for key, part in zip(ways.objects["id"].tolist(), parts, strict=False):
            if len(part) > len(self._points.get(key, ())):
                self._points[key] = part

    def of(self, ids: list[int]) -> list[NDArray[np.int32]]:
        """Returns rows of latitude and longitude, for each way that the files have."""
        return [self._points[key] for key in ids if key in self._points]
