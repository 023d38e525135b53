"""Requests and replies over a serial port that may lose, repeat or change bytes."""

import collections
import contextlib
import secrets
import struct
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import serial

from ...base.errors import DeviceError
from ...base.ports import open_serial
from . import frames
from .frames import Frame
from .protocol import BAUD, REPLY, VERSION, Command, Status

_POLL_S = 0.02
_SHORTEST_WAIT_S = 0.1
_LONGEST_WAIT_S = 2.0
_STUCK_WRITE_S = 20
_BITS_PER_BYTE = 10
_SMALLEST_PAYLOAD = 32


class Reply(NamedTuple):
    status: int
    payload: bytes


def open_port(url: str) -> serial.SerialBase:
    return open_serial(url, BAUD, _POLL_S, "the port")


class Channel:
    """Sends one request at a time, and repeats it until its reply arrives whole."""

    def __init__(self, port: serial.SerialBase, timeout: float) -> None:
        self.name = str(port.port)
        self.timeout = timeout
        """How long the device may go without any answer to a request."""
        self.shortest_wait = _SHORTEST_WAIT_S
        """How long it gets, at least, before the request is repeated."""
        self.largest_payload = _SMALLEST_PAYLOAD
        self._good_payload = 256
        self._port = port
        self._decoder = frames.Decoder()
        # A fresh start, so that no request is taken for a repeat of an earlier program's last.
        self._sequence = secrets.randbits(16)
        self._wait: dict[int, float] = collections.defaultdict(float)
        self._heard_bytes = 0
        # A port that the caller opened has pyserial's default, which is to wait for ever.
        with self._port_errors():
            port.timeout = _POLL_S
            if isinstance(port, serial.Serial):  # not every kind of URL supports it
                port.write_timeout = _STUCK_WRITE_S

    @property
    def payload_bytes(self) -> int:
        """The size that payloads should keep to. It shrinks while the line is noisy."""
        return min(self._good_payload, self.largest_payload)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._port.close()

    def call(self, command: int, payload: bytes = b"") -> Reply:
        request = self._next_request(command, payload)
        longest_exchange = len(request) + frames.OVERHEAD + self.payload_bytes
        on_the_wire = longest_exchange * _BITS_PER_BYTE / BAUD
        self._heard_bytes = 0
        deadline = time.monotonic() + self.timeout
        while (sent_at := time.monotonic()) < deadline:
            wait = max(self.shortest_wait, self._wait[command])
            self._write(request)
            for frame in self._receive(min(deadline, sent_at + on_the_wire + wait)):
                if frame is None or frame.command == REPLY:
                    self._good_payload = max(_SMALLEST_PAYLOAD, self.payload_bytes * 3 // 4)
                    break
                if (frame.command, frame.sequence) != (command | REPLY, self._sequence):
                    continue
                if frame.code == Status.BUSY:
                    deadline = time.monotonic() + self.timeout
                    continue
                self._good_payload = self.payload_bytes * 17 // 16
                # Repeats that a slow device has yet to read would only slow it further.
                taken = time.monotonic() - sent_at
                self._wait[command] = min(self._wait[command] / 2 + 2 * taken, _LONGEST_WAIT_S)
                return Reply(frame.code, frame.payload)
            else:
                self._wait[command] = min(2 * wait, _LONGEST_WAIT_S)
        raise DeviceError(f"{self.name}: {self._describe_silence(command)}")

    def send(self, command: int) -> None:
        """Sends a request once, and does not wait."""
        self._write(self._next_request(command, b""))

    def unpack(self, layout: struct.Struct, payload: bytes, offset: int = 0) -> tuple[Any, ...]:
        """Reads fields of a reply, to which later firmware may append others."""
        if len(payload) < offset + layout.size:
            raise DeviceError(f"{self.name}: the device's reply is too short; update its firmware")
        return layout.unpack_from(payload, offset)

    def _next_request(self, command: int, payload: bytes) -> bytes:
        self._sequence = (self._sequence + 1) & 0xFFFF
        return frames.encode(Frame(command, VERSION, self._sequence, payload))

    @contextlib.contextmanager
    def _port_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise DeviceError(f"{self.name}: the connection was lost: {error}") from error

    def _write(self, request: bytes) -> None:
        with self._port_errors():
            self._port.write(request)

    def _receive(self, until: float) -> Iterator[Frame | None]:
        """Yields the frames that arrive, with None for a damaged one."""
        while True:
            with self._port_errors():
                received = self._port.read(self._decoder.bytes_due())
            self._heard_bytes += len(received)
            # Whole frames first: one of them may make it needless to ask again.
            arrived = self._decoder.feed(received)
            yield from sorted(arrived, key=lambda frame: frame is None or frame.command == REPLY)
            if time.monotonic() >= until:
                return

    def _describe_silence(self, command: int) -> str:
        within = f"within {self.timeout:g} s"
        if command != Command.IDENTIFY:
            cause = "the line is too noisy" if self._heard_bytes else "the device stopped answering"
            return f"{cause}: no reply {within}"
        if self._heard_bytes:
            return (
                f"no scopenav firmware answered {within}, though {self._heard_bytes} other bytes "
                f"came; is this the right port, at {BAUD} baud?"
            )
        return f"no answer {within}; is the board powered, wired and running scopenav's firmware?"
