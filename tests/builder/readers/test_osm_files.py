"""OpenStreetMap files as they come: cut, edited, merged, packed and damaged."""

import bz2
import gzip
import io
import lzma
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import osmium
import pytest

from scopenav.cli import main
from support.drawn import Drawing, write_osm
from support.reading import DrawnNetwork, content, read, read_drawing, refusal

PICTURE = """
    a-b-c-d
    |     |
    e-f-g-h
"""
WAYS = {"abcd": "name=North", "efgh": "name=South", "ae": "", "dh": ""}
TOWN = Drawing(PICTURE, WAYS)


@pytest.fixture
def xml(tmp_path):
    return TOWN.write(tmp_path / "town.osm")


def converted(source, target, form="pbf"):
    with osmium.SimpleWriter(osmium.io.File(str(target), form)) as writer:
        osmium.apply(str(source), writer)
    return target


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("town.osm", data)
    return buffer.getvalue()


def test_vertices_stand_only_where_something_changes(tmp_path):
    ways = {"ab": "", "cb": "", "cdd": "lit=yes", "de": "maxspeed=50", "ef": "maxspeed=50, name=X"}
    town = read_drawing(Drawing("a-b-c-d-e-f", ways), tmp_path)
    assert sorted(town.edges) == ["abcd", "dcba", "de", "ed", "ef", "fe"]


def test_one_way_streets_that_meet_head_on_stay_apart(tmp_path):
    town = read_drawing(Drawing("a-b-c", {"ab": "oneway=yes", "cb": "oneway=yes"}), tmp_path)
    assert sorted(town.edges) == ["ab", "cb"]


def test_a_ring_that_meets_no_other_road(tmp_path):
    town = read_drawing(Drawing(PICTURE, {"abcd": "", "dhgfea": ""}), tmp_path)
    assert sorted(town.edges) == ["abcdhgfea", "aefghdcba"]


def test_a_way_is_split_at_a_missing_node(tmp_path):
    ways = {"abXcd": "", "efgh": "", "ae": "", "dh": "", "YZ": ""}
    town = read_drawing(Drawing(PICTURE, ways), tmp_path)
    assert town.route("b", "c") == "baefghdc"
    assert town.report.repaired == {"ways split at missing nodes": 2}


@pytest.mark.parametrize("form", ["osm", "pbf"])
@pytest.mark.parametrize("scale", [-1, 2**55, -(2**55)])
def test_negative_unsorted_and_64_bit_ids(tmp_path, scale, form):
    class Edited(Drawing):
        def node_id(self, letter):
            return scale * ord(letter) + 1

        def way_id(self, name):
            return scale * (1 + list(WAYS).index(name))

    drawing = Edited(PICTURE, WAYS, {"f": "barrier=bollard"})
    elements = drawing.elements()
    random.Random(1).shuffle(elements)
    path = converted(write_osm(tmp_path / "edited.osm", elements), tmp_path / "copy", form)
    assert DrawnNetwork(drawing, path).route("e", "g") == "eabcdhg"


@pytest.mark.parametrize("mark", ['action="delete"', "action='delete'", 'visible="false"'])
@pytest.mark.parametrize(
    ("element", "route"),
    [
        (f'<way id="{TOWN.way_id("abcd")}"', "aefghd"),
        (f'<node id="{TOWN.node_id("b")}"', "aefghd"),
        ('<relation id="1"', "abcd"),
    ],
)
def test_deleted_objects_are_gone(tmp_path, mark, element, route):
    drawing = Drawing(
        PICTURE, WAYS, restrictions=[("ae", "a", "abcd", "restriction=no_right_turn")]
    )
    elements = [line.replace(element, f"{element} {mark}") for line in drawing.elements()]
    town = DrawnNetwork(drawing, write_osm(tmp_path / "edited.osm", elements))
    assert town.route("a", "d") == route
    assert "turn restrictions" not in town.report.kept
    assert town.report.skipped["objects marked as deleted"] == 1


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress, zipped])
@pytest.mark.parametrize("form", ["osm", "pbf"])
def test_the_format_is_told_by_content(tmp_path, xml, pack, form):
    path = tmp_path / "download.csv"
    path.write_bytes(pack(converted(xml, tmp_path / "copy", form).read_bytes()))
    assert content(read(path)) == content(read(xml))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_xml_with_a_byte_order_mark(tmp_path, xml, encoding):
    path = tmp_path / "marked.osm"
    path.write_text(xml.read_text().replace("UTF-8", encoding.removesuffix("-sig")), encoding)
    assert content(read(path)) == content(read(xml))


def test_overpass_answers(tmp_path):
    preamble = ["<note>From OpenStreetMap</note>", '<meta osm_base="2024-01-01T00:00:00Z"/>']
    way = (
        '<way id="1"><bounds minlat="1" minlon="2" maxlat="1" maxlon="2.1"/>'
        '<nd ref="1" lat="1" lon="2"/><nd ref="2" lat="1" lon="2.1"/>'
        '<tag k="highway" v="primary"/></way>'
    )
    network = read(write_osm(tmp_path / "geom.osm", [*preamble, way]))
    assert network.lon.tolist() == [2_000_000, 2_100_000]
    remark = "<remark> runtime error: Query timed out </remark>"
    assert "timed out" in refusal(write_osm(tmp_path / "late.osm", [*preamble, way, remark]))


