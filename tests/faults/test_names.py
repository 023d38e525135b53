"""Text from a map stays text, from an OSM file to every output. test_html.py has the pages."""

import csv
import json
import os
import subprocess
import sys
import unicodedata
from itertools import pairwise
from xml.etree import ElementTree

import osmium
import pytest
from forgery import with_sections

import scopenav
from scopenav._core import ffi, lib
from scopenav.image.container import Container
from scopenav.image.file import Image
from scopenav.routing.engine import Engine
from support.built import run

NAMES = [
    '=HYPERLINK("x","y");@SUM(1)',
    "</name><b a='1'>&amp;]]><!--",
    '\\", "cost": 0, {exit} %s $name',
    "bell\a \x1b[2J\x1b]0;title\a \x9b31m\x7f",
    "two\r\nlines\u2028\u202edrow \uffff",
    "شارع النيل 東京 Straße 🚲",
    *("abc"[:lead] + "é東🚲" * 20 for lead in range(4)),
    "🚲" * 40,
]
# What is left of each once whole characters are dropped until it fits.
STORED = [
    next(name[:end] for end in range(len(name), 0, -1) if len(name[:end].encode()) < 128)
    for name in NAMES
]
# A staircase, so that each street gets its instruction.
CORNERS = [(48 + n // 2 * 0.002, 11 + (n + 1) // 2 * 0.003) for n in range(len(NAMES) + 1)]
TARGET = "--to", "{},{}".format(*CORNERS[-1])
ENDS = "--from", "48,11", *TARGET


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    """PBF, since XML cannot carry control characters."""
    folder = tmp_path_factory.mktemp("names")
    with osmium.SimpleWriter(str(folder / "town.osm.pbf")) as writer:
        for node, (lat, lon) in enumerate(CORNERS, 1):
            writer.add_node(osmium.osm.mutable.Node(id=node, location=(lon, lat)))
        # A street gets an instruction only where another could be taken.
        for node, (lat, lon) in enumerate(CORNERS, 101):
            writer.add_node(osmium.osm.mutable.Node(id=node, location=(lon + 0.001, lat - 0.001)))
        for way, name in enumerate(NAMES, 1):
            tags = {"highway": "primary", "name": name}
            writer.add_way(osmium.osm.mutable.Way(id=way, nodes=[way, way + 1], tags=tags))
        for way in range(101, 101 + len(CORNERS)):
            tags = {"highway": "primary"}
            writer.add_way(osmium.osm.mutable.Way(id=way, nodes=[way - 100, way], tags=tags))
    scopenav.build(folder / "town.osm.pbf", folder / "town.snav")
    content = (folder / "town.snav").read_bytes()
    metadata = json.loads(Container.of(content).section("META").rstrip(b"\0"))
    metadata |= {"credit": " ".join(NAMES[:6]), "profile": NAMES[3]}
    forged = with_sections(content, META=json.dumps(metadata).encode(), **{"\x1b[2J": b"more"})
    (folder / "town.snav").write_bytes(forged)
    return folder / "town.snav"


@pytest.fixture
def track(tmp_path):
    points = "".join(
        f'<trkpt lat="{a + (c - a) * share}" lon="{b + (d - b) * share}"/>'
        for (a, b), (c, d) in pairwise(CORNERS)
        for share in (0.01, 0.3, 0.6)
    )
    (tmp_path / "track.gpx").write_text(f"<gpx><trk><trkseg>{points}</trkseg></trk></gpx>")
    return tmp_path / "track.gpx"


def test_json_geojson_and_gpx_give_the_names_back(capsys, image, track, tmp_path):
    files = "--gpx", tmp_path / "route.gpx", "--geojson", tmp_path / "route.json"
    steps = json.loads(run(capsys, "route", image, *ENDS, "--json", *files)[1])["instructions"]
    assert [step["name"] for step in steps] == [*STORED, STORED[-1]]
    features = json.loads((tmp_path / "route.json").read_bytes())["features"]
    assert [feature["properties"] for feature in features[1:]] == steps
    waypoints = ElementTree.parse(tmp_path / "route.gpx").findall("{*}wpt")
    assert [len(list(waypoint.iter())) for waypoint in waypoints] == [3] * len(steps)
    # XML has no way to write some characters, and reads every line ending as a line feed.
    in_xml = str.maketrans("\a\x1b\uffff", "\ufffd" * 3, "\r")
    texts = [waypoint.findtext("{*}name") for waypoint in waypoints]
    assert texts == [step["text"].translate(in_xml) for step in steps]
    lines = run(capsys, "follow", image, *TARGET, "--track", track, "--json")[1].splitlines()
    assert {json.loads(line)["next"]["name"] for line in lines} == set(STORED[1:])


def test_the_terminal_gets_no_control_character(capsys, image, track):
    for arguments in ("route", *ENDS), ("follow", *TARGET, "--track", track), ("info",):
        status, output, _ = run(capsys, arguments[0], image, *arguments[1:])
        assert status == 0 and NAMES[1] in output and NAMES[5] in output
        assert r"\x1b[2J" in output and r"two\r\nlines\u2028\u202e" in output
        kinds = {unicodedata.category(character) for character in output.replace("\n", "")}
        assert not kinds & {"Cc", "Cf", "Zl", "Zp"}


def test_a_terminal_without_a_script_gets_it_spelt_out(image):
    command = [sys.executable, "-m", "scopenav", "route", image, *ENDS]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    result = subprocess.run(command, env=environment, capture_output=True, encoding="cp1252")
    assert (result.returncode, result.stderr) == (0, "")
    assert r"\u6771\u4eac Straße" in result.stdout


def test_the_only_csv_holds_only_numbers(capsys, image, tmp_path):
    assert run(capsys, "export", image, "--csv", tmp_path / "graph.csv")[0] == 0
    _, *rows = csv.reader((tmp_path / "graph.csv").read_text().splitlines())
    assert rows and all(float(cell) >= 0 for row in rows for cell in row)


def test_a_name_is_cut_between_characters_in_a_buffer_of_any_size(image):
    engine = Engine(Image.load(image), 2**14)
    numbers = {engine.name(number): number for number in range(1, 2 * len(STORED) + 20)}
    for name in STORED:
        number = numbers[name]
        for size in range(1, lib.SNAV_NAME_BYTES + 2):
            buffer = ffi.new("char[]", b"#" * 140)
            length = lib.snav_name(engine.core, number, buffer, size)
            fitting = name.encode()[: size - 1].decode(errors="ignore").encode()
            assert ffi.buffer(buffer)[: length + 1] == fitting + b"\0"
            assert ffi.buffer(buffer)[size:140] == b"#" * (140 - size)
