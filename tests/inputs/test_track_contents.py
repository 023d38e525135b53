"""What files hold beside one line, in the forms that planners write: KML, GeoJSON and bad XML."""

import gzip
import io
import json
import math
import tracemalloc
import zipfile

import pytest

from scopenav import InputError
from scopenav.inputs import track_elements, track_xml
from scopenav.inputs.tracks import Skipped, read_moments, read_track, read_track_file
from support.drives import drive, nmea
from support.track_files import (
    START,
    fit_course,
    geojson,
    gpx,
    gpx_activity,
    kml_line,
    kmz,
    tcx_course,
)

LINE = [(47.1, 9.5), (47.101, 9.5), (47.102, 9.501)]


@pytest.fixture
def path(tmp_path):
    def path(content):
        (tmp_path / "track").write_bytes(content.encode() if isinstance(content, str) else content)
        return str(tmp_path / "track")

    return path


@pytest.fixture
def read(path):
    return lambda content: read_track_file(path(content), Skipped())


def lines(file):
    return [[fix.position for fix in track.fixes] for track in file.tracks]


def kml(*placemarks):
    return "<kml>" + "".join(f"<Placemark>{each}</Placemark>" for each in placemarks) + "</kml>"


def line_string(text):
    return f"<LineString><coordinates>{text}</coordinates></LineString>"


@pytest.mark.parametrize("write", [kml_line, kmz, geojson])
def test_a_planners_line_and_its_point(read, path, write):
    file = read(write(LINE))
    assert (lines(file), file.tracks[0].name) == ([LINE], "Tour")
    assert [mark[:2] for mark in file.marks] == [(LINE[0], "Home")]
    assert [fix.position for fix in read_track(path(write(LINE)), Skipped())] == LINE


@pytest.mark.parametrize(
    "placemark",
    [
        line_string("9.5,47.1 9.5,47.101 9.501,47.102"),
        line_string("\n\t9.5, 47.1, 0\n\t9.5 ,47.101 , 0\n\t9.501,\n47.102,0,\n"),
        f"<MultiGeometry><Point><coordinates>1,2</coordinates></Point>{line_string('9.5,47.1')}"
        f"{line_string('9.5,47.101 9.501,47.102')}</MultiGeometry>",
        "<Polygon><outerBoundaryIs><LinearRing><coordinates>9.5,47.1 9.5,47.101 9.501,47.102"
        "</coordinates></LinearRing></outerBoundaryIs><innerBoundaryIs><LinearRing><coordinates>"
        "1,2 3,4</coordinates></LinearRing></innerBoundaryIs></Polygon>",
        "<gx:Track><gx:coord>9.5 47.1 1</gx:coord><gx:coord/><gx:coord>9.5,47.101,1</gx:coord>"
        "<gx:coord>9.501 47.102</gx:coord></gx:Track>",
    ],
    ids=["bare", "spaces", "several geometries", "polygon", "recorded"],
)
def test_the_shapes_of_kml(read, placemark):
    file = read(kml(placemark))
    assert (lines(file), file.marks) == ([LINE], [])


def test_the_coordinates_of_kml_may_be_longer_than_any_other_text(read, monkeypatch):
    monkeypatch.setattr(track_xml, "MAX_XML_ITEM_BYTES", 1 << 17)
    line = [(round(47 + n / 1e5, 5), 9.5) for n in range(20_000)]
    text = "  ".join(f"{lon} , {lat} ,  5" for lat, lon in line)
    assert lines(read(kml(line_string(text)))) == [line]
    with pytest.raises(InputError, match="has a tag or a text of over"):
        read(kml(line_string("1" * 400_000)))


def test_heights_above_the_ground_are_no_heights(read):
    shape = line_string("9.5,47.1,30 9.5,47.2,40")
    relative = shape.replace("<c", "<altitudeMode>relativeToGround</altitudeMode><c")
    absolute, above = read(kml(shape, relative)).tracks
    assert list(absolute.heights) == [30, 40] and all(map(math.isnan, above.heights))


