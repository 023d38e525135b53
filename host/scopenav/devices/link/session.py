"""A channel to a device that has said who it is."""

import serial

from ...base.errors import DeviceError
from . import protocol
from .channel import Channel
from .protocol import Command, Identity, Status

# Erasing and checksums keep a slow board silent for longer than a greeting does.
_PATIENCE_ONCE_KNOWN = 4


class Session(Channel):
    identity: Identity

    def __init__(self, port: serial.SerialBase, timeout: float) -> None:
        super().__init__(port, timeout)
        self.identify()
        self.timeout *= _PATIENCE_ONCE_KNOWN

    def identify(self) -> None:
        payload = self.call(Command.IDENTIFY).payload
        if payload and payload[0] != protocol.VERSION:
            older = "its firmware" if payload[0] < protocol.VERSION else "scopenav"
            raise DeviceError(
                f"{self.name}: the device speaks protocol {payload[0]}, and this program "
                f"protocol {protocol.VERSION}; update {older}"
            )
        version, newest_format, largest, board, *numbers = self.unpack(protocol.IDENTITY, payload)
        name = board.rstrip(b"\0").decode("ascii", "replace")
        numbers += payload[protocol.IDENTITY.size :][:2]  # older firmware leaves them out
        self.identity = device = Identity(version, newest_format, largest, name, *numbers)
        if largest < protocol.LEAST_PAYLOAD_BYTES or 0 in (
            device.block_bytes,
            device.ticks_per_second,
        ):
            raise DeviceError(f"{self.name}: the device describes itself wrongly")
        self.largest_payload = largest

    def refusal(self, command: Command, status: int) -> DeviceError:
        cause = {
            Status.UNKNOWN_COMMAND.value: "its firmware is too old",
            Status.BAD_CALL.value: "it may have restarted, so try again",
        }.get(status, f"status {status}")
        return DeviceError(f"{self.name}: the device refused {command.name}: {cause}")
