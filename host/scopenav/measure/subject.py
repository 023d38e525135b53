"""What is measured: the core on the desktop or on a device, in a block of any size."""

from typing import TYPE_CHECKING

from .._core import lib
from ..base.errors import InputError
from ..image.file import Image
from ..image.opened import ROOMY_RAM
from ..routing.answers import Leg
from ..routing.map import Map
from ..routing.request import Request, make_request
from ..routing.router import Router

if TYPE_CHECKING:
    from ..devices.link import Device

_MOST_DESKTOP_RAM = 16 * ROOMY_RAM


class Subject:
    """With both an image and a device, the device answers and the image describes its map."""

    def __init__(self, image: Image | None, device: "Device | None" = None) -> None:
        has_map = device and device.identity.map_bytes
        if image and device and has_map and device.identity.image_id != image.image_id:
            raise InputError(
                f"{image.source}: is not the map on {device._source}; "
                "upload it with 'scopenav flash', or leave it out"
            )
        self.image, self.device = image, device
        self.most_ram = device.identity.ram_bytes if device else _MOST_DESKTOP_RAM
        self._map: Map | None = None
        router = self.router(min(self.most_ram, ROOMY_RAM))
        self.source = router._source
        self.exact = not router._image_flags & lib.SNAV_HAS_S_REACH

    def router(self, ram: int) -> Router:
        if self.device:
            self.device.ram = ram
            return self.device
        assert self.image
        if not self._map or self._map.ram != ram:
            self._map = Map(self.image, ram)
        return self._map

    def answer(self, request: Request, ram: int) -> Leg:
        """Runs a query from a cold cache to its last point. Raises if the map cannot be read."""
        router = self.router(ram)
        leg = router._leg(request)
        if leg.status in (lib.SNAV_CORRUPT_IMAGE, lib.SNAV_IO_ERROR, lib.SNAV_NOT_AN_IMAGE):
            raise router._failure(leg.status)
        return leg

    def milliseconds(self) -> float | None:
        """What the last answer took inside a device's core."""
        return round(1e3 * sum(self.device.timing()), 2) if self.device else None

    def has_vertex(self, vertex: int) -> bool:
        leg = self.answer(make_request(vertex, vertex), self.most_ram)
        return bool(leg.status == lib.SNAV_OK)
