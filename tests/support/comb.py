"""Maps for searching: named streets side by side, off one road without a name."""

from support.drawn import Drawing

_FIRST_MARK = 0x4E00  # any letter marks a node, and there are many of these


def comb(streets, places=(), column_m=300):
    """Each street is a name or tags, and each place tags. Street i lies at `foot(i)`."""
    count = max(len(streets), len(places)) + 1
    spine, tips, spots = ("".join(mark(3 * i + row) for i in range(count)) for row in range(3))
    ways = {spine: "highway=primary"}
    for index, street in enumerate(streets):
        ways[spine[index] + tips[index]] = {"name": street} if isinstance(street, str) else street
    nodes = dict(zip(spots, places, strict=False))
    return Drawing("\n".join((spine, tips, spots)), ways, nodes, column_m=column_m)


def mark(number):
    return chr(_FIRST_MARK + number)


def foot(drawing, index):
    return drawing.at(mark(3 * index))