def test_overlapping_extracts_give_the_whole_map(tmp_path, xml):
    west = Drawing("a-b-c\n\ne-f-g", {name: WAYS[name] for name in ("abcd", "efgh", "ae")})
    east = Drawing("..b-c-d\n\n..f-g-h", {name: WAYS[name] for name in ("abcd", "efgh", "dh")})
    paths = [west.write(tmp_path / "west.osm"), east.write(tmp_path / "east.osm")]
    assert content(read(*paths)) == content(read(*reversed(paths))) == content(read(xml))


def test_the_newer_version_of_a_way_wins(tmp_path, xml):
    changed = Drawing(PICTURE, {"abcd": "access=no"}).elements()
    newer = write_osm(
        tmp_path / "new.osm", [e.replace('version="1"', 'version="2"') for e in changed]
    )
    for paths in ((xml, newer), (newer, xml)):
        assert DrawnNetwork(TOWN, *paths).route("a", "d") == "aefghd"


def test_a_box_keeps_the_roads_that_reach_into_it(xml):
    (south, west), (north, east) = TOWN.at("e"), TOWN.at("b")
    town = DrawnNetwork(TOWN, xml, bbox=(south, west, north, east))
    assert town.route("c", "g") == "cbaefg"
    assert town.route("a", "d") is None


def test_a_box_across_longitude_180(tmp_path):
    drawing = Drawing("a-b-c-d-e-f-g", {"abcdefg": ""}, origin=(-17, 179.9975))
    town = read_drawing(drawing, tmp_path, bbox=(-18, drawing.at("c")[1], -16, drawing.at("d")[1]))
    assert sorted(town.edges) == ["bcde", "edcb"]


def test_a_box_that_misses_the_map(xml):
    assert "swapped" not in refusal(xml, bbox=(1, 1, 2, 2))
    assert "look swapped" in refusal(xml, bbox=(10, 47, 12, 49))
    assert "is not a box" in refusal(xml, bbox=(49, 10, 47, 12))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (gzip.compress(b"", mtime=0), "is empty"),
        (b"<!DOCTYPE html><html><head><title>404 Not Found</title>", "page ('404 Not Found')"),
        (b'<?xml version="1.0"?><Error><Code>AccessDenied</Code></Error>', "error page"),
        (b'<?xml version="1.0"?><osmChange version="0.6"><modify/></osmChange>', "change file"),
        (b'<gpx version="1.1"></gpx>', "XML of another kind (<gpx>)"),
        (b'<osm version="0.6"><node id="1" lat="1" lon="1"/></osm>', "has no roads"),
        (b'<osm version="0.6"><node id="1" lat="north" lon="1"/></osm>', "damaged"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        (random.Random(0).randbytes(999), "is not a map"),
    ],
)
def test_files_that_are_not_maps(tmp_path, capsys, data, cause):
    path, image = tmp_path / "map.osm.pbf", tmp_path / "map.snav"
    path.write_bytes(data)
    image.write_bytes(b"the old image")
    assert main(["build", str(path), "-o", str(image)]) == 2
    [message] = capsys.readouterr().err.splitlines()
    assert message.startswith(f"scopenav: {path}: ")
    assert cause in message
    assert image.read_bytes() == b"the old image"


def test_paths_that_are_not_files(tmp_path):
    assert "cannot read: No such file" in refusal(tmp_path / "absent.osm")
    assert "is a folder" in refusal(tmp_path)


def test_history_files(tmp_path, xml):
    assert "history file" in refusal(converted(xml, tmp_path / "all.osm.pbf", "osh.pbf"))
    later = [line.replace('version="1"', 'version="2"') for line in TOWN.elements()]
    assert "history file" in refusal(write_osm(tmp_path / "all.osm", TOWN.elements() + later))


@pytest.mark.parametrize("form", ["pbf", "osm", "osm.gz"])
def test_a_file_that_is_cut_off_anywhere(tmp_path, xml, form):
    data = converted(xml, tmp_path / "whole", form).read_bytes()
    path = tmp_path / "cut"
    for size in range(16, len(data) - 1, 1 if form == "pbf" else 37):
        path.write_bytes(data[:size])
        # A PBF that ends between two blocks is valid, but then it lacks the ways.
        message = refusal(path)
        assert "cut off" in message or (form == "pbf" and "has no roads" in message)


@pytest.mark.parametrize("form", ["osm", "osm.gz"])
def test_no_room_for_temporary_files(tmp_path, xml, form):
    script = (
        "import resource, sys; from support import reading;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50));"
        "print(reading.refusal(sys.argv[1]))"
    )
    command = [sys.executable, "-B", "-c", script, converted(xml, tmp_path / "copy", form)]
    output = subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True)
    assert "point TMPDIR to a disk with room" in output


def test_different_kinds_of_map_do_not_merge(tmp_path, xml):
    (tmp_path / "graph.gr").write_text("p sp 2 1\na 1 2 3\n")
    assert "DIMACS data cannot be merged with the OpenStreetMap" in refusal(
        xml, tmp_path / "graph.gr"
    )