SWAPPED = [[lon, lat] for lat, lon in LINE]
GEOMETRY = {"type": "LineString", "coordinates": SWAPPED}
FEATURE = {"type": "Feature", "properties": None, "geometry": GEOMETRY}


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(GEOMETRY),
        json.dumps([FEATURE]),
        "\ufeff" + json.dumps(FEATURE, indent=2),
        json.dumps({"type": "Feature", "geometry": None}) + "\n\x1e" + json.dumps(FEATURE),
        json.dumps({"type": "MultiLineString", "coordinates": [SWAPPED[:1], [], SWAPPED[1:]]}),
        json.dumps({"type": "GeometryCollection", "geometries": [GEOMETRY]}),
        json.dumps({"type": "Polygon", "coordinates": [SWAPPED, [[1, 2]]]}),
        json.dumps(GEOMETRY).encode("utf-16"),
    ],
    ids=range(8),
)
def test_the_shapes_of_geojson(read, text):
    assert lines(read(text)) == [LINE]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (kml(line_string("9,5,47,1 9,5,47,2")), "line 1: '9,5,47,1' is not longitude,latitude"),
        (kml(line_string("37.4,-122.1")), "they look swapped, and here longitude comes first"),
        ("<kml><NetworkLink><Link/></NetworkLink></kml>", "only links to a map elsewhere"),
        (kmz(LINE)[:-30], "is cut off or damaged"),
        (geojson(LINE)[:-30], r"line 1, column \d+: is cut off"),
        ('{"type": "Feature",}', "column 20: is not valid JSON"),
        ('{"a":' * 100_000, "nests too deep"),
        (json.dumps(FEATURE).replace("9.501", "1057535"), "feature 1: .*export the track in WGS"),
        (json.dumps(FEATURE).replace("9.501", "NaN"), "nan,47.102 is not a longitude"),
        (json.dumps(FEATURE).replace("9.501", "null"), "'.None, 47.102.' is not a longitude"),
        ('{"type": "LineString", "coordinates": "_p~iF"}', "in place of a list of coordinates"),
        ('{"type": "FeatureCollection", "features": []}', "has no position fixes"),
        (gpx([(-122.1, 37.4)]), "is not from -90 to 90; latitude and longitude look swapped"),
    ],
    ids=range(13),
)
def test_a_wrong_file_gets_its_cause(read, content, message):
    with pytest.raises(InputError, match=f"track.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("Park & Ride", "Park & Ride"),
        ("B&B &amp; R&R; ?a=1&b=2&", "B&B & R&R; ?a=1&b=2&"),
        ("Ca&ntilde;on&nbsp;&lt;1&#62; &#x41;&#0;B", "Cañon <1> A B"),
        ("<![CDATA[A & B &amp;]]> & C", "A & B &amp; & C"),
        ("\n  Two\n  lines ", "Two lines"),
    ],
)
def test_an_ampersand_wherever_the_file_is_cut_into_chunks(written, name):
    content = gpx(LINE, waypoints=[(LINE[0], written)])
    for size in 1, 2, 7, len(content):
        chunks = (content[at : at + size] for at in range(0, len(content), size))
        file = track_xml.XmlReader("track", Skipped()).read(chunks)
        assert (lines(file), file.marks[0].name) == ([LINE], name)


@pytest.mark.parametrize(
    ("declared", "real", "name"),
    [
        ("windows-1251", "cp1251", "Родник"),
        ("ISO-8859-2", "iso8859-2", "Źródło"),
        ("Shift_JIS", "shift_jis", "山頂"),
        ("ISO-8859-1", "cp1252", "Café €"),
        ("ISO-8859-1", "utf-8", "Café"),
        ("UTF-8", "cp1252", "Café"),
        ("UTF-16", "utf-8", "Café"),
        ("rot13", "cp1252", "Café"),
    ],
)
def test_a_name_keeps_its_letters(read, declared, real, name):
    text = gpx(LINE, waypoints=[(LINE[0], name)]).decode().replace("UTF-8", declared)
    assert read(text.encode(real)).marks[0].name == name


