"""Sizes in bytes, as people write and read them."""

import re

from .errors import InputError

_UNITS = {"": 1, "K": 2**10, "M": 2**20, "G": 2**30}


def parse_size(size: int | str) -> int:
    """Reads 32768, 32K, 32 KiB or 1.5M."""
    match = re.fullmatch(r"([0-9]{1,20}(?:\.[0-9]+)?) *(?:([KMG])I?)?B?", str(size).strip().upper())
    if not match or ("." in match[1] and not match[2]):
        raise InputError(f"'{size}' is not a size; write it as 32768, 32K or 2M")
    return int(float(match[1]) * _UNITS[match[2] or ""])


def format_size(size: float) -> str:
    for letter in "GMK":
        if size >= _UNITS[letter]:
            return f"{size / _UNITS[letter]:.1f}".removesuffix(".0") + f" {letter}iB"
    return f"{size:.0f} bytes"
