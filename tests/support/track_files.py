"""Tracks as the usual apps lay them out. Each writer takes (lat, lon) pairs and gives bytes."""

import io
import json
import zipfile
from datetime import UTC, datetime, timedelta

from garmin_fit_sdk import Encoder, Profile

START = datetime(2025, 6, 1, 10, tzinfo=UTC)
GPX = '<gpx version="1.1" creator="{}" xmlns="http://www.topografix.com/GPX/1/1"{}>\n'
GARMIN = "http://www.garmin.com/xmlschemas"


def _time(second):
    return f"{START + timedelta(seconds=second):%Y-%m-%dT%H:%M:%S}.000Z"


def _xml(*parts):
    return "".join(['<?xml version="1.0" encoding="UTF-8"?>\n', *parts]).encode()


def gpx_activity(line):
    """With sensors in extensions, and a segment after each pause."""
    points = [
        f'<trkpt lat="{lat:.7f}" lon="{lon:.7f}"><ele>451.2</ele><time>{_time(second)}</time>'
        "<extensions><power>180</power><ns3:TrackPointExtension><ns3:hr>131</ns3:hr>"
        "</ns3:TrackPointExtension></extensions></trkpt>\n"
        + "</trkseg><trkseg>"
        * (second == len(line) // 2)
        for second, (lat, lon) in enumerate(line)
    ]
    head = GPX.format("Garmin Connect", f' xmlns:ns3="{GARMIN}/TrackPointExtension/v1"')
    return _xml(head, "<trk><name>Morning ride</name><trkseg>", *points, "</trkseg></trk></gpx>")


def gpx_plan(line):
    """A planner's: places of interest and the points that were clicked, and then the track."""
    (lat, lon), (end_lat, end_lon) = line[0], line[-1]
    return _xml(
        GPX.format("a planner", ""),
        '<metadata><bounds minlat="1" minlon="1" maxlat="2" maxlon="2"/></metadata>',
        f'<wpt lat="{lat + 0.01}" lon="{lon}"><name>Café &amp; view</name></wpt>',
        f'<rte><rtept lat="{lat}" lon="{lon}"/><rtept lat="{end_lat}" lon="{end_lon}"/></rte>',
        "<trk><trkseg>\n",
        *(f'<trkpt lon="{lon:.6f}" lat="{lat:.6f}"><ele>1</ele></trkpt>\n' for lat, lon in line),
        "</trkseg></trk></gpx>",
    )


def gpx_route(line):
    points = (f'<rtept lat="{lat}" lon="{lon}"><name>Left</name></rtept>\n' for lat, lon in line)
    return _xml(GPX.format("a planner", ""), "<rte>", *points, "</rte></gpx>")


def garmin_route(line):
    """BaseCamp's: a few route points, each of which holds the way to the next."""
    subclass = "<gpxx:Subclass>000000000000FFFFFFFFFFFFFFFFFFFFFFFF</gpxx:Subclass>"
    points = []
    for part in line[: len(line) // 2], line[len(line) // 2 : -1], line[-1:]:
        (lat, lon), *bends = part
        points += [
            f'<rtept lat="{lat}" lon="{lon}"><sym>Flag, Blue</sym><extensions><trp:ViaPoint/>',
            f"<gpxx:RoutePointExtension>{subclass}",
            *(f'<gpxx:rpt lat="{a}" lon="{b}">{subclass}</gpxx:rpt>\n' for a, b in bends),
            "</gpxx:RoutePointExtension></extensions></rtept>",
        ]
    names = f' xmlns:gpxx="{GARMIN}/GpxExtensions/v3" xmlns:trp="{GARMIN}/TripExtensions/v1"'
    return _xml(GPX.format("Garmin Desktop App", names), "<rte>", *points, "</rte></gpx>")


def _tcx_position(tag, lat, lon):
    angles = f"<LatitudeDegrees>{lat}</LatitudeDegrees><LongitudeDegrees>{lon}</LongitudeDegrees>"
    return f"<{tag}>{angles}</{tag}>"


def _tcx(*parts):
    root = f'<TrainingCenterDatabase xmlns="{GARMIN}/TrainingCenterDatabase/v2">'
    return _xml(root, *parts, "</TrainingCenterDatabase>")


def _trackpoints(line):
    return [
        f"<Trackpoint><Time>{_time(second)}</Time>{_tcx_position('Position', *position)}"
        "<HeartRateBpm><Value>120</Value></HeartRateBpm></Trackpoint>\n"
        for second, position in enumerate(line)
    ]


def tcx_course(line):
    """Its lap and its cues have positions too."""
    ends = _tcx_position("BeginPosition", *line[0]) + _tcx_position("EndPosition", *line[-1])
    cue = _tcx_position("Position", *line[1]) + "<PointType>Left</PointType>"
    return _tcx(
        f"<Courses><Course><Name>Tour</Name><Lap>{ends}</Lap><Track>",
        *_trackpoints(line),
        f"</Track><CoursePoint><Name>Left</Name>{cue}</CoursePoint></Course></Courses>",
    )


def tcx_activity(line):
    """Two laps. It begins indoors, and with the blanks that Strava puts before its XML."""
    points, lap = _trackpoints(line), f'<Lap StartTime="{_time(0)}"><Track>'
    return b" " * 10 + _tcx(
        f'<Activities><Activity Sport="Biking">{lap}',
        f"<Trackpoint><Time>{_time(0)}</Time></Trackpoint>",
        *points[:2],
        f"</Track></Lap>{lap}",
        *points[2:],
        "</Track></Lap></Activity></Activities>",
    )


def _semicircles(position):
    lat, lon = (round(angle * 2**31 / 180) for angle in position)
    return {"position_lat": lat, "position_long": lon}


def _fit(kind, *messages):
    """Garmin's own encoder writes it."""
    encoder = Encoder()
    identity = {"type": kind, "manufacturer": "development", "time_created": START}
    for name, fields in [("FILE_ID", identity), *messages]:
        encoder.write_mesg({"mesg_num": Profile["mesg_num"][name], **fields})
    return bytes(encoder.close())


def _records(line):
    return [
        ("RECORD", {"timestamp": START + timedelta(seconds=second), **_semicircles(position)})
        for second, position in enumerate(line)
    ]


def fit_activity(line):
    indoors = "RECORD", {"timestamp": START, "heart_rate": 90}
    return _fit("activity", indoors, *_records(line), ("SESSION", {"sport": "cycling"}))


def fit_course(line, points=None, **fields):
    """`points` are course points: a position, a name and a type. Each record gets the fields."""
    cues = [
        ("COURSE_POINT", {"timestamp": START, "type": kind, "name": name, **_semicircles(position)})
        for position, name, kind in points or [(line[1], "Left", "left")]
    ]
    records = [(kind, own | fields) for kind, own in _records(line)]
    return _fit("course", ("COURSE", {"name": "Tour"}), *records, *cues)


def gpx(*tracks, waypoints=()):
    """A track is a list of (lat, lon) or (lat, lon, height); a waypoint a position and a name."""

    def point(lat, lon, *height):
        inside = f"<ele>{height[0]}</ele>" if height else ""
        return f'<trkpt lat="{lat:.7f}" lon="{lon:.7f}">{inside}</trkpt>\n'

    parts = [
        f'<wpt lat="{lat}" lon="{lon}"><name>{name}</name></wpt>\n'
        for (lat, lon), name in waypoints
    ]
    for letter, track in zip("ABCD", tracks, strict=False):
        points = (point(*each) for each in track)
        parts += f"<trk><name>Way {letter}</name><trkseg>", *points, "</trkseg></trk>"
    return _xml(GPX.format("a planner", ""), *parts, "</gpx>")


def _kml(*parts):
    root = (
        '<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2">'
    )
    return _xml(root, "<Document><name>Map</name>", *parts, "</Document></kml>")


def kml_line(line):
    """Google My Maps': a placemark for the line, and one for each end."""
    lat, lon = line[0]
    return _kml(
        "<Folder><Placemark><name>Tour</name><description><![CDATA[<b>A & B</b>]]></description>",
        "<LineString><tessellate>1</tessellate><coordinates>\n",
        *(f"    {lon},{lat},0\n" for lat, lon in line),
        "</coordinates></LineString></Placemark>",
        f"<Placemark><name>Home</name><Point><coordinates>{lon},{lat},0</coordinates></Point>",
        "</Placemark></Folder>",
    )


def kml_track(line):
    """A recorder's, which has times."""
    points = (
        f"<when>{_time(second)}</when><gx:coord>{lon} {lat} 451</gx:coord>\n"
        for second, (lat, lon) in enumerate(line)
    )
    return _kml(
        "<Placemark><gx:MultiTrack><gx:Track>", *points, "</gx:Track></gx:MultiTrack></Placemark>"
    )


def kmz(line):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("files/legend.kml", "<kml/>")
        archive.writestr("doc.kml", kml_line(line))
        archive.writestr("images/icon-1.png", b"\x89PNG")
    return packed.getvalue()


def geojson(line):
    """BRouter's: the line with heights, and then the points that were clicked."""
    positions = [[lon, lat, 451.25] for lat, lon in line]
    shapes = [("Tour", "LineString", positions), ("Home", "Point", positions[0])]
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": kind, "coordinates": own},
        }
        for name, kind, own in shapes
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


WRITERS = (
    gpx_activity,
    gpx_plan,
    gpx_route,
    garmin_route,
    tcx_course,
    tcx_activity,
    fit_activity,
    fit_course,
    kml_line,
    kml_track,
)
