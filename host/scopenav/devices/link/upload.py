"""Puts a map on a device: begin, send the blocks that differ, verify, activate."""

import zlib
from collections.abc import Iterator
from typing import NamedTuple

from ..._core import lib
from ...base.errors import DeviceError
from ...base.files import StrPath
from ...base.terminal import progress_bar
from ...image.container import Container
from ...image.file import Image, damaged
from ...image.info import describe
from ...image.opened import ROOMY_RAM
from ...routing.engine import Engine
from . import protocol
from .protocol import Command, Status
from .session import Session

_BYTES_PER_CHECKSUM_REQUEST = 16384

NO_STORAGE = "it finds no storage; is its card or flash chip in place?"


class _Transfer(NamedTuple):
    sent_bytes: int
    skipped_bytes: int
    """These were on the device already."""
    was_active: bool


class Upload(_Transfer):
    """It unpacks as its first three fields."""

    warning: str | None = None
    """Set if the map's proved bound does not hold on this board."""


def load_intact(path: StrPath) -> Image:
    """Loads an image and checks every page, since a device would find the damage too late."""
    image = Image.load(path)
    image = Image.of(image.content, image.source)  # so that what is sent is what was checked
    engine = Engine(image, ROOMY_RAM)
    if engine.status or lib.snav_check_pages(engine.core, 0, image.page_count):
        raise damaged(image.source, "has a damaged page")
    return image


def upload(session: Session, intact: Image, *, erase: bool, progress: bool) -> Upload:
    result = _transfer(session, intact, erase, progress)
    device, bound = session.identity, describe(intact)["ram_bound"]
    if bound and bound > device.ram_bytes:
        result.warning = (
            f"{intact.source} is proved to route in {bound:,} bytes of RAM, but {device.board} has "
            f"{device.ram_bytes:,}, so some routes may fail; build it with --ram {device.ram_bytes}"
        )
    elif not device.core_generation and "NEED" in Container.of(intact.content).sections:
        result.warning = (
            f"{device.board} has older firmware, which may need more than the {bound:,} bytes of "
            f"RAM that {intact.source} is proved to route in; update the firmware"
        )
    return result


def _transfer(session: Session, intact: Image, erase: bool, progress: bool) -> Upload:
    session.identify()
    device, image = session.identity, intact.content
    if device.has_files and device.card_flags & protocol.CARD_IS_STORAGE:
        raise DeviceError(
            f"{session.name}: the card holds a file system, which the board never writes to, even "
            "with --erase; copy the map onto the card with a computer, as a .snav file"
        )
    crc = zlib.crc32(image)
    if Engine(intact, min(device.ram_bytes, ROOMY_RAM)).status == Status.OUT_OF_MEMORY:
        raise _explain(session, Command.BEGIN, Status.OUT_OF_MEMORY, len(image))
    if (
        (device.map_bytes, device.map_crc) == (len(image), crc)
        and session.call(Command.VERIFY, protocol.VERIFY_ACTIVE).status == Status.OK
        # A map in the journal's place moves out of it, if it fits elsewhere.
        and (len(image) > device.capacity or _leaves_room_for_journal(session))
    ):
        return Upload(0, len(image), was_active=True)

    def call(command: Command, payload: bytes = b"") -> bytes:
        reply = session.call(command, payload)
        if reply.status != Status.OK:
            raise _explain(session, command, reply.status, len(image))
        return reply.payload

    def stored_checksums() -> Iterator[int]:
        most = min(_BYTES_PER_CHECKSUM_REQUEST // device.block_bytes or 1, 32)
        for first in range(0, len(offsets), most):
            count = len(offsets[first : first + most])
            payload = call(Command.CHECKSUM, protocol.CHECKSUM.pack(offsets[first], count))
            yield from (session.unpack(protocol.U32, payload, 4 * i)[0] for i in range(count))

    def send(offset: int, block: bytes) -> None:
        at = 0
        while at < len(block):
            piece = block[at : at + session.payload_bytes - protocol.U32.size]
            call(Command.LOAD, protocol.U32.pack(at) + piece)
            at += len(piece)
        call(Command.WRITE, protocol.WRITE.pack(offset, zlib.crc32(block)))

    call(Command.BEGIN, protocol.BEGIN.pack(len(image), crc, erase, image[: protocol.PREFIX_BYTES]))
    offsets = range(0, len(image), device.block_bytes)
    sent_bytes = 0
    with progress_bar(len(image), "uploading", unit="B", show=progress) as bar:
        for offset, stored in zip(offsets, stored_checksums(), strict=True):
            block = image[offset : offset + device.block_bytes]
            if stored != zlib.crc32(block):
                send(offset, block)
                sent_bytes += len(block)
            bar.update(len(block))
        bar.set_description("verifying")
        call(Command.VERIFY, protocol.VERIFY_UPLOAD)
    call(Command.ACTIVATE)
    session.identify()
    return Upload(sent_bytes, len(image) - sent_bytes, was_active=False)


def _leaves_room_for_journal(session: Session) -> bool:
    return session.call(Command.JOURNAL).status != Status.NO_JOURNAL


def _explain(session: Session, command: Command, status: int, size: int) -> DeviceError:
    device = session.identity
    causes: dict[int, str] = {
        Status.TOO_LARGE: f"the map has {size:,} bytes, but {device.board} holds at most "
        f"{device.capacity:,}; build a smaller one, with --bbox, --no-shapes or --no-names",
        Status.WOULD_ERASE_MAP: f"the map has {size:,} bytes, but only {device.room:,} fit beside "
        "the one in use; --erase removes that one first, and a power cut would then leave none",
        Status.WOULD_ERASE_FILES: "the card holds a file system; --erase destroys it, files and "
        "all, to make room for maps",
        Status.NEWER_FORMAT: f"the firmware reads image formats up to {device.newest_format}, and "
        "this map is newer; update the firmware",
        Status.NOT_AN_IMAGE: "the device does not take the file for a scopenav image",
        Status.CORRUPT_IMAGE: "the device finds the image damaged; build or copy it again",
        Status.OUT_OF_MEMORY: f"the map does not open in the {device.ram_bytes:,} bytes of RAM "
        f"that {device.board} has; build it with a smaller --page-size",
        Status.MISMATCH: "the device does not have the bytes that were sent; try again",
        Status.IO_ERROR: "the storage failed; it may be worn out or write-protected"
        if device.capacity
        else f"the device cannot take a map: {NO_STORAGE}",
    }
    if status not in causes:
        return session.refusal(command, status)
    return DeviceError(f"{session.name}: {causes[status]}")
