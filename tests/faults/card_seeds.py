"""Seeds for fuzz_files.c: small cards from the real tools, without their empty parts."""

import struct
import tempfile
from pathlib import Path

import numpy as np

from support.cards import MIB, SECTOR, Exfat, format_card

_SLOT = 32
_CARDS = [
    ("fat12", "logical"),
    ("fat16", "mbr"),
    ("fat32", None),
    ("exfat", None),
    ("exfat", "gpt"),
]
_SEALED = 1


def _seed(card):
    card.copy("maps/Zürich, by bike.snav", b"\1" + bytes(40 * SECTOR), pieces=36)
    card.copy("._a.snav", b"")
    card.copy("a.snav", b"SNAV" + bytes(SECTOR))
    if isinstance(card, Exfat):
        card.write(card.capitals, bytes(12 * SECTOR))
    content = card.path.read_bytes()[: card.start + 2 * MIB].replace(b"x" * _SLOT, bytes(_SLOT))
    slots = np.frombuffer(content, np.uint8).reshape(-1, _SLOT)
    # Boot code is left out, and so are the photos that only served to part the map.
    kept = [
        slot
        for slot in np.flatnonzero(slots.any(axis=1)).tolist()
        if len(set(slots[slot])) > 1 and slots[slot].tobytes() != b"x".ljust(_SLOT, b"\0")
    ]
    records = (struct.pack("<I", slot)[:3] + slots[slot].tobytes() for slot in kept)
    return bytes([_SEALED, 0, 0]) + b"".join(records)


def seeds():
    with tempfile.TemporaryDirectory() as folder:
        return [_seed(format_card(Path(folder, "card"), *card)) for card in _CARDS]
