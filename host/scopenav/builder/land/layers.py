"""Closes what a map has of its land, and simplifies it for every scale."""

import numpy as np
import shapely

from ...base.terminal import step
from ...land import LandKind, LandLayer
from ...network import Network, Report
from ..geometry import Box
from .areas import close_areas
from .dry_roads import DryRoads
from .frame import Frame
from .plane import Plane
from .scales import cover_layers, line_layers, water_layers
from .sea import Closed, close_coast
from .shapes import Shapes, array_of, cut_to, groups_of, lines_of, merged, polygons_of
from .source import CANAL, RAILWAY, RIVER, SHORE, STREAM, SourceLand
from .water_names import NamedWater, name_layers, named_area, named_rivers

_COVERS = LandKind.BUILT_UP, LandKind.PARK, LandKind.WOOD
_BAY_M, _SEA_M = 2000, 500_000  # the sides of waters that are mapped as a point
_WEDGES = 6


def make_layers(
    source: SourceLand, network: Network, bbox: Box | None, report: Report
) -> tuple[LandLayer, ...]:
    """Returns the areas, then the lines, then the names."""
    with step("Land", 5) as advance:
        plane = Plane.under(network)
        frame = Frame.of(source.boxes, bbox, DryRoads(network, plane), plane)
        coast = plane.lines(source.coast, are_outlines=True)[0]
        sea = close_coast(coast, frame, report) if len(coast) else Closed([], [])
        advance(1)

        shapes, area, shores = close_areas(source.areas, plane, frame, report)
        shapes = cut_to(shapes, frame.shown)
        kind = np.array([each.kind for each in source.areas], np.int64)[area]
        areas = {each: polygons_of(shapes[kind == each]) for each in (*_COVERS, LandKind.WATER)}
        lakes = areas.pop(LandKind.WATER)
        water = merged(np.concatenate((array_of(sea.polygons), lakes)))
        report.keep("lakes and other waters", len(lakes))
        report.keep("woods, parks and built-up areas", sum(map(len, areas.values())))
        waters = [
            named_area(source.areas[owner].name, polygon)
            for owner, shape in zip(area.tolist(), shapes, strict=True)
            if source.areas[owner].name
            for polygon in polygons_of(shape)
        ]
        waters += _named_points(source, plane)
        advance(1)

        stretches, way = plane.lines([each.way for each in source.lines])
        stretches = cut_to(stretches, frame.shown)
        sources = [source.lines[each] for each in way.tolist()]
        lines = {
            each: lines_of(stretches[[line.line_class == each for line in sources]])
            for each in (STREAM, CANAL, RIVER, RAILWAY)
        }
        report.keep("stretches of rivers, streams and railways", sum(map(len, lines.values())))
        waters += named_rivers(sources, stretches)
        lines[SHORE] = lines_of(cut_to(array_of([*sea.shores, *shores]), frame.shown))
        if len(lines[SHORE]):
            report.repair(
                "shores drawn as a line, since the map does not tell which side is water",
                int(groups_of(lines[SHORE]).max()) + 1,
            )

        west, south, east, north = frame.known.bounds
        extent = max(east - west, north - south)
        layers = list(water_layers(_in_wedges(water, plane), plane, extent))
        advance(1)
        layers += cover_layers(areas, plane, extent)
        advance(1)
        layers += line_layers(lines, water, plane, extent)
        layers += name_layers(waters, water, plane, extent)
        advance(1)
    return tuple(layer for layer in layers if len(layer.kind))


def _named_points(source: SourceLand, plane: Plane) -> list[NamedWater]:
    return [
        NamedWater(
            each.name,
            shapely.Point(plane.points(np.array(each.lon), np.array(each.lat))),
            _SEA_M if each.is_sea else _BAY_M,
        )
        for each in source.names
    ]


def _in_wedges(polygons: Shapes, plane: Plane) -> Shapes:
    """Cuts up an ocean, so that no ring that is in view also reaches the far side of the earth."""
    west, _, east, _ = shapely.bounds(polygons).T
    is_wide = east - west > plane.turn / _WEDGES
    start, south, end, north = plane.earth.bounds
    edges = np.linspace(start, end, _WEDGES + 1)
    wedges = shapely.box(edges[:-1], south, edges[1:], north)
    parts = shapely.intersection(polygons[is_wide, None], wedges)
    return np.concatenate((polygons[~is_wide], polygons_of(parts.ravel())))
