"""Small maps drawn in text, written as OpenStreetMap XML.

    town = Drawing(
        '''
        a--b--c
           |1
           d
        ''',
        {"abc": "highway=primary, name=High Street", "bd": "oneway=yes"},
        nodes={"d": "barrier=gate"},
        restrictions=[("ab", "b", "bd", "restriction=no_right_turn")],
    )
    town.write(tmp_path / "town.osm")
    town.at("1")

A letter is a node, a digit marks a position that is not in the file, and all else is decoration.
North is up. A way is named by its nodes in order, and is residential unless its tags say otherwise.
Tags are a dict, or `key=value` separated by a comma and a space. `highway=-` leaves that tag out.
"""

import math
import textwrap
from xml.sax.saxutils import quoteattr

METRES_PER_DEGREE = 111_195.08


def parse_tags(tags):
    if isinstance(tags, dict):
        return tags
    return dict(tag.split("=", 1) for tag in tags.split(", ") if tag)


class Drawing:
    """`origin` is the top left corner. A column is `column_m` wide and a row twice as high.

    A restriction is (from, via, to, tags). Each member is a node or way, or several with spaces
    between. An area is a multipolygon's (ways, tags). A way may name a node that is not drawn,
    which is then missing from the file.
    """

    def __init__(
        self, picture, ways, nodes=None, restrictions=(), origin=(48, 11), column_m=50, areas=()
    ):
        self.areas = areas
        self.ways = {name: parse_tags(tags) for name, tags in ways.items()}
        self.nodes = {name: parse_tags(tags) for name, tags in (nodes or {}).items()}
        self.restrictions = restrictions
        self.positions = {}
        step = column_m / METRES_PER_DEGREE
        for row, line in enumerate(textwrap.dedent(picture).strip("\n").splitlines()):
            for column, mark in enumerate(line):
                if mark.isalnum():
                    assert mark not in self.positions, f"{mark} is drawn twice"
                    lon = origin[1] + column * step / math.cos(math.radians(origin[0]))
                    lat, lon = origin[0] - 2 * row * step, (lon + 180) % 360 - 180
                    self.positions[mark] = (round(lat, 6), round(lon, 6))

    def at(self, mark):
        """Returns the latitude and longitude of a letter or digit."""
        return self.positions[mark]

    def spell(self, positions, within_m=3):
        """Returns the marks that a sequence of (lat, lon) passes, such as "abd"."""
        marks = ""
        for position in positions:
            nearest = min(self.positions, key=lambda mark: metres(position, self.at(mark)))
            if metres(position, self.at(nearest)) <= within_m and not marks.endswith(nearest):
                marks += nearest
        return marks

    def node_id(self, letter):
        return ord(letter)

    def way_id(self, name):
        """Like a node's, it follows from the name, so that two drawings can overlap."""
        return int.from_bytes(name.encode()) % 1_000_000_007

    def elements(self):
        """Returns one line of XML for each node, way and relation."""
        lines = [
            f'<node id="{self.node_id(mark)}" version="1" lat="{lat:.6f}" lon="{lon:.6f}">'
            f"{_tag_xml(self.nodes.get(mark, {}))}</node>"
            for mark, (lat, lon) in sorted(self.positions.items())
            if mark.isalpha()
        ]
        for name, tags in self.ways.items():
            default = {} if "route" in tags else {"highway": "residential"}
            tags = {key: text for key, text in (default | tags).items() if text != "-"}
            nodes = "".join(f'<nd ref="{self.node_id(letter)}"/>' for letter in name)
            lines.append(f'<way id="{self.way_id(name)}" version="1">{nodes}{_tag_xml(tags)}</way>')
        for number, (*members, tags) in enumerate(self.restrictions, 1):
            listed = "".join(
                self._member_xml(name, role)
                for role, names in zip(("from", "via", "to"), members, strict=True)
                for name in names.split()
            )
            tag_xml = _tag_xml({"type": "restriction"} | parse_tags(tags))
            lines.append(f'<relation id="{number}" version="1">{listed}{tag_xml}</relation>')
        for number, (ways, tags) in enumerate(self.areas, 1001):
            listed = "".join(self._member_xml(name, "outer") for name in ways.split())
            tag_xml = _tag_xml({"type": "multipolygon"} | parse_tags(tags))
            lines.append(f'<relation id="{number}" version="1">{listed}{tag_xml}</relation>')
        return lines

    def write(self, path):
        return write_osm(path, self.elements())

    def _member_xml(self, name, role):
        kind, ref = ("node", self.node_id(name)) if len(name) == 1 else ("way", self.way_id(name))
        return f'<member type="{kind}" ref="{ref}" role="{role}"/>'


def write_osm(path, elements):
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *elements, "</osm>"]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def metres(one, other):
    """Returns the great-circle distance between two (lat, lon)."""
    lat, lon, other_lat, other_lon = map(math.radians, (*one, *other))
    across = math.cos(lat) * math.cos(other_lat) * math.sin((other_lon - lon) / 2) ** 2
    angle = 2 * math.asin(math.sqrt(math.sin((other_lat - lat) / 2) ** 2 + across))
    return math.degrees(angle) * METRES_PER_DEGREE


def _tag_xml(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(text)}/>" for key, text in tags.items())
