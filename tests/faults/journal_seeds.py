"""Seeds for fuzz_journal.c: a seed for its choices, whether the flash is forged, and acts."""

_PUT, _RIDE, _POINT, _FLUSH, _END, _RESTART, _CUT, _FAIL = range(8)


def seeds():
    put, ride = bytes([_PUT, 1, 0, 90, 7]), bytes([_RIDE, 12, 200])
    yield b"\0\0" + put + ride * 5 + bytes([_END, _RESTART]) + put
    yield b"\1\0" + put + bytes([_CUT, 9]) + ride * 3 + bytes([_FAIL, 20]) + ride + bytes([_FLUSH])
    blocks = b"".join(bytes([sequence, 2, 1, 0, 40, 5, 0x41, 0, 30, 1]) for sequence in range(1, 5))
    yield b"\2\1" + blocks + ride * 2 + bytes([_POINT, *bytes(20), _RESTART])
