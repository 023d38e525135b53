"""A drawn map with houses of every sort, boundaries, and a lane behind the houses."""

from support.drawn import Drawing, write_osm

PICTURE = """
K-------------------------------L-----------------------M
|   n-----------------------o   |                       |
|   |  A  B  C  D  E  F  G      |       U   W           |
|   |  1  2  3  4     5         |                       |
|   a-----------------------b---|---c-------------d     |
|   |                       |   |   |             |     |
|   |   H---------------I   |   |   |  pq         |     |
|   e-----------6-----------f   | V |7 rs    X  8 |     |
|   |       J   Q               |   |             |     |
|   | T                         |   g             h     |
N---|---------------------------O-----------------------P
    |    R    S
    i----9---------j    Y    Z
"""

WAYS = {
    "ab": "name=Orchard Road",
    "bcd": "name=Long Road, ref=7, alt_name=Долгая дорога к морю",
    "ano": "name=Back Lane",
    "aei": "name=West Street",
    "efb": "name=Mill Lane",
    "cg": "name=Orchard Road",
    "dh": "name=219th Street",
    "ij": "name=Lipová",
    "HI": "highway=-, addr:interpolation=odd, addr:street=Mill Lane",
    "pqsrp": "highway=-, building=yes, addr:street=Orchard Road, addr:housenumber=2",
    "KL": "highway=-",
    "LO": "highway=-",
    "ONK": "highway=-",
    "LMPO": "highway=-",
}


def _house(street, number, **more):
    tags = {"street": street, "housenumber": number, **more}
    return {f"addr:{key}": value for key, value in tags.items() if value}


NODES = {
    "A": _house("Orchard Road", "2", city="Postville"),
    "B": _house("orchard road", "4a"),
    "C": _house("Orchard Road", "12-16"),
    "D": _house("Orchard Road", "20;22"),
    "F": _house("Orchard Road", "30"),
    "G": _house("Orchard Road", "32 bis"),
    "H": _house("", "1"),
    "I": _house("", "9"),
    "J": _house("", "40"),
    "Q": _house("Lost Close", "3"),
    "U": _house("Long Road", "7"),
    "W": _house("Long Road", "5 к2"),
    "X": _house("219th Street", "218-05"),
    "R": _house("Lipová", "1234/56", city="Dolany"),
    "S": _house("Lipová", "987/58a", city="Dolany"),
    "Z": _house("", "17", place="Farfield"),
    "T": "place=town, name=Ashford",
    "V": "place=village, name=Birchley",
    "Y": "place=hamlet, name=Farfield",
}

PARISH = Drawing(PICTURE, WAYS, NODES, column_m=15)


def _relation(number, members, **tags):
    listed = "".join(PARISH._member_xml(name, role) for name, role in members)
    tag_xml = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
    return f'<relation id="{number}" version="1">{listed}{tag_xml}</relation>'


def _boundary(number, ways, name):
    tags = {"type": "boundary", "boundary": "administrative", "admin_level": 8, "name": name}
    return _relation(number, [(way, "outer") for way in ways.split()], **tags)


def write_parish(path):
    relations = [
        _boundary(1, "KL LO ONK", "Ashford"),
        _boundary(2, "LO LMPO", "Borough of Birchley"),
        _boundary(3, "KL LO", "Cut Off"),
        _relation(4, [("efb", "street"), ("J", "house")], type="associatedStreet"),
    ]
    return write_osm(path, PARISH.elements() + relations)
