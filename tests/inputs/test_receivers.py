"""What real receivers do: void moments, binary messages, pauses and pulled plugs."""

import contextlib
import gzip
import os
import random
import socket
import subprocess
import sys
import threading
from itertools import permutations

import pytest
import serial

from scopenav import DeviceError, InputError
from scopenav._core import ffi, lib
from scopenav.inputs import track_elements, track_xml
from scopenav.inputs.tracks import Skipped, parse_nmea, read_track
from support.built import run
from support.drives import sentence

PLACE = "4107.500,N,00836.0300,W"
GOOD = {
    "RMC": f"GNRMC,{{}},A,{PLACE},12.0,84.5,010625,,,A,V",
    "GGA": f"GNGGA,{{}},{PLACE},1,08,0.9,45.4,M,46.9,M,,",
    "GLL": f"GNGLL,{PLACE},{{}},A,A",
    "GNS": f"GNGNS,{{}},{PLACE},AN,08,0.9,45.4,46.9,,",
}
DISOWNING = [
    ("RMC", ",A,4", ",V,4"),
    *(("RMC", ",A,V", f",{mode},V") for mode in "NMS"),
    *(("GGA", ",1,08", f",{quality},08") for quality in "078"),
    ("GLL", ",A,A", ",V,A"),
    ("GLL", ",A,A", ",A,S"),
    ("GNS", ",AN,", ",NN,"),
    ("GNS", ",AN,", ",SS,"),
]


def moment(second, bodies):
    return [sentence(body.format(f"1200{second:02}")).encode() for body in bodies]


def seconds_on_the_desktop(lines):
    return [int(fix.time[-2:]) for fix in parse_nmea(lines, Skipped())]


