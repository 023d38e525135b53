"""Inputs for fuzz_lettering.c."""

import struct

from scopenav.lettering.typesetter import Typesetter

# The names of a map, and other texts that its screen may show.
_TOWNS = [
    (["سلم سد"], ["12 سلم سد", "سلم سد 3", "مس (a b) ١_", "לב"]),  # noqa: RUF001
    (["கோகோ", "ལྷ་ས"], ["கோகோ 7", "கோ"]),
    (["道大", "Äß"], ["Жα道\u200e", "œ…"]),
]


def seeds():
    for names, others in _TOWNS:
        glyphs, forms, _ = Typesetter().for_map(names)
        texts = "\n".join(names + others).encode() + b"\0"
        for room, choices in (200, 0), (24, 2), (40, 5), (90, 0x31):
            yield struct.pack("<2BH", room, choices, len(glyphs)) + texts + glyphs + forms
