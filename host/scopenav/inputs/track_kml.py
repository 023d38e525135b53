"""Tracks in KML: each placemark with a line is a track, and each with only a point a waypoint."""

import re

from .decoding import quoted
from .fixes import Fix, Skipped
from .positions import Position
from .track_contents import Mark, Track, TrackFile, mark_at, number_in, off_the_earth, one_line
from .track_elements import Elements, Refusal

_LONGEST_POINT = 200
# The standard allows no space after a comma, but Google Earth does.
_BETWEEN_POINTS = re.compile(r"(?<![,\s])\s+(?![,\s])")


class KmlElements(Elements):
    def __init__(self, skipped: Skipped) -> None:
        super().__init__()
        self._skipped = skipped
        self._lines: list[Track] = []
        self._outlines: list[Track] = []
        """Of polygons, which is how some editors save a loop."""
        self._marks: list[Mark] = []
        self._has_link = False
        self._geometry = ""
        self._begin_placemark()

    def _begin_placemark(self) -> None:
        self._line, self._outline = Track(), Track()
        self._points: list[Position] = []
        self._name = ""
        self._is_above_ground = False

    def _end_placemark(self) -> None:
        for track, tracks in (self._line, self._lines), (self._outline, self._outlines):
            if track.fixes:
                track.name = self._name
                tracks.append(track)
                for at in range(len(track.heights) * self._is_above_ground):
                    track.heights[at] = float("nan")
        if not (self._line.fixes or self._outline.fixes):
            self._marks += [mark_at(point, self._name) for point in self._points]
        self._begin_placemark()

    def start(self, tag: str, parent: str, attributes: dict[str, str]) -> None:
        if tag == "placemark":
            self.count("placemarks")
            self._end_placemark()
        elif tag in ("linestring", "track", "point", "linearring") and parent != "innerboundaryis":
            self._geometry = tag
            self._line.begin_segment()
        self._has_link |= tag == "networklink"

    def takes_text(self, tag: str, text: list[str]) -> bool:
        if tag != "coordinates":
            return False
        *whole, rest = _BETWEEN_POINTS.split("".join(text).lstrip())
        # What looks like a gap at the end may yet turn out to lie before a comma.
        rest = rest or (f"{whole.pop()} " if whole else "")
        for point in whole:
            self._add(point.split(","))
        text[:] = [re.sub(r"\s+", " ", rest)]
        return len(text[0]) <= _LONGEST_POINT

    def end(self, tag: str, parent: str, text: list[str]) -> None:
        if tag == "coordinates":
            for point in filter(None, _BETWEEN_POINTS.split("".join(text).strip())):
                self._add(point.split(","))
        elif tag == "coord" and (numbers := "".join(text).replace(", ", " ").split()):
            self._add(numbers if len(numbers) > 1 else numbers[0].split(","))
        elif tag == "coord":
            self._skipped.without_fix += 1
        elif tag == "name" and parent == "placemark":
            self._name = one_line("".join(text))
        elif tag == "altitudemode" and parent == self._geometry:
            self._is_above_ground |= "relative" in "".join(text)
        elif tag == "placemark":
            self._end_placemark()
        elif tag == self._geometry:
            self._geometry = ""

    def _add(self, texts: list[str]) -> None:
        if not self._geometry:
            return
        lon, lat, height_m = [*map(number_in, texts[:3]), None, None][:3]
        if lon is None or lat is None or "".join(texts[3:]).strip():
            raise Refusal(f"{quoted(','.join(texts))} is not longitude,latitude,height")
        if cause := off_the_earth(lat, lon):
            raise Refusal(cause)
        self.count("waypoints" if self._geometry == "point" else "points")
        if not (lat or lon):
            self._skipped.without_fix += 1
        elif self._geometry == "point":
            self._points.append((lat, lon))
        else:
            track = self._outline if self._geometry == "linearring" else self._line
            track.add(Fix((lat, lon)), height_m)

    def contents(self) -> TrackFile:
        self._end_placemark()
        if self._has_link and not (self._lines or self._outlines or self._marks):
            raise Refusal("only links to a map elsewhere; export it with its data, not as a link")
        return TrackFile(self._lines or self._outlines, self._marks)