def fixes_on_a_board(lines):
    """Each as its second and its heading."""
    reader, fix = ffi.new("snav_nmea *"), ffi.new("snav_fix *")
    return [
        (reader.time_ms // 1000 % 60, fix.heading)
        for line in lines
        if lib.snav_nmea_read(reader, line, len(line), fix) == lib.SNAV_NMEA_FIX
    ]


@pytest.mark.parametrize(("kind", "good", "bad"), DISOWNING)
def test_any_sentence_disowns_its_moment_in_any_order(kind, good, bad):
    spoilt = GOOD | {kind: GOOD[kind].replace(good, bad)}
    for order in permutations(GOOD):
        lines = [
            line
            for second, bodies in enumerate([GOOD, GOOD, *[spoilt] * 9, GOOD])
            for line in moment(second, map(bodies.get, order))
        ]
        assert seconds_on_the_desktop(lines) == [0, 1, 11]
        assert fixes_on_a_board(lines)[1:] == [(1, 85), (11, 85)]
        assert seconds_on_the_desktop(lines[8:]) == [11]


@pytest.mark.parametrize(
    ("others", "is_fix"),
    [
        (["GPGSA,A,1,,,"], False),
        (["GLGSA,A,1,,,", "GPGSA,A,3,04,05,"], True),
        (["GPVTG,84.5,T,,M,12.0,N,22.2,K,S"], False),
        (["GPVTG,,T,,M,0.0,N,0.0,K,N"], True),
        (["GPGGA,,,,,,0,00,,,,,,,"], False),
        ([GOOD["GGA"].replace(",1,08", ",6,08")], True),  # dead reckoning, as in a tunnel
    ],
)
def test_sentences_without_a_time_belong_to_the_moment_around_them(others, is_fix):
    plain = GOOD["RMC"], GOOD["GLL"]
    lines = moment(0, plain) + moment(1, [plain[0], *others, plain[1]])
    assert seconds_on_the_desktop(lines) == [0, 1][: 1 + is_fix]
    assert len(fixes_on_a_board(lines)) == 1 + is_fix


def test_a_board_goes_on_when_the_sentences_change():
    cycles = [["RMC", "GGA"]] * 2 + [["RMC"]] * 3 + [["GGA"], ["RMC"]] * 4
    lines = [line for s, kinds in enumerate(cycles) for line in moment(s, map(GOOD.get, kinds))]
    assert seconds_on_the_desktop(lines) == list(range(13))
    assert [second for second, _ in fixes_on_a_board(lines)] == [0, 1, 3, 4, 6, 8, 10, 12]


LOG = b"".join(line for second in range(5) for line in moment(second, GOOD.values()))


@pytest.mark.parametrize(
    "start",
    [
        b"\xb5b\x01\x43\xf0\x00" + b"\x01\x00" * 120,
        b"\xa0\xa2" + b"\x00\x29" * 120,
        b"\xff\xfe\x00\x00\x01",
        b"<\x00\x01\x02" * 20,
        b"<OK\r\n[COM1]>" + b"\x00" * 300,
        random.Random(1).randbytes(2 * 65536 - 20),
    ],
    ids=["like UTF-16", "big-endian", "a byte order mark", "like XML", "a prompt", "long"],
)
def test_a_log_may_start_with_binary_messages(tmp_path, start):
    (tmp_path / "log").write_bytes(start + LOG.replace(b"\r\n", b"\r\n\xb5b\x00$\x01"))
    assert len(list(read_track(str(tmp_path / "log"), Skipped()))) == 5


POINT = '<trkpt lat="1" lon="2"/>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<gpx>" + "<a>" * 64, "line 1: its elements nest more than 64 deep"),
        ("<gpx><name>" + "x" * 2**21, "a tag or a text of over 1 MiB"),
        ('<gpx><trk a="' + "x" * 2**21, "a tag or a text of over 1 MiB"),
        ("<gpx><!--" + "x" * 2**21, "a tag or a text of over 1 MiB"),
        ("<gpx>" + POINT * 101, "more than 100 points"),
        ("<gpx>" + f"<a>{' ' * 2**19}</a>" * 9, "is over 4 MiB"),
        ("x" * 2**25, "is neither GPX nor NMEA"),
        (LOG.decode() + "x" * 2**25, "has no NMEA sentence for over 16 MiB"),
    ],
    ids=["deep", "text", "attribute", "comment", "points", "size", "one line", "endless tail"],
)
def test_tracks_beyond_the_limits_are_refused(tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(track_elements, "MAX_POINTS", 100)
    monkeypatch.setattr(track_xml, "MAX_XML_BYTES", 4 << 20)
    (tmp_path / "track").write_bytes(gzip.compress(content.encode(), 1))
    with pytest.raises(InputError, match=f"track.*{message}"):
        list(read_track(str(tmp_path / "track"), Skipped()))


def test_a_track_at_the_limits_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(track_elements, "MAX_POINTS", 100)
    content = f"<gpx><desc>{'x' * 10**6}</desc>" + "<a>" * 62 + POINT * 100
    (tmp_path / "track").write_text(content)
    assert len(list(read_track(str(tmp_path / "track"), Skipped()))) == 100


@contextlib.contextmanager
def receiver():
    """Yields the name of a port that repeats LOG, and a function that unplugs it."""
    near, far = os.openpty()
    done = threading.Event()

    def send():
        while not done.wait(0.02):
            os.write(near, LOG)
        os.close(near)

    sender = threading.Thread(target=send)
    sender.start()
    try:
        yield os.ttyname(far), done.set
    finally:
        done.set()
        sender.join()
        os.close(far)


def test_an_unplugged_receiver_is_an_error():
    with receiver() as (port, unplug), pytest.raises(DeviceError, match="was disconnected"):
        for _ in read_track(port, Skipped()):
            unplug()


def test_a_closed_connection_is_an_error_after_its_last_fix():
    fixes = []
    with socket.create_server(("127.0.0.1", 0)) as server:

        def serve():
            with server.accept()[0] as connection:
                threading.Event().wait(0.3)  # opening a port drops what it holds
                connection.sendall(LOG)

        threading.Thread(target=serve).start()
        with pytest.raises(DeviceError, match="was disconnected"):
            fixes.extend(read_track(f"socket://127.0.0.1:{server.getsockname()[1]}", Skipped()))
    assert fixes[-1].time == "12:00:04"


def test_a_port_is_not_shared():
    with receiver() as (port, _), contextlib.closing(read_track(port, Skipped())) as first:
        next(first)
        with pytest.raises(DeviceError, match="another program is using it"):
            next(read_track(port, Skipped()))
        with pytest.raises(serial.SerialException):
            serial.Serial(port, exclusive=True)


@pytest.mark.parametrize("baud", [0, 1, 96, 10**7, 10**18])
def test_an_absurd_baud_rate_gets_a_message(capsys, demo, baud):
    options = "--to", "45.0075,-29.9", "--track", "loop://", "--baud", baud
    status, _, errors = run(capsys, "follow", demo, *options)
    assert status == 2 and f"--baud {baud} is not from 300 to 4,000,000" in errors


def test_a_live_fix_does_not_wait_for_the_next(demo):
    options = "--to", "45.0075,-29.9", "--track", "-", "--json"
    command = [sys.executable, "-m", "scopenav", "follow", demo, *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(sentence("GPRMC,120000,A,4502.94,N,02958.44,W,0,,010625,,").encode())
        process.stdin.flush()
        watchdog = threading.Timer(60, process.kill)
        watchdog.start()
        line = process.stdout.readline()
        watchdog.cancel()
    assert b'"fix": 1,' in line
