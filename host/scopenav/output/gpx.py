"""Routes as GPX 1.1: a track for each, and a waypoint for each instruction."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..routing.courses.course import Waypoint
from ..routing.route import Route
from .directions import summarise_route

# XML 1.0 has no way to write these, not even escaped.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def to_gpx(
    routes: Sequence[Route], credit: str, title: str = "", waypoints: Sequence[Waypoint] = ()
) -> bytes:
    gpx = Element("gpx", version="1.1", creator="scopenav")
    gpx.set("xmlns", "http://www.topografix.com/GPX/1/1")
    if credit:
        _add_text(SubElement(gpx, "metadata"), "desc", f"Map data: {credit}")
    for route in routes:
        for instruction in route.instructions:
            waypoint = _add_point(gpx, "wpt", instruction.lat, instruction.lon)
            _add_text(waypoint, "name", instruction.text)
            _add_text(waypoint, "type", instruction.type)
    for own in {(each.name, each.lat, each.lon): each for each in waypoints}.values():
        waypoint = _add_point(gpx, "wpt", own.lat, own.lon)
        _add_text(waypoint, "name", own.name)
        _add_text(waypoint, "sym", own.kind or "Waypoint")
    for route in routes:
        track = SubElement(gpx, "trk")
        _add_text(track, "name", title or summarise_route(route))
        segment = SubElement(track, "trkseg")
        points = [_add_point(segment, "trkpt", lat, lon) for lat, lon in route.points]
        for point, height in zip(points, route.heights or (), strict=False):
            _add_text(point, "ele", f"{height:.1f}")
    indent(gpx)
    return bytes(tostring(gpx, encoding="utf-8", xml_declaration=True)) + b"\n"


def _add_point(parent: Element, tag: str, lat: float, lon: float) -> Element:
    # The schema admits longitude -180, but not 180.
    return SubElement(parent, tag, lat=f"{lat:.6f}", lon=f"{-lon if lon == 180 else lon:.6f}")


def _add_text(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_XML.sub("\ufffd", text)
