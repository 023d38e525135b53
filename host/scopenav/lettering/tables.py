"""The bytes of the two tables that the navigator reads: GLYF by character, and FORM by name."""

import struct
import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from ..base.errors import InputError
from ..base.limits import MAX_NAME_BYTES
from .pictures import FACES, Picture

ELLIPSIS = "\x7f"
_BLOCK = 32
_FIRST_PICTURE = 0x80
_FORMS_IN_A_BUCKET = 6
_MOST_GLYPH_BYTES = 1 << 24
_WORD = 0xFFFFFFFF


class Form(NamedTuple):
    """A text as it is shown."""

    signs: tuple[tuple[Picture | str, bool], ...]
    """From left to right: a picture or a character of ASCII, and whether it clings to the last."""
    is_right_to_left: bool = False


def _glyph_table(pictures: Sequence[Picture], commonest: Sequence[Picture], start: int) -> bytes:
    """The entries and then the glyphs, for the offset `start`. Glyphs that are alike are stored
    once, and the commonest lie together, so that a frame reads few pages."""
    faces = range(len(FACES))
    glyphs = list(dict.fromkeys(picture[face] for face in faces for picture in commonest))
    ends = list(accumulate(map(len, glyphs), initial=start + 4 * len(FACES) * len(pictures)))
    if ends[-1] > _MOST_GLYPH_BYTES or len(pictures) > 0xFFFF:
        raise InputError(f"the names need {len(pictures):,} different glyphs, which is too many")
    starts = dict(zip(glyphs, ends, strict=False))
    entries = [starts[one[face]] << 8 | len(one[face]) for face in faces for one in pictures]
    return struct.pack(f"<{len(entries)}I", *entries) + b"".join(glyphs)


def write_glyphs(pictures: Mapping[str, Picture], uses: Counter[str]) -> bytes:
    characters = sorted(pictures)
    blocks, rank = [], 0
    for block, group in groupby(map(ord, characters), lambda code: code // _BLOCK):
        members = sum(1 << code % _BLOCK for code in group)
        blocks.append(struct.pack("<2HI", block, rank & 0xFFFF, members))
        rank += members.bit_count()
    commonest = sorted(characters, key=lambda character: -uses[character])
    table = _glyph_table(
        [pictures[c] for c in characters], [pictures[c] for c in commonest], 4 + 8 * len(blocks)
    )
    return struct.pack("<2H", len(blocks), len(characters)) + b"".join(blocks) + table


def hashes(text: bytes) -> tuple[int, int]:
    """One chooses the bucket, and the other tells the text from the rest in it."""
    bucket, check = 0, 0x811C9DC5
    for byte in text:
        bucket = (bucket + byte) * 0x9E3779B1 & _WORD
        bucket ^= bucket >> 15
        check = (check ^ byte) * 0x01000193 & _WORD
    return bucket, check


def _encoded(form: Form, numbers: Mapping[Picture, int]) -> bytes:
    """A form that is too long for the navigator's buffer loses its middle, as on any screen."""
    syllables: list[bytes] = []
    for sign, clings in form.signs:
        code = sign if isinstance(sign, str) else chr(_FIRST_PICTURE + 2 * numbers[sign] + clings)
        before = syllables.pop() if clings and syllables else b""
        syllables.append(before + code.encode(errors="surrogatepass"))
    if sum(map(len, syllables)) <= MAX_NAME_BYTES:
        return b"".join(syllables)
    while sum(map(len, syllables)) >= MAX_NAME_BYTES:
        del syllables[len(syllables) // 2]
    syllables.insert((len(syllables) + 1) // 2, ELLIPSIS.encode())
    return b"".join(syllables)


def write_forms(forms: Mapping[str, Form]) -> bytes:
    uses = Counter(
        sign for form in forms.values() for sign, _ in form.signs if not isinstance(sign, str)
    )
    pictures = [picture for picture, _ in uses.most_common()]
    numbers = {picture: number for number, picture in enumerate(pictures)}
    bucket_bits = (len(forms) // _FORMS_IN_A_BUCKET).bit_length()
    buckets: list[list[bytes]] = [[] for _ in range(1 << bucket_bits)]
    for text, form in forms.items():
        bucket, check = hashes(text.encode())
        shown = _encoded(form, numbers)
        head = struct.pack("<IB", check, len(shown) | form.is_right_to_left << 7)
        buckets[bucket % len(buckets)].append(head + shown)
    records = list(map(b"".join, buckets))
    table_start = 8 + 4 * (len(buckets) + 1)
    table = _glyph_table(pictures, pictures, table_start)
    directory = list(accumulate(map(len, records), initial=table_start + len(table)))
    body = struct.pack(f"<{len(directory)}I", *directory) + table + b"".join(records)
    return struct.pack("<2HI", bucket_bits, len(pictures), zlib.crc32(body) | 1) + body
