"""Positions, boxes and the pairs CSV."""

import pytest

from scopenav.base.errors import InputError
from scopenav.inputs.pairs import Pair, read_pairs
from scopenav.inputs.positions import parse_bbox, parse_position


@pytest.mark.parametrize(
    "text",
    [
        "41.5,-8.25",
        " 41.5 , -8.25 ",
        "41.5 -8.25",
        "+41.5;\u22128.25",
        "41,5; -8,25",
        "41,5 -8,25",
        "41,5, -8,25",
        "(41.5, -8.25)",
        "geo:41.5,-8.25",
        "41.5N,8.25W",
        "41.5n8.25w",
        "41.5 N 8.25 W",
        "N 41.5 W 8.25",
        "N41.5, W8.25",
        "8.25° W, 41.5° N",
        "41°30'00\"N 8°15'00.0\"W",
        "41° 30' N, 8° 15' W",
    ],
)
def test_a_position_as_people_write_it(text):
    assert parse_position(text) == (41.5, -8.25)


def test_south_and_east():
    assert parse_position("33.5 S 151 E") == parse_position("-33.5,151") == (-33.5, 151)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((text, "is not a position") for text in ("", "41.5", "1,2,3", "41,5,8,25", "nan,1")),
        *((text, "is not a position") for text in ("Porto", "-41 S, 8 W", "41°75' N, 8 W")),
        ("151.2,-33.9", "look swapped"),
        ("200,10", "beyond 90"),
        ("10,181", "beyond 180"),
        ("41 N, 8 S", "one of N and S, and one of E and W"),
    ],
)
def test_a_bad_position(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_position(text)


@pytest.mark.parametrize(
    "text",
    ["41,-9,42,-8", "41, -9, 42, -8", "41,-9 42,-8", "42,-9,41,-8", "42,-8;41,-9", "9W 41N 8W 42N"],
)
def test_a_box(text):
    assert parse_bbox(text) == (41, -9, 42, -8)


def test_a_box_across_longitude_180():
    assert parse_bbox("-18,179,-16,-179") == (-18, 179, -16, -179)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1,2,3", "not a box"), ("1,2,1,3", "no area"), ("150,-34,151,-33", "swapped")],
)
def test_a_bad_box(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_bbox(text)


@pytest.mark.parametrize(
    ("text", "pair"),
    [
        ("from_lat,from_lon,to_lat,to_lon,note\n1.5,-2,3,4,x\n", Pair((1.5, -2), (3, 4), 2)),
        ("Trips\r\n\r\nTo Lon;TO_LAT;fromLon;from_lat\r\n4;3;2 W;1,5", Pair((1.5, -2), (3, 4), 4)),
        ("from_vertex,to_vertex\n\n0,9007199254740993\n", Pair(0, 9007199254740993, 3)),
        ("from_vertex,to_vertex,to_lat,to_lon\n5,,1,2\n", Pair(5, (1, 2), 2)),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_pairs(tmp_path, text, pair, encoding):
    (tmp_path / "pairs.csv").write_bytes(text.encode(encoding))
    assert read_pairs(tmp_path / "pairs.csv") == [pair]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("from_vertex,to_vertex\n", "no pairs"),
        ("from_lat,from_lon,to_lat\n", "line 1: the header lacks to_lon"),
        ("from_vertex,to_vertex\n1,2\n3,x\n", "line 3: to_vertex 'x' must be"),
        ("from_lat,from_lon,to_lat,to_lon\n1,2,151,-33\n", "line 2: to_lat, to_lon: .* swapped"),
    ],
)
def test_bad_pairs(tmp_path, text, cause):
    (tmp_path / "pairs.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_pairs(tmp_path / "pairs.csv")
