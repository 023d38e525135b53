"""Which encoding a file is taken for, and the limits that keep it from filling the memory."""

import gzip
import random
import struct
import tracemalloc

import pytest

from scopenav import InputError
from scopenav.inputs import pairs
from scopenav.inputs.decoding import LONGEST_LINE, encoding_of, open_text
from support.reading import read, refusal

SENTENCE = b"$GPRMC,101500,A,4108.976,N,00836.654,W,23.5,359.7,180326,,,A*6B\r\n"
GRAPH = "from,to,weight,from_lat,from_lon,to_lat,to_lon,note\n1,2,5,48,11,48,11.001,"
PAIRS = "from_vertex,to_vertex,note\n1,2,"


@pytest.mark.parametrize(
    "start",
    [
        b"\xb5\x62\x01\x43" + struct.pack("<120H", *range(120)),
        struct.pack(">120H", *range(48, 168)),  # which reads as text, in UTF-16
        b"\xff\xfe" + random.Random(1).randbytes(99),
        b"\0\0\xfe\xff",
        bytes(500),
    ],
)
def test_a_log_that_starts_with_binary_messages_is_read_as_bytes(start):
    log = start + SENTENCE
    assert log.decode(encoding_of(log), "replace").endswith(SENTENCE.decode())


def test_small_numbers_in_binary_are_not_utf_16():
    assert not encoding_of(struct.pack("<100H", *range(100))).startswith("utf-16")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-8-sig"])
@pytest.mark.parametrize("text", [SENTENCE.decode(), "Köln\t東京\r\n" + PAIRS + "\x1a"])
def test_wide_text_is_still_recognised(encoding, text):
    content = text.encode(encoding)
    assert content.decode(encoding_of(content)) == text


def endless(path, start, repeated, encoding="utf-8"):
    """Writes a small packed file that would be gigabytes long."""
    block = gzip.compress((repeated * (2**20 // len(repeated))).encode(encoding), 1)
    path.write_bytes(gzip.compress(start.encode(encoding)) + block * 2048)
    return path


@pytest.fixture
def little_memory():
    tracemalloc.start()
    yield
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100 << 20


@pytest.mark.parametrize(
    ("name", "start", "repeated", "encoding", "message"),
    [
        ("a.csv.gz", "", "x", "utf-8", "line 1: is longer than the limit of 1,048,576 characters"),
        ("a.csv.gz", GRAPH + "\n1,2", "0", "utf-8", "line 3: is longer than the limit"),
        ("a.csv.gz", GRAPH, "\u0a0a", "utf-16-le", "line 2: is longer than the limit"),
        ("a.csv.gz", GRAPH + '"', "x" * 9999 + '\n","', "utf-8", "line 2: the row is longer than"),
        ("a.gr.gz", "p sp 2 1\nc\nc ", "x", "utf-8", "line 3: is longer than the limit"),
        ("a.gr.gz", "c\np sp ", "1", "utf-8", "line 2: is longer than the limit"),
        ("a.gr.gz", "p sp 2 1\n", "a 1 2 3" + " " * 99 + "\n", "utf-8", "1 arcs, but has over"),
    ],
    ids=["header", "row", "wide", "quoted", "comment", "problem line", "arcs"],
)
def test_an_endless_map_is_refused(
    tmp_path, little_memory, name, start, repeated, encoding, message
):
    (tmp_path / "a.co").write_text("p aux sp co 2\nv 1 0 0\nv 2 9 9\n")
    assert message in refusal(endless(tmp_path / name, start, repeated, encoding))


@pytest.mark.parametrize(
    ("repeated", "message"),
    [
        ("x", "line 2: is longer than the limit"),
        ('"a\n",', "line 2: the row is longer than the limit"),
        ("\n1,2,", "line 52: is beyond the limit of 50 pairs"),
    ],
)
def test_an_endless_file_of_pairs_is_refused(
    tmp_path, little_memory, monkeypatch, repeated, message
):
    monkeypatch.setattr(pairs, "MOST_PAIRS", 50)
    with pytest.raises(InputError, match=message):
        pairs.read_pairs(endless(tmp_path / "pairs.csv.gz", PAIRS, repeated))


def test_a_line_at_the_limit_is_read(tmp_path):
    lines = ["a\n", "x" * LONGEST_LINE + "\n", "b\x0c\u2028c\n", "y" * LONGEST_LINE]
    (path := tmp_path / "text").write_text("".join(lines), "utf-8")
    with open_text(path) as stream:
        assert stream.readlines(5) + list(stream) == lines
    (path := tmp_path / "graph.csv").write_text(GRAPH + "x" * 100_000)
    assert read(path).edge_count == 1