def test_course_points(read):
    (mark,) = read(fit_course(LINE, [(LINE[1], "Spring", "water")])).marks
    assert mark[1:] == ("Spring", "water", True) and mark.position == pytest.approx(LINE[1])
    short = b"<Name>Turn left</Name><Notes>Turn left onto Mill Road</Notes>"
    file = read(tcx_course(LINE).replace(b"<Name>Left</Name>", short))
    assert file.marks == [(LINE[1], "Turn left onto Mill Road", "Left", True)]
    assert file.tracks[0].name == "Tour"


def test_the_named_points_of_a_route_are_waypoints(read):
    names = "Home", "RPT002", "Pass"
    points = (
        f'<rtept lat="{lat}" lon="{lon}"><name>{name}</name></rtept>'
        for (lat, lon), name in zip(LINE, names, strict=True)
    )
    file = read(f"<gpx><rte>{''.join(points)}</rte></gpx>")
    assert [mark.name for mark in file.marks] == ["Home", "Pass"]


def test_a_bad_waypoint_does_not_spoil_the_track(path):
    skipped = Skipped()
    file = read_track_file(path(gpx(LINE, waypoints=[(("", ""), "Lost")])), skipped)
    assert (lines(file), file.marks, skipped.damaged) == ([LINE], [], 1)


def test_waypoints_are_no_fixes(path):
    with pytest.raises(InputError, match="has no position fixes, only waypoints"):
        list(read_track(path(gpx(waypoints=[(LINE[0], "Home")])), Skipped()))


@pytest.mark.parametrize(
    ("content", "height_m", "speed_m_s"),
    [
        (gpx_activity(LINE), 451.2, None),
        (fit_course(LINE, altitude=451.2, speed=4.5), 451.2, 4.5),
        ("".join(nmea(drive(LINE))), 80.1, 11.99),
    ],
    ids=["GPX", "FIT", "NMEA"],
)
def test_a_moment_has_its_height_speed_and_date(path, content, height_m, speed_m_s):
    moment = list(read_moments(path(content), Skipped()))[2]
    assert moment[1:3] == pytest.approx((height_m, speed_m_s), abs=0.01)
    assert moment.time_s == START.timestamp() + 2


def zipped(text, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        archive.writestr("doc.kml", text)
    return content.getvalue()


@pytest.mark.parametrize(
    ("item", "count", "message"),
    [(b"[],", 3_000_000, "2,000,000 lists and objects"), (b"0,", 9_000_000, "8,000,000 values")],
)
def test_geojson_that_would_fill_the_memory_is_not_parsed(read, item, count, message):
    content = gzip.compress(b'{"features": [' + item * count + b"0]}", 1)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=f"track: has more than {message}"):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 25 << 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped("<kml>" + "<Folder>" * 100), "nest more than 64 deep"),
        (zipped("<kml>" + " " * (2 << 20)), "a text of over 1 MiB"),
        (zipped("<kml>" + f"<a>{' ' * 100_000}</a>" * 50), "is over 4 MiB"),
        (zipped("<kml>" + "<Placemark/>" * 1001), "more than 1,000 placemarks"),
        (zipped(kml_line(LINE), zipfile.ZIP_BZIP2), "is not packed as a KMZ is"),
    ],
    ids=range(5),
)
def test_a_kmz_that_inflates_is_refused(read, monkeypatch, content, message):
    monkeypatch.setattr(track_xml, "MAX_XML_BYTES", 4 << 20)
    monkeypatch.setitem(track_elements._MOST, "placemarks", 1000)
    with pytest.raises(InputError, match=f"track.*{message}"):
        read(content)
