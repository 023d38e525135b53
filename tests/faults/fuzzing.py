"""The fuzzers' seeds, and one run of a fuzzer."""

import os
import re
import struct
import subprocess

import card_seeds
import course_seeds
import journal_seeds
import land_seeds
import lettering_seeds
import specimens

from scopenav.devices.link.protocol import Command

_LONGEST_INPUT = {
    "image": 16384,
    "atlas": 32768,
    "land": 32768,
    "link": 1024,
    "journal": 512,
    "nmea": 512,
    "lettering": 12288,
    "files": 8192,
    "course": 4096,
}

_SENTENCES = [
    "$GPRMC,101500.20,A,4108.97600,N,00836.65400,W,23.5,359.7,180326,,,A#",
    "$GNGGA,101501,3352.128,S,15112.558,E,1,08,0.9,45.4,M,46.9,M,,#",
    "$GNGNS,101502.00,8959.9999,N,17959.9999,E,NAN,13,0.9,25.6,11.2,,#",
    "$GLGLL,0000.0001,S,00000.0001,W,101503,A,A#",
    "$GPRMC,101504,V,,,,,,,180326,,,N#",
    "$PUBX,00,081350.00#",
    "$BDRMC,101505,A,4108.976,N,00836.654,W,0.2,,180326,,\r\n",
]


# The acts of fuzz_link.c.
_REQUEST, _REPEAT, _NOISE, _SENTENCE, _WORK, _UPLOAD, _FAIL_READ, _CUT_POWER = range(8)


def _act(kind, content=b""):
    return bytes([kind, len(content)]) + content


def _request(command, payload=b""):
    return _act(_REQUEST, bytes([command]) + payload) + _act(_WORK)


def _sessions():
    start, target, astray = (
        (47_999_000, 11_000_500),
        (47_998_000, 11_004_000),
        (48_000_000, 11_003_000),
    )

    def route(flags, command=Command.ROUTE):
        return _request(command, struct.pack("<2Q4iI2HI", 3, 20, *start, *target, flags, 90, 0, 0))

    def fix(position):
        return _request(Command.FIX, struct.pack("<2iH", *position, 0xFFFF))

    read = _request(Command.POINTS, b"\x80\0") * 2 + _request(Command.NAME, b"\3\0\0\0")
    read += _request(Command.READ, struct.pack("<IH", 300, 128))
    upload = _act(_UPLOAD) * 6
    sentence = _act(_SENTENCE, b"GPRMC,101500,A,4759.940,N,01100.030,E,23.5,90.0,180326,,,A")
    noise = _act(_NOISE, b"\xc0\1\xdb\xe0\xc1$GP\r\n")
    # The first byte chooses the board: 1 for a built-in map, 2 for less flash.
    yield b"\1" + route(8) + read + _request(Command.STATS) + _request(Command.CANCEL)
    yield b"\0" + upload + route(3) + read + upload + _request(Command.VERIFY, b"\1")
    yield b"\2" + upload + _act(_CUT_POWER, b"\x12") + upload + _act(_FAIL_READ, b"\5") + route(0)
    yield b"\0" + _act(_UPLOAD) * 2 + _request(Command.CHECKSUM, bytes(4) + b"\2") + _act(_REPEAT)
    yield b"\1" + _request(Command.LIST, bytes(2)) + _request(Command.CHOOSE, b"\0") + route(0)
    yield b"\1" + route(40, Command.FOLLOW) + sentence + noise + _request(Command.PROGRESS) + read
    yield b"\0" + upload + route(8, Command.FOLLOW) + fix(start) + fix(astray) * 4 + fix(target)
    block = bytes([Command.FOLLOW, 1]) + struct.pack("<2i", *astray)
    around = _request(
        Command.AROUND, block + struct.pack("<2Q4iI2HI", 0, 0, *start, *target, 8, 0, 0, 0)
    )
    yield b"\1" + around + fix(start) + _request(Command.BLOCK_AHEAD) + fix(start) + read
    course = next(course_seeds.seeds())
    blocks = [_request(Command.BLOCK, course[at : at + 128]) for at in range(0, 512, 128)]
    progress = _request(Command.PROGRESS)
    riding = _request(Command.COURSE, bytes(4)) + blocks[0] + fix(start)
    yield b"\1" + riding + blocks[2] + progress + blocks[1] + progress + read
    yield (
        b"\1" + riding + blocks[2] + progress + blocks[1] + _request(Command.BLOCK_AHEAD) + progress
    )


def _seeds(target):
    if target == "image":
        return specimens.images().values()
    if target == "atlas":
        return specimens.atlases()
    if target == "land":
        return land_seeds.seeds()
    if target == "files":
        return card_seeds.seeds()
    if target == "course":
        return course_seeds.seeds()
    if target == "journal":
        return journal_seeds.seeds()
    if target == "lettering":
        return lettering_seeds.seeds()
    if target == "link":
        return _sessions()
    return [text.encode() for text in [*_SENTENCES, "\t".join(_SENTENCES)]]


def plant(target, corpus):
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(_seeds(target)):
        (corpus / f"seed-{number}").write_bytes(seed)
    if target in ("link", "course"):
        corpus.with_suffix(".snav").write_bytes(specimens.town())


def environment_for(corpus, **more):
    return os.environ | {"FUZZ_MAP": str(corpus.with_suffix(".snav"))} | more


def fuzz(target, program, corpus, *flags):
    """Returns the number of inputs tried. One that fails is left beside the corpus."""
    command = [
        program,
        corpus,
        f"-max_len={_LONGEST_INPUT[target]}",
        f"-artifact_prefix={corpus}-",
        # The harnesses tell a hang by counts and CPU time, which a busy machine does not change.
        *("-timeout=0", "-report_slow_units=1000000", "-reload=0"),
        *flags,
    ]
    result = subprocess.run(
        command, env=environment_for(corpus), capture_output=True, errors="replace"
    )
    if result.returncode:
        raise AssertionError(re.sub(r"(?m)^#\d+\t.*\n", "", result.stderr))
    return int(re.findall(r"Done (\d+) runs", result.stderr)[-1])
