"""The maps that are files on a board's card: listing them, and choosing one."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ...base.errors import DeviceError, InputError
from . import protocol
from .protocol import Command, Status
from .session import Session
from .upload import NO_STORAGE

DAMAGED = "the card's file system is damaged; repair or format it, and copy the maps again"

_EXTENSION = ".snav"
_MOST_FILES = 0xFFFF
_CAUSES: dict[int, str] = {
    Status.DAMAGED_CARD: DAMAGED,
    Status.FOREIGN_CARD: "the card has an unknown file system; format it as FAT32 or exFAT",
    Status.IO_ERROR: "the card cannot be read; is it in place?",
    Status.NO_MAP: "the board has no such map",
    Status.NOT_AN_IMAGE: "it is not a scopenav image",
    Status.CORRUPT_IMAGE: "it is cut off or damaged; copy it again",
    Status.NEWER_FORMAT: "it is too new for the firmware; update that",
    Status.UNKNOWN_COMMAND: "the board has no card, or its firmware is too old to read files",
}


class MapFile(NamedTuple):
    name: str
    """With its folder, as in `maps/porto.snav`. A very long one is cut."""
    bytes: int
    is_in_use: bool


def list_maps(session: Session) -> list[MapFile]:
    """Damage is an error only if it leaves no map to list."""
    files: list[MapFile] = []
    status: int = Status.OK
    while status == Status.OK and len(files) <= _MOST_FILES:
        status, payload = session.call(Command.LIST, protocol.U16.pack(len(files)))
        if status == Status.OK and not payload:
            raise DeviceError(f"{session.name}: the device's reply is too short")
        while payload:
            size, flags, length = session.unpack(protocol.FILE, payload)
            name, payload = (
                payload[protocol.FILE.size :][:length],
                payload[protocol.FILE.size + length :],
            )
            is_in_use = bool(flags & protocol.FILE_IS_IN_USE)
            files.append(MapFile(name.decode(errors="replace"), size, is_in_use))
    is_listed = status in (Status.OK, Status.END, Status.NO_MAP)
    if not is_listed and not (status == Status.DAMAGED_CARD and files):
        raise _failure(session, Command.LIST, status)
    return sorted(files, key=lambda file: (_folded(file.name), file.name))


def match(files: Sequence[MapFile], wanted: str, source: str) -> str:
    """Returns the name on the card that a user means."""
    names = [file.name for file in files]
    plain = _folded(wanted.replace("\\", "/"))
    for found in (
        [wanted] * (wanted in names),
        [name for name in names if _folded(name) == plain],
        [name for name in names if _folded(name).rpartition("/")[2] == plain],
    ):
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{source}: '{wanted}' could be {' or '.join(found)}")
    offered = f"only {', '.join(names[:8])}" + ", ..." * (len(names) > 8) if names else "nor any"
    raise InputError(f"{source}: the card has no map '{wanted}', {offered}")


def choose_map(session: Session, name: str | None) -> None:
    encoded = (name or "").encode()
    status = session.call(Command.CHOOSE, bytes([len(encoded)]) + encoded).status
    session.identify()
    if status != Status.OK:
        raise _failure(session, Command.CHOOSE, status, f"cannot use {name or 'its own map'}: ")


def no_map(session: Session, status: int) -> DeviceError:
    """Explains why a board has nothing to route on."""
    session.identify()  # the card may have been pulled or changed since
    if status == Status.FOREIGN_CARD:
        remedy = _CAUSES[status]
    elif session.identity.has_files:
        remedy = f"copy a {_EXTENSION} file onto its card, into the root or a folder there"
    else:
        remedy = "upload one with 'scopenav flash'" if session.identity.capacity else NO_STORAGE
    return DeviceError(f"{session.name}: the device has no map; {remedy}")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold().removesuffix(_EXTENSION)


def _failure(session: Session, command: Command, status: int, prefix: str = "") -> DeviceError:
    if status not in _CAUSES:
        return session.refusal(command, status)
    return DeviceError(f"{session.name}: {prefix}{_CAUSES[status]}")
