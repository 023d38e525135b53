"""A plain reader of the GLYF and FORM tables, written from docs/format.md, and names to set."""

import struct

import numpy as np

from scopenav.lettering import fonts

NAMES = {
    "arabic": "شارع مصطفى النحاس",
    "persian": "خیابان پژوهش",
    "hebrew": "שדרות רוטשילד",
    "thai": "ถนนเพชรบุรี",
    "lao": "ຖະໜົນລ້ານຊ້າງ",
    "devanagari": "दिल्ली कृष्ण मार्ग",
    "bengali": "মানিকগঞ্জ",
    "tamil": "அண்ணா சாலை",
    "kannada": "ಬೆಂಗಳೂರು",
    "khmer": "ភ្នំពេញ",
    "burmese": "နေပြည်တော်",
    "ethiopic": "ጎንደር መንገድ",
    "georgian": "რუსთაველი",
    "armenian": "Մաշտոցի պողոտա",
    "chinese": "臺灣大道三段",
    "japanese": "新宿通り",
    "korean": "세종대로",
    "cyrillic": "Ёлочная улица",
    "greek": "Οδός Ερμού",
    "latin": "Äußere Đường",
}
BASELINE, HEIGHT, MARGIN = 24, 32, 16


def uninstall_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "EXTRAS", dict.fromkeys(fonts.EXTRAS, ("not_installed", "*")))


def font_file(name):
    return next(path for path in fonts._files_of_extras() if name in path.name)


def _glyph(table, entries, count, face, rank):
    [entry] = struct.unpack_from("<I", table, entries + 4 * (face * count + rank))
    return table[entry >> 8 :][: entry & 255]


def characters_in(table):
    blocks = struct.iter_unpack("<2HI", table[4:][: 8 * int.from_bytes(table[:2], "little")])
    return "".join(
        chr(32 * block + bit) for block, _, bits in blocks for bit in range(32) if bits >> bit & 1
    )


def form_of(table, text):
    """Its codes and whether it runs from the right, or None."""
    if not table:
        return None
    bucket, check = 0, 0x811C9DC5
    for byte in text.encode():
        bucket = (bucket + byte) * 0x9E3779B1 % 2**32
        bucket ^= bucket >> 15
        check = (check ^ byte) * 0x01000193 % 2**32
    at, end = struct.unpack_from("<2I", table, 8 + 4 * (bucket % 2 ** table[0]))
    while at < end:
        found, size = struct.unpack_from("<IB", table, at)
        if found == check:
            return table[at + 5 :][: size & 127].decode(errors="surrogatepass"), size > 127
        at += 5 + (size & 127)
    return None


def glyphs_of(characters, forms, text, face):
    """From left to right."""
    form, known = form_of(forms, text), characters_in(characters)
    for sign in form[0].replace("\x7f", "\0") if form else text:
        if form and ord(sign) >= 0x80:
            bits, count = struct.unpack_from("<2H", forms)
            yield _glyph(forms, 12 + 4 * 2**bits, count, face, (ord(sign) - 0x80) // 2)
        else:
            blocks, count = struct.unpack_from("<2H", characters)
            rank = known.index(sign.replace("\0", "…"))
            yield _glyph(characters, 4 + 8 * blocks, count, face, rank)


def paint(glyphs, face):
    """Ink from 0 to 1. The line starts at MARGIN, and stands on BASELINE."""
    glyphs, bits = list(glyphs), 2 if face else 1
    sheet = np.zeros((HEIGHT, sum(glyph[0] for glyph in glyphs) + 8 * MARGIN))
    x = MARGIN
    for glyph in glyphs:
        advance, left, top, width, height = struct.unpack_from("<BbbBB", glyph)
        planes = np.unpackbits(np.frombuffer(glyph[5:], np.uint8), bitorder="little")
        levels = planes[: width * height * bits].reshape(height, width, bits) @ [1, 2][:bits]
        area = sheet[BASELINE - top :, x + left :][:height, :width]
        np.maximum(area, levels / (2**bits - 1), out=area)
        x += advance
    return sheet


def picture_of(lettering, text, face):
    return paint(glyphs_of(lettering[0], lettering[1], text, face), face)


def cropped(ink):
    rows, columns = np.flatnonzero(ink.any(1)), np.flatnonzero(ink.any(0))
    return ink[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
