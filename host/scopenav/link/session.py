"""A connection to a device that has said who it is, and the commands of one query."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import serial

from ..errors import DeviceError
from . import protocol
from .channel import Channel, Reply
from .protocol import Command, Identity, Status

# Erasing and checksums keep a slow board silent for longer than a greeting does.
_PATIENCE_ONCE_KNOWN = 4


class Point(NamedTuple):
    """The fields of a snav_point."""

    lat: int
    lon: int
    distance_dm: int
    duration_ds: int
    vertex: int | None = None
    name: int = 0
    bearing: int = 0
    manoeuvre: int = 0
    exit: int = 0


class Session(Channel):
    def __init__(self, port: serial.SerialBase, timeout: float) -> None:
        super().__init__(port, timeout)
        self.identity = self.identify()
        self.timeout *= _PATIENCE_ONCE_KNOWN

    def identify(self) -> Identity:
        payload = self.call(Command.IDENTIFY).payload
        if payload and payload[0] != protocol.VERSION:
            older = "its firmware" if payload[0] < protocol.VERSION else "scopenav"
            raise DeviceError(
                f"{self.name}: the device speaks protocol {payload[0]}, and this program "
                f"protocol {protocol.VERSION}; update {older}"
            )
        version, newest_format, largest, board, *numbers = self.unpack(protocol.IDENTITY, payload)
        name = board.rstrip(b"\0").decode("ascii", "replace")
        self.identity = Identity(version, newest_format, largest, name, *numbers)
        if largest < protocol.LEAST_PAYLOAD_BYTES or not self.identity.block_bytes:
            raise DeviceError(f"{self.name}: the device describes itself wrongly")
        self.largest_payload = largest
        return self.identity

    def query(self, command: Command, payload: bytes = b"") -> Reply:
        """Calls a command whose status is the core's, and raises for any other."""
        try:
            reply = self.call(command, payload)
        except KeyboardInterrupt:
            with contextlib.suppress(DeviceError):
                self.send(Command.CANCEL)
            raise
        if reply.status == Status.NO_MAP:
            raise DeviceError(
                f"{self.name}: the device has no map; upload one with 'scopenav flash'"
            )
        if reply.status <= Status.UNKNOWN_COMMAND or reply.status == Status.BAD_CALL:
            raise self.refusal(command, reply.status)
        return reply

    def refusal(self, command: Command, status: int) -> DeviceError:
        cause = {
            Status.UNKNOWN_COMMAND.value: "its firmware is too old",
            Status.BAD_CALL.value: "it may have restarted, so try again",
        }.get(status, f"status {status}")
        return DeviceError(f"{self.name}: the device refused {command.name}: {cause}")

    def parse_points(self, payload: bytes) -> Iterator[Point]:
        at = 0
        while at < len(payload):
            flags, *place = self.unpack(protocol.POINT, payload, at)
            at += protocol.POINT.size
            vertex = None
            manoeuvre: tuple[int, ...] = ()
            if flags & protocol.POINT_IS_VERTEX:
                (vertex,) = self.unpack(protocol.U64, payload, at)
                at += protocol.U64.size
            if flags & protocol.POINT_HAS_MANOEUVRE:
                manoeuvre = self.unpack(protocol.MANOEUVRE, payload, at)
                at += protocol.MANOEUVRE.size
            yield Point._make((*place, vertex, *(manoeuvre or (0, 0, 0, 0))))
