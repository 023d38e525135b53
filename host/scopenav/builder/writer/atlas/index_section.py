"""The search index: streets and places in blocks of near neighbours, and the words for them."""

from dataclasses import dataclass

import numpy as np

from ....base.arrays import Integers, Mask, offsets, ranges
from ....image.parameters import Parameters
from ....network import Network, Places
from ..name_section import NameTable
from ..rows import Field, Nested, Rows, number, pack, widths_of
from .box_tree import HEAD_WORDS, Boxes, BoxTree, along_curve, directory, enclose, size_of, words
from .owned_roads import OwnedRoads
from .streets import Streets, find_streets
from .towns import towns_of
from .word_list import folding_table, word_runs

_STREET = 1
_BLOCK = 16
_BOX_SHIFT = 9
_PLACE_SHIFT = 4
_HEAD_WORDS = 9 + HEAD_WORDS
# Long streets have blocks of their own, or every block's box would be large. In microdegrees.
_SIZE_CLASSES = (6000, 25000)


@dataclass(frozen=True)
class _Entries:
    """The streets, then the places."""

    name: Integers
    town: Integers
    kind: Integers
    boxes: Boxes


def index_names(network: Network) -> list[str]:
    """Returns the texts that `write_index` needs the image's numbers of."""
    roads, places = network.roads, network.places or Places.none()
    if roads is None or not (len(places.names) or roads.name[roads.edge_road].any()):
        return []
    return ["street", *places.kinds, *places.names]


def write_index(owned: OwnedRoads, names: NameTable, parameters: Parameters) -> bytes:
    """`names` holds those of `index_names`."""
    places = owned.network.places or Places.none()
    kind_names = names.numbers(["street", *places.kinds])
    streets = find_streets(owned)
    entries = _entries(streets, places, names.numbers(places.names))
    if not len(entries.name):
        return b""
    extent = (entries.boxes[:, 2:] - entries.boxes[:, :2]).max(axis=1)
    order = along_curve(entries.boxes, np.searchsorted(_SIZE_CLASSES, extent))
    first = np.append(np.arange(0, len(order), _BLOCK), len(order))
    corner = entries.boxes[:, :2].min(axis=0) >> _PLACE_SHIFT << _PLACE_SHIFT
    tree = BoxTree(enclose(entries.boxes[order], first[:-1]), _BOX_SHIFT, *corner.tolist())
    rows = _entry_rows(entries, streets, order, tree, parameters)

    named = np.unique(entries.name[entries.name > 0]).tolist()
    spelled = {each: names.text(each) for each in named}
    name, kind = entries.name[order], entries.kind[order]
    del streets, entries, extent, order  # or the words would set the peak of the build's memory
    runs = word_runs(spelled, name, kind)
    foldings, letter_bits, folded_bits = folding_table(spelled.values())
    kinds = Rows(len(kind_names), [Field(kind_names, parameters.name_bits)])

    at_kinds = 32 * _HEAD_WORDS
    at_foldings = at_kinds + size_of(kinds)
    at_runs = at_foldings + size_of(foldings)
    run_table, run_bits = directory(runs, at_runs)
    blocks = Rows(len(first) - 1, [Nested(rows, first)])
    tree_head, tree_body = tree.lay_out(blocks, at_runs + size_of(run_table, runs))
    tables = at_runs, runs.count, at_foldings, foldings.count, at_kinds, kinds.count
    head = words(run_bits, letter_bits, folded_bits, *tables)
    return pack(head, tree_head, kinds, foldings, run_table, runs, *tree_body)


def _entries(streets: Streets, places: Places, place_names: Integers) -> _Entries:
    spots = np.stack((places.lon, places.lat), axis=1).astype(np.int64)
    spots = (spots + (1 << _PLACE_SHIFT >> 1)) >> _PLACE_SHIFT << _PLACE_SHIFT
    town = np.where(places.reach_m > 0, -1, towns_of(places.lat, places.lon, places))
    return _Entries(
        name=np.concatenate((streets.name, place_names)),
        town=np.append(place_names, 0)[np.concatenate((streets.town, town))],
        kind=np.concatenate((np.full(len(streets.name), _STREET), places.kind + (_STREET + 1))),
        boxes=np.concatenate((streets.boxes, np.tile(spots, 2))),
    )


def _entry_rows(
    entries: _Entries, streets: Streets, order: Integers, tree: BoxTree, parameters: Parameters
) -> Rows:
    kind, town = entries.kind[order], entries.town[order]
    is_street = kind == _STREET
    town_before = np.roll(town, 1)
    town_before[::_BLOCK] = 0
    new_town = town != town_before

    block = tree.leaves[np.arange(len(order)) // _BLOCK]
    shift = np.where(is_street, _BOX_SHIFT, _PLACE_SHIFT)
    sides = []
    for side, origin in enumerate((tree.west, tree.south) * 2):
        low, high = block[:, side & 1] << _BOX_SHIFT, (block[:, side | 2] + 1) << _BOX_SHIFT
        is_stored = is_street | (side < 2)
        value = (entries.boxes[order, side] - origin - low) >> shift
        sides.append(Field(value * is_stored, widths_of((high - low - 1) >> shift) * is_stored))

    labels = [
        Field(entries.name[order], parameters.name_bits),
        number(kind - _STREET, 1),
        Field(new_town, 1),
        Field(town * new_town, parameters.name_bits * new_town),
    ]
    return Rows(len(order), [*labels, *sides, *_pages(streets, order, is_street, parameters)])


def _pages(
    streets: Streets, order: Integers, is_street: Mask, parameters: Parameters
) -> list[Field | Nested]:
    start, others = np.zeros((2, len(order)), np.int64)
    start[is_street] = streets.first_page[order[is_street]]
    others[is_street] = np.diff(streets.first_page)[order[is_street]] - 1
    pages = np.append(streets.pages, 0)
    width = widths_of(pages[start + others] - pages[start])
    later = pages[ranges(start + 1, others)] - pages[start].repeat(others)
    return [
        Field(pages[start] * is_street, parameters.page_bits * is_street),
        number(others, 1, where=is_street),
        Field(width, 5 * (others > 0)),
        Nested(Rows(len(later), [Field(later, width.repeat(others))]), offsets(others)),
    ]
