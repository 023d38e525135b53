"""Tracks in GPX and in TCX, which are laid out alike."""

import re
from collections import Counter
from datetime import UTC, datetime

from .decoding import quoted
from .fixes import LEAST_SPEED, Fix, Skipped, clock
from .positions import Position
from .track_contents import Mark, Track, TrackFile, mark_at, number_in, one_line
from .track_elements import Elements, Refusal

_POINTS = "trkpt", "rtept", "trackpoint", "wpt", "coursepoint"
_FIELDS = {
    *("fix", "course", "bearing", "speed", "time", "latitudedegrees", "longitudedegrees"),
    *("ele", "altitudemeters", "name", "desc", "cmt", "notes", "sym", "type", "pointtype"),
}
_TRACKS = {("gpx", "trk"), ("gpx", "rte"), ("courses", "course"), ("activities", "activity")}
_SERIAL_NAME = re.compile(r"[A-Za-z _-]{0,12}\d+")
_TCX_NAME_LENGTH = 10


class GpxElements(Elements):
    """Takes the tracks, or where there are none, the routes."""

    def __init__(self, skipped: Skipped) -> None:
        super().__init__()
        self._skipped = skipped
        self._tracks: list[Track] = []
        self._routes: list[Track] = []
        self._track: Track | None = None
        self._track_name = ""
        self._marks: list[Mark] = []
        self._route_marks: list[Mark] = []
        self._is_own = False
        self._point = ""
        """The tag of the one that is open."""
        self._position: Position | None = None
        self._fields: dict[str, str] = {}
        self._bends: list[Fix] = []
        """Garmin's `rpt`: the way from the route's open point to its next."""

    def start(self, tag: str, parent: str, attributes: dict[str, str]) -> None:
        if tag in _POINTS:
            has_attributes = tag not in ("trackpoint", "coursepoint")
            self._point, self._fields, self._bends = tag, {}, []
            self._position = None
            if has_attributes and tag != "wpt":
                self._position = _place(attributes, "lat", "lon")
            elif has_attributes:
                self._position = self._place_of_waypoint(attributes)
        elif tag == "rpt":
            self._bends.append(Fix(_place(attributes, "lat", "lon")))
            self.count("rtept")
        elif (parent, tag) in _TRACKS:
            self._track, self._track_name = None, ""
        elif tag in ("trkseg", "track") and self._track:
            self._track.begin_segment()
        elif tag == "gpx":
            self._is_own = attributes.get("creator") == "scopenav"

    def _place_of_waypoint(self, attributes: dict[str, str]) -> Position | None:
        """One bad waypoint does not spoil the track."""
        try:
            return _place(attributes, "lat", "lon")
        except Refusal:
            self._skipped.damaged += 1
            return None

    def end(self, tag: str, parent: str, text: list[str]) -> None:
        if self._point and tag in _FIELDS:
            if parent == self._point or tag not in ("name", "type", "desc"):
                self._fields[tag] = "".join(text).strip()
        elif tag in ("name", "id") and parent in ("trk", "rte", "course", "activity"):
            self._track_name = one_line("".join(text))
            if self._track:
                self._track.name = self._track_name
        elif tag == self._point:
            self._point = ""
            # TCX leaves the position out while the receiver has none.
            if self._fields.get("latitudedegrees") or self._fields.get("longitudedegrees"):
                self._position = _place(self._fields, "LatitudeDegrees", "LongitudeDegrees")
            if tag in ("wpt", "coursepoint"):
                self._end_waypoint(tag == "coursepoint")
            else:
                self._end_point(tag == "rtept")

    def _end_waypoint(self, is_course_point: bool) -> None:
        fields = self._fields
        # Our own files give each instruction as a waypoint, with a type and no symbol.
        if self._position in (None, (0, 0)) or (self._is_own and "sym" not in fields):
            return
        name = fields.get("name") or fields.get("desc") or fields.get("cmt", "")
        notes = fields.get("notes", "")
        # TCX cuts a name short, so planners put all of it in the notes.
        if not name or (len(name) >= _TCX_NAME_LENGTH - 1 and notes.startswith(name)):
            name = notes
        kind = fields.get("pointtype") or fields.get("sym") or fields.get("type", "")
        assert self._position
        self.count("waypoints")
        self._marks.append(mark_at(self._position, name, kind, is_course_point))

    def _end_point(self, is_of_route: bool) -> None:
        fields = self._fields
        if self._track is None:
            self._track = Track(self._track_name)
            (self._routes if is_of_route else self._tracks).append(self._track)
        if fields.get("fix") == "none" or self._position in (None, (0, 0)):
            self._skipped.without_fix += 1
        elif self._position:
            self.count("rtept" if is_of_route else "trkpt")
            height = fields.get("ele") or fields.get("altitudemeters")
            speed = number_in(fields["speed"]) if "speed" in fields else None
            time_s = _time_s(fields["time"]) if "time" in fields else None
            of_day = None if time_s is None else clock(int(time_s % 86_400 * 1000 + 0.001))
            fix = Fix(self._position, _heading(fields, speed), of_day)
            self._track.add(fix, number_in(height) if height else None, speed, time_s)
            name = fields.get("name", "")
            if is_of_route and name and not _SERIAL_NAME.fullmatch(name):
                self._route_marks.append(mark_at(self._position, name, fields.get("sym", ""), True))
        for bend in self._bends:
            self._track.add(bend)

    def contents(self) -> TrackFile:
        if tracks := [track for track in self._tracks if track.fixes]:
            return TrackFile(tracks, self._marks)
        # A route's points are waypoints too, unless the planner gave them all one name.
        names = Counter(mark.name for mark in self._route_marks)
        is_named = len(names) > 1 or len(self._route_marks) == 1
        known = {mark[:2] for mark in self._marks}
        named = [mark for mark in self._route_marks if is_named and mark[:2] not in known]
        return TrackFile([route for route in self._routes if route.fixes], self._marks + named)


def _place(texts: dict[str, str], lat: str, lon: str) -> Position:
    north, east = _angle(texts, lat), _angle(texts, lon)
    for key, angle, limit in (lat, north, 90), (lon, east, 180):
        if not abs(angle) <= limit:
            is_swapped = abs(north) <= 180 and abs(east) <= 90
            hint = "; latitude and longitude look swapped" * is_swapped
            text = quoted(texts[key.lower()])
            raise Refusal(f"{key}={text} is not from -{limit} to {limit}{hint}")
    return north, east


def _angle(texts: dict[str, str], key: str) -> float:
    text = texts.get(key.lower())
    if text is None:
        raise Refusal(f"a point has no {key}")
    angle = number_in(text)
    return float("nan") if angle is None else angle


def _heading(fields: dict[str, str], speed: float | None) -> float | None:
    """Apps write a course of 0 when they have none, so it counts only with a speed."""
    if (speed or 0) < LEAST_SPEED:
        return None
    heading = number_in(fields.get("course") or fields.get("bearing", ""))
    return heading if heading is not None and 0 <= heading <= 360 else None


def _time_s(text: str) -> float | None:
    try:
        moment = datetime.fromisoformat(text)
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    except (ValueError, OverflowError):
        return None
