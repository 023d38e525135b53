"""Generated coasts and lakes, drawn in metres east and north and written as OpenStreetMap XML."""

import math
from itertools import count, pairwise

import numpy as np

import scopenav
from support.drawn import METRES_PER_DEGREE, _tag_xml, parse_tags, write_osm
from support.plain_land import edges_of, is_inside

COAST = "natural=coastline"
WATER = "natural=water"


def ring(x, y, radius, points=200, rough=0.08):
    """Anticlockwise, as the coast of an island runs. It ends with its first point."""
    angle = np.arange(points) * 2 * math.pi / points
    reach = radius * (1 + rough * (np.sin(5 * angle) + np.sin(17 * angle + 1) / 2))
    around = list(zip(x + reach * np.cos(angle), y + reach * np.sin(angle), strict=True))
    return [*around, around[0]]


def square(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]


def shore(west, east, y=0):
    """Runs east, so that as a coast it has the sea to its south."""
    xs = np.arange(west, east + 1, 25.0)
    return list(zip(xs, y + 60 * np.sin(xs / 170) + 25 * np.sin(xs / 47), strict=True))


class Chart:
    """`box` is west, south, east and north, for the file's header."""

    def __init__(self, origin=(48, 11), box=None):
        self.origin, self.box = origin, box
        self._nodes, self._elements, self._ids = {}, [], count(1)
        self.is_missing = lambda point: False
        """Says which nodes the file lacks."""

    def position(self, point):
        east = point[0] / METRES_PER_DEGREE / math.cos(math.radians(self.origin[0]))
        lat, lon = self.origin[0] + point[1] / METRES_PER_DEGREE, self.origin[1] + east
        return round(lat, 7), round(lon - 360 * (lon > 180), 7)

    def points(self, positions):
        north, east = (np.array(positions) - self.origin).T
        east = ((east + 180) % 360 - 180) * math.cos(math.radians(self.origin[0]))
        return np.stack((east, north), 1) * METRES_PER_DEGREE

    def node(self, point, tags="", lon=None):
        lat, own = self.position(point)
        key = lat, own if lon is None else lon
        return self._nodes.setdefault(key, (len(self._nodes) + 1, point, tags))[0]

    def way(self, points, tags="", lons=None):
        """`lons` replaces the longitudes of some points, by their index."""
        lons = lons or {}
        refs = (self.node(point, lon=lons.get(at)) for at, point in enumerate(points))
        key, nodes = next(self._ids), "".join(f'<nd ref="{ref}"/>' for ref in refs)
        self._elements.append(f'<way id="{key}" version="1">{nodes}{_tags(tags)}</way>')
        return key

    def ways(self, points, parts, tags=""):
        cuts = np.linspace(0, len(points) - 1, parts + 1).astype(int)
        return [self.way(points[start : end + 1], tags) for start, end in pairwise(cuts)]

    def area(self, outer, inner=(), tags=WATER):
        members = "".join(
            f'<member type="way" ref="{key}" role="{role}"/>'
            for role, keys in (("outer", outer), ("inner", inner))
            for key in keys
        )
        tags = _tags({"type": "multipolygon"} | parse_tags(tags))
        self._elements.append(
            f'<relation id="{next(self._ids)}" version="1">{members}{tags}</relation>'
        )

    def town(self, west, south, east, north, block=150):
        xs, ys = np.arange(west, east + 1, block), np.arange(south, north + 1, block)
        for x in xs:
            self.way([(x, y) for y in ys], "highway=residential")
        for y in ys:
            self.way([(x, y) for x in xs], "highway=residential")
        return self

    def write(self, path):
        head = []
        if self.box:
            (south, west), (north, east) = map(self.position, (self.box[:2], self.box[2:]))
            head = [f'<bounds minlat="{south}" minlon="{west}" maxlat="{north}" maxlon="{east}"/>']
        nodes = [
            f'<node id="{key}" version="1" lat="{lat:.7f}" lon="{lon:.7f}">{_tags(tags)}</node>'
            for (lat, lon), (key, point, tags) in self._nodes.items()
            if not self.is_missing(point)
        ]
        in_order = sorted(self._elements, key=lambda element: element.startswith("<relation"))
        return write_osm(path, [*head, *nodes, *in_order])

    def build(self, folder, **options):
        self.image = folder / "chart.snav"
        self.report = scopenav.build(
            self.write(folder / "chart.osm"), self.image, jobs=1, **options
        )
        self.map = scopenav.open(self.image, ram="16K")
        return self

    def land(self, kind, scale=0):
        everything = self.map.land_in((-90, -180, 90, 180), scale)
        return [each for each in everything if each.kind == kind]

    def lie_in(self, kind, *points, scale=0):
        """Says for each point whether the image has it in an area of that kind."""
        edges = edges_of(self.points(each.points) for each in self.land(kind, scale))
        return is_inside(np.array(points, float), edges).tolist()

    def is_wet(self, *points):
        return all(self.lie_in("water", *points))

    def is_dry(self, *points):
        return not any(self.lie_in("water", *points))

    def repairs(self, word):
        return sum(number for what, number in self.report.repaired.items() if word in what)


def _tags(tags):
    return _tag_xml(parse_tags(tags))


def archipelago(origin=(48, 11)):
    """A town by the sea, with every kind of land. An island has a lake, and that an island."""
    chart = Chart(origin).town(-900, 200, 900, 950)
    chart.ways(shore(-4000, 4000), 5, COAST)
    chart.ways(ring(300, -900, 500, 1200), 3, COAST)
    chart.way(ring(-700, -500, 120), COAST)
    chart.area(
        chart.ways(ring(300, -900, 260), 2),
        [chart.way(ring(330, -880, 90))],
        "natural=water, name=Isle Mere",
    )
    chart.way(ring(-500, 1500, 350), "natural=wood")
    chart.way(ring(600, 1300, 200), "leisure=park")
    chart.way(square(-950, 150, 950, 1000), "landuse=residential")
    chart.way([(1100 + y % 70, y) for y in range(2500, -1, -100)], "waterway=river, name=Wend")
    chart.way([(-1100, 1200), (-1150, 600), (-1100, 0)], "waterway=stream")
    chart.way([(-2000, 1050), (0, 1080), (2000, 1020)], "railway=rail")
    chart.node((-1200, -900), "natural=bay, name=Gull Bay")
    return chart
