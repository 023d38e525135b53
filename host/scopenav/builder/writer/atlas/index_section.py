"""The search index: streets and places in blocks of near neighbours, and the words for them."""

import numpy as np

from ....base.arrays import Integers, Mask, offsets, ranges
from ....base.folding import words as words_of
from ....image.parameters import Parameters
from ....network import Places
from ..name_section import NameTable, stored_form
from ..rows import Field, Nested, Rows, number, pack, widths_of
from .box_tree import HEAD_WORDS, BoxTree, along_curve, directory, enclose, size_of, words
from .entries import PLACE_SHIFT, STREET, Entries, make_entries
from .extras_section import Details, Spelling, towns_that_fit, with_latin, write_extras
from .house_section import write_houses
from .owned_roads import OwnedRoads
from .streets import Streets
from .word_list import Listing, folding_table, kind_word, word_runs

_BLOCK = 16
_BOX_SHIFT = 9
_HEAD_WORDS = 9 + HEAD_WORDS
# Long streets have blocks of their own, or every block's box would be large. In microdegrees.
_SIZE_CLASSES = (6000, 25000)


def write_index(owned: OwnedRoads, names: NameTable, parameters: Parameters) -> dict[str, bytes]:
    """Returns the index, its extras and the addresses. `names` holds those of `index_names`."""
    places, gazetteer = owned.network.places or Places.none(), owned.network.gazetteer
    entries = make_entries(owned, names)
    if not len(entries.name):
        return {}
    # A street without roads is stored as a place, of a last kind that is called a street too.
    has_closed = bool(gazetteer.closed_streets.street)
    kind_names = names.numbers(["street", *places.kinds, *["street"] * has_closed])
    closed_kind = len(kind_names) * has_closed
    extent = (entries.boxes[:, 2:] - entries.boxes[:, :2]).max(axis=1)
    order = along_curve(entries.boxes, np.searchsorted(_SIZE_CLASSES, extent))
    first = np.append(np.arange(0, len(order), _BLOCK), len(order))
    corner = entries.boxes[:, :2].min(axis=0) >> PLACE_SHIFT << PLACE_SHIFT
    tree = BoxTree(enclose(entries.boxes[order], first[:-1]), _BOX_SHIFT, *corner.tolist())

    used, town_list = np.unique(entries.towns[order], return_inverse=True)
    town_lists = [entries.town_lists[each] for each in used.tolist()]
    town = names.numbers(each[0] for each in town_lists)[town_list]
    rows = _entry_rows(entries, town, order, tree, parameters)
    shift = np.where(entries.kind == STREET, _BOX_SHIFT, PLACE_SHIFT)[:, None]
    stored_corners = corner + (entries.boxes[:, :2] - corner >> shift << shift)
    houses, addresses = write_houses(gazetteer.houses, entries.of_houses, stored_corners)
    spellings, spelling = _spellings(entries, names)
    towns = [Spelling(stored_form(x[0]).decode(), towns_that_fit(x)) for x in town_lists]
    details = Details(spelling[order], town_list, addresses[order], entries.town_size[order])
    used_kinds, kind = np.unique(entries.kind[order], return_inverse=True)
    del entries, extent, order  # or the words would set the peak of the build's memory
    extras, typed = write_extras(
        spellings, towns, details, first, closed_kind, gazetteer.short_forms
    )

    of_kinds = [{kind_word(x), kind_word(STREET if x == closed_kind else x)} for x in used_kinds]
    of_names = [tuple(set(words_of(each.name))) for each in spellings]
    runs = word_runs([Listing(of_names, details.spelling), Listing(of_kinds, kind)])
    texts = (text for name, others in (*spellings, *towns) for text in (name, *others))
    foldings, letter_bits, folded_bits = folding_table(
        (*texts, *typed, *set(gazetteer.houses.number))
    )
    kinds = Rows(len(kind_names), [Field(kind_names, parameters.name_bits)])

    at_kinds = 32 * _HEAD_WORDS
    at_foldings = at_kinds + size_of(kinds)
    at_runs = at_foldings + size_of(foldings)
    run_table, run_bits = directory(runs, at_runs)
    blocks = Rows(len(first) - 1, [Nested(rows, first)])
    tree_head, tree_body = tree.lay_out(blocks, at_runs + size_of(run_table, runs))
    tables = at_runs, runs.count, at_foldings, foldings.count, at_kinds, kinds.count
    head = words(run_bits, letter_bits, folded_bits, *tables)
    index = pack(head, tree_head, kinds, foldings, run_table, runs, *tree_body)
    return {"FIND": index, "WORD": extras, "ADDR": houses}


def _spellings(entries: Entries, names: NameTable) -> tuple[list[Spelling], Integers]:
    """Returns the distinct sets of names, and each entry's."""
    lists: dict[tuple[str, ...], int] = {(): 0}
    others = np.zeros(len(entries.name), np.int64)
    for entry, own in entries.other_names.items():
        others[entry] = lists.setdefault(own, len(lists))
    keys, spelling = np.unique(entries.name.astype(np.int64) << 32 | others, return_inverse=True)
    listed = list(lists)
    texts = ((names.text(key >> 32), *listed[key & 0xFFFFFFFF]) for key in keys.tolist())
    return [Spelling(each[0], with_latin(each)) for each in texts], spelling


def _entry_rows(
    entries: Entries, town: Integers, order: Integers, tree: BoxTree, parameters: Parameters
) -> Rows:
    kind, streets = entries.kind[order], entries.streets
    is_street = kind == STREET
    town_before = np.roll(town, 1)
    town_before[::_BLOCK] = 0
    new_town = town != town_before

    block = tree.leaves[np.arange(len(order)) // _BLOCK]
    shift = np.where(is_street, _BOX_SHIFT, PLACE_SHIFT)
    sides = []
    for side, origin in enumerate((tree.west, tree.south) * 2):
        low, high = block[:, side & 1] << _BOX_SHIFT, (block[:, side | 2] + 1) << _BOX_SHIFT
        is_stored = is_street | (side < 2)
        value = (entries.boxes[order, side] - origin - low) >> shift
        sides.append(Field(value * is_stored, widths_of((high - low - 1) >> shift) * is_stored))

    labels = [
        Field(entries.name[order], parameters.name_bits),
        number(kind - STREET, 1),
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
