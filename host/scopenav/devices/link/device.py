"""A board on a serial port, which routes as a map on the desktop does."""

import contextlib
import os
import struct
from dataclasses import fields
from typing import NamedTuple, Self

import serial

from ..._core import lib
from ...base.errors import DeviceError, InputError, RouteError
from ...base.files import StrPath
from ...base.sizes import parse_size
from ...base.stats import Stats
from ...image.info import read_metadata
from ...routing.answers import CLIMB, POINT, Leg, RawPoint, RawProgress
from ...routing.courses.ride import Ride
from ...routing.request import Blocked, Request
from ...routing.router import Router
from . import card, protocol
from .card import MapFile
from .channel import Reply, open_port
from .course import HostedCourse
from .protocol import Command, Identity, Status
from .session import Session
from .upload import Upload, load_intact, upload


class Timing(NamedTuple):
    """Seconds inside the core, by the board's own timer, without the serial line."""

    search_s: float
    unroll_s: float


class Device(Router):
    """Opens a port name, a pyserial URL or an open port. Use it as a context manager.

    `ram` limits the core to a part of the board's block. `timeout` is how many seconds the board
    gets for its first answer; it gets four times that for later ones. An open port becomes the
    device's: its own timeouts are replaced, and it is closed with the device.
    """

    def __init__(
        self, port: StrPath | serial.SerialBase, *, ram: int | str | None = None, timeout: float = 5
    ) -> None:
        budget = None if ram is None else parse_size(ram)
        opened = open_port(os.fspath(port)) if isinstance(port, str | os.PathLike) else port
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(opened.close)
            self._session = Session(opened, timeout)
            self._source = self._session.name
            self.ram = self.identity.ram_bytes if budget is None else budget
            if self.ram > self.identity.ram_bytes:
                raise InputError(
                    f"{self._source}: {self.identity.board} has {self.identity.ram_bytes:,} bytes "
                    f"of RAM for the engine, not {self.ram:,}"
                )
            on_failure.pop_all()
        self._image_flags = self.identity.map_flags
        self._earlier_legs: list[Timing] = []
        self._leg_follows = False
        self._blocked: Blocked = ()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._session.close()

    @property
    def identity(self) -> Identity:
        return self._session.identity

    def flash(self, image: StrPath, *, erase: bool = False, progress: bool = False) -> Upload:
        """Uploads, verifies and activates a map.

        Where there is no room otherwise, `erase` gives up the map in use, or a card's foreign
        file system. A FAT or exFAT card is never written to.
        """
        self._follower = None
        result = upload(self._session, load_intact(image), erase=erase, progress=progress)
        self._image_flags = self.identity.map_flags
        return result

    def maps(self) -> list[MapFile]:
        """Lists the maps that are files on the board's card, by name."""
        self._session.identify()
        self._image_flags = self.identity.map_flags
        return card.list_maps(self._session)

    def choose_map(self, name: str | None) -> None:
        """Routes on a file of the card, or with None on the board's own map, until it restarts.

        The name may lack its folder and extension, and be in either case.
        """
        self._follower = None
        card.choose_map(
            self._session, None if name is None else card.match(self.maps(), name, self._source)
        )
        self._image_flags = self.identity.map_flags

    def timing(self) -> Timing:
        """Asks how long the last route took."""
        return Timing(*map(sum, zip(*self._earlier_legs, self._counts()[0], strict=True)))

    def _credit(self) -> str:
        return str(read_metadata(self._read_map, self._source)["credit"])

    def _read_map(self, offset: int, size: int) -> bytes:
        content = b""
        while len(content) < size:
            count = min(size - len(content), self._session.payload_bytes)
            reply = self._query(Command.READ, protocol.READ.pack(offset + len(content), count))
            if reply.status != Status.OK:
                raise self._failure(reply.status)
            content += self._session.unpack(struct.Struct(f"{count}s"), reply.payload)[0]
        return content

    def _leg(self, request: Request) -> Leg:
        if not self._leg_follows:
            self._earlier_legs.clear()
        self._leg_follows = False
        found = self._query(Command.ROUTE, self._pack(request))
        status, points, climbs = found.status, bytearray(), bytearray()
        has_heights = bool(self._image_flags & lib.SNAV_HAS_HEIGHTS)
        wishes = protocol.WISH_SIGNS | protocol.WISH_CLIMBS * has_heights
        while status == Status.OK:
            wanted = protocol.POINTS.pack(self._session.payload_bytes, wishes)
            status, payload = self._query(Command.POINTS, wanted)
            at = 0
            while at < len(payload):
                has_climb = payload[at] & protocol.POINT_HAS_CLIMB
                point, at = self._point(payload, at)
                points += POINT.pack(*point)
                if has_climb:
                    climbs += CLIMB.pack(*self._session.unpack(protocol.CLIMB, payload, at))
                    at += protocol.CLIMB.size
        timing, stats = self._counts()
        if status != Status.END:
            return Leg(status, stats)
        if request.flags & lib.SNAV_TO_VIA:
            self._earlier_legs.append(timing)
            self._leg_follows = True
        (cost,) = self._session.unpack(protocol.U32, found.payload)
        return Leg(Status.OK.value, stats, cost, bytes(points), bytes(climbs))

    def _pack(self, request: Request) -> bytes:
        from_vertex, to_vertex, start, target, *options = request
        # A budget of 0 would mean all the RAM.
        return protocol.ROUTE.pack(from_vertex, to_vertex, *start, *target, *options, self.ram or 1)

    def _begin(self, request: Request) -> int:
        return self._query(Command.FOLLOW, self._pack(request)).status

    def _heed(self, blocked: Blocked) -> None:
        self._blocked = blocked

    def _block_ahead(self) -> tuple[int, int] | int:
        reply = self._query(Command.BLOCK_AHEAD)
        if reply.status:
            return reply.status
        lat, lon = self._session.unpack(protocol.POSITION, reply.payload)
        return lat, lon

    def _feed(self, position: tuple[int, int], heading: int | None) -> RawProgress | int:
        fix = protocol.FIX.pack(*position, protocol.NO_HEADING if heading is None else heading)
        return self._progress(self._query(Command.FIX, fix))

    def _ride(self, course: bytes) -> Ride:
        return HostedCourse(self._session, self._query, self._progress, course, self.ram)

    def _progress(self, reply: Reply) -> RawProgress | int:
        if reply.status != Status.OK:
            return reply.status
        _, *numbers = self._session.unpack(protocol.PROGRESS, reply.payload)
        point, at = self._point(reply.payload, protocol.PROGRESS.size)
        # Older firmware ends its reply here.
        rest = reply.payload[at:] + bytes(protocol.SIGN.size + protocol.THEN.size)
        point = RawPoint._make((*point[:-3], *protocol.SIGN.unpack_from(rest)))
        then = protocol.THEN.unpack_from(rest, protocol.SIGN.size)
        at += protocol.SIGN.size + protocol.THEN.size
        ascent = (
            self._session.unpack(protocol.U32, reply.payload, at) if reply.payload[at:] else (None,)
        )
        return RawProgress._make((point, *numbers, *then, *ascent))

    def _name(self, name: int) -> str:
        status, text = self._query(Command.NAME, protocol.U32.pack(name))
        if status != Status.OK:
            raise self._failure(status)
        return text.decode(errors="replace")

    def _counts(self) -> tuple[Timing, Stats]:
        payload = self._query(Command.STATS).payload
        search, unroll, *words = self._session.unpack(protocol.STATS, payload)
        rate = self.identity.ticks_per_second
        return Timing(search / rate, unroll / rate), Stats(*words[: len(fields(Stats))])

    def _point(self, payload: bytes, at: int) -> tuple[RawPoint, int]:
        """Returns a point as the snav_point that it was, and where it ends."""

        def take(layout: struct.Struct, is_present: int = True) -> tuple[int, ...]:
            nonlocal at
            if not is_present:
                return layout.unpack(bytes(layout.size))
            at += layout.size
            return self._session.unpack(layout, payload, at - layout.size)

        flags, *place = take(protocol.POINT)
        is_vertex = flags & protocol.POINT_IS_VERTEX
        vertex = take(protocol.U64, is_vertex)
        name, bearing, *turn = take(protocol.MANOEUVRE, flags & protocol.POINT_HAS_MANOEUVRE)
        sign = take(protocol.SIGN, flags & protocol.POINT_HAS_SIGN)
        return RawPoint._make((*vertex, *place, name, bearing, is_vertex, *turn, *sign)), at

    def _query(self, command: Command, payload: bytes = b"") -> Reply:
        """Calls a command whose status is the core's, and raises for any other."""
        if self._blocked and command in (Command.ROUTE, Command.FOLLOW, Command.COURSE):
            positions = b"".join(protocol.POSITION.pack(*block) for block in self._blocked)
            payload = bytes([command, len(self._blocked)]) + positions + payload
            command = Command.AROUND
        try:
            reply = self._session.call(command, payload)
        except KeyboardInterrupt:
            with contextlib.suppress(DeviceError):
                self._session.send(Command.CANCEL)
            raise
        if reply.status in (Status.NO_MAP, Status.FOREIGN_CARD):
            raise card.no_map(self._session, reply.status)
        if reply.status == Status.DAMAGED_CARD:
            raise RouteError("corrupt_image", f"{self._source}: {card.DAMAGED}")
        if reply.status == Status.NEWER_FORMAT:
            raise DeviceError(f"{self._source}: the map is too new for the firmware; update that")
        if reply.status <= Status.UNKNOWN_COMMAND or reply.status == Status.BAD_CALL:
            raise self._session.refusal(command, reply.status)
        return reply
