"""The commands and payloads of docs/protocol.md. The firmware has them in protocol.h."""

import enum
import struct
from dataclasses import dataclass

VERSION = 1
BAUD = 115200
REPLY = 0x80
"""Added to the command in its reply. Alone, it answers a damaged frame."""


class Command(enum.IntEnum):
    IDENTIFY = 0x01
    READ = 0x02
    BEGIN = 0x10
    CHECKSUM = 0x11
    LOAD = 0x12
    WRITE = 0x13
    VERIFY = 0x14
    ACTIVATE = 0x15
    ROUTE = 0x20
    POINTS = 0x21
    NAME = 0x22
    STATS = 0x23
    CANCEL = 0x24
    AROUND = 0x25
    FOLLOW = 0x30
    FIX = 0x31
    PROGRESS = 0x32
    COURSE = 0x33
    BLOCK = 0x34
    BLOCK_AHEAD = 0x35
    LIST = 0x40
    CHOOSE = 0x41
    JOURNAL = 0x50
    RECALL = 0x51


class Status(enum.IntEnum):
    """The protocol's own statuses, and those of the core that the link itself acts on."""

    OK = 0
    BUSY = 1
    END = 2
    OUT_OF_MEMORY = -2
    CORRUPT_IMAGE = -4
    IO_ERROR = -5
    NOT_AN_IMAGE = -6
    NEWER_FORMAT = -7
    BAD_CALL = -11
    COURSE_UNREAD = -14
    UNKNOWN_COMMAND = -64
    WRONG_VERSION = -65
    NO_MAP = -66
    TOO_LARGE = -67
    WOULD_ERASE_MAP = -68
    WOULD_ERASE_FILES = -69
    MISMATCH = -70
    NO_FIX = -71
    DAMAGED_CARD = -72
    FOREIGN_CARD = -73
    NO_JOURNAL = -74


PREFIX_BYTES = 32
LEAST_PAYLOAD_BYTES = 128
VERIFY_UPLOAD = b"\x00"
VERIFY_ACTIVE = b"\x01"
POINT_IS_VERTEX = 1
POINT_HAS_MANOEUVRE = 2
POINT_HAS_SIGN = 4
POINT_HAS_CLIMB = 8
WISH_SIGNS = 1
WISH_CLIMBS = 2
CARD_HAS_FILES = 1
CARD_IS_STORAGE = 2
FILE_IS_IN_USE = 1
NO_HEADING = 0xFFFF

IDENTITY = struct.Struct("<BBH16s9I")
READ = struct.Struct("<IH")
BEGIN = struct.Struct(f"<IIB{PREFIX_BYTES}s")
CHECKSUM = struct.Struct("<IB")
WRITE = struct.Struct("<II")
ROUTE = struct.Struct("<QQ4iIHHI")
POINT = struct.Struct("<BiiII")
MANOEUVRE = struct.Struct("<IHBB")
SIGN = struct.Struct("<BHI")
CLIMB = struct.Struct("<iII")
THEN = struct.Struct("<BHB")
POINTS = struct.Struct("<HB")
POSITION = struct.Struct("<ii")
FIX = struct.Struct("<iiH")
PROGRESS = struct.Struct("<IiiIIIHB")
STATS = struct.Struct("<QQ16I")
FILE = struct.Struct("<IBB")
JOURNAL = struct.Struct("<II")
U16 = struct.Struct("<H")
U32 = struct.Struct("<I")
U64 = struct.Struct("<Q")


@dataclass(frozen=True)
class Identity:
    """What a device says of itself and of its map."""

    protocol: int
    newest_format: int
    payload_bytes: int
    board: str
    ram_bytes: int
    """The engine's working memory."""
    ticks_per_second: int
    block_bytes: int
    capacity: int
    """The largest map that the storage holds; 0 if there is no storage."""
    room: int
    """The largest map that fits beside the active one."""
    map_bytes: int
    """0 if there is no map."""
    map_crc: int
    map_flags: int
    image_id: int
    card_flags: int = 0
    core_generation: int = 0
    """From 1 on, the core keeps to the bound in an image's NEED."""

    @property
    def has_files(self) -> bool:
        """Whether its card is formatted as FAT or exFAT, so that its maps are files."""
        return bool(self.card_flags & CARD_HAS_FILES)
