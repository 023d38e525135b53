"""Checks that the search index and the overview agree with the roads and names."""

import functools
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from .._core import lib
from ..base.arrays import among, distinct, offsets, ranges
from ..base.folding import fold_letter, loosen, split_words
from ..builder.grid import FULL_TURN
from ..builder.writer.atlas.extras_section import OF_LOOSE_FORM, OF_OTHER_NAME, OF_TOWN
from ..builder.writer.atlas.word_list import kind_word
from ..image.contents import Contents
from .atlas_contents import STREET, Index, read_classes, read_index, read_overview
from .atlas_extras import Extras, read_extras

_KIND_BYTES, _CLASS_AT = 12, 1


def atlas_fault(contents: Contents) -> str | None:
    for tag, what, fault_in in (
        ("FIND", "search index", _index_fault),
        ("OVER", "overview", _overview_fault),
    ):
        try:
            section = contents.container.section(tag)
            fault = fault_in(contents, section) if section else None
        except (EOFError, ValueError):
            fault = "does not decode"
        if fault:
            return f"its {what} {fault}"
    return None


def _overview_fault(contents: Contents, section: bytes) -> str | None:
    levels = read_overview(section, contents.parameters)
    classes = read_classes(section)
    if kinds := contents.container.section("KIND"):
        stated = np.frombuffer(kinds, np.uint8)[_CLASS_AT::_KIND_BYTES]
        # Every style has a pace, and the padding has none.
        count = -(-len(kinds.rstrip(b"\0")) // _KIND_BYTES)
        if not np.array_equal(classes, stated[:count] & 15):
            return "and its styles differ in their classes"
    scales = [level.pixel_dm for level in levels]
    if (
        scales != sorted(set(scales), reverse=True)
        or min(scales, default=2**32) < lib.SNAV_DETAIL_DM
    ):
        return "has its scales out of order"
    for level in levels:
        if max(stroke.name for stroke in level.strokes) > contents.parameters.name_count:
            return "has a name that the image lacks"
        # A stroke's points are points of roads, rounded towards the inside of the globe.
        shift, stroke_points = level.shift, np.vstack([each.points for each in level.strokes])
        x, y = (
            np.clip((contents.roads[axis] + (1 << shift >> 1)) >> shift, -most, most)
            for axis, most in (("lon", FULL_TURN // 2 >> shift), ("lat", FULL_TURN // 4 >> shift))
        )
        drawn = (stroke_points >> shift) @ (2**32, 1)
        if not among(drawn, x.astype(np.int64) * 2**32 + y).all():
            return "draws a road that the map lacks"
    return None


def _index_fault(contents: Contents, section: bytes) -> str | None:
    index = read_index(section, contents.parameters)
    names = (name for entry in index.entries for name in (entry.name, entry.town))
    if max(*index.kinds, *names) > contents.parameters.name_count or 0 in index.kinds:
        return "has a name that the image lacks"
    if max(entry.kind for entry in index.entries) > len(index.kinds):
        return "has a kind that it does not name"
    # By the image's own table, since the letters that Python knows change with time.
    table = index.foldings | {code: fold_letter(chr(code)) for code in range(128)}

    @functools.cache
    def words_of(name: int) -> set[str]:
        return set(split_words(str(contents.opened.name(name)).translate(table)))

    more, addresses = (contents.container.section(tag) for tag in ("WORD", "ADDR"))
    extras = read_extras(more, addresses, index.entries) if more else None
    if extras and extras.closed_kind not in (0, len(index.kinds)):
        return "takes a kind of place for streets"
    if index.postings != _postings_by_names(index, words_of, extras.closed_kind if extras else 0):
        return "lists words that differ from its names'"
    if extras and not _extras_list_all_words(index, extras, words_of):
        return "lacks a word of another name, or of a town"
    return None if _streets_are_the_roads(contents, index) else "and its streets differ"


def _postings_by_names(
    index: Index, words_of: Callable[[int], set[str]], closed_kind: int
) -> dict[str, list[int]]:
    postings = defaultdict(list)
    for number, entry in enumerate(index.entries):
        kinds = {entry.kind, STREET} if entry.kind == closed_kind else {entry.kind}
        for word in (*words_of(entry.name), *map(kind_word, kinds)):
            postings[word].append(number)
    return postings


def _extras_list_all_words(
    index: Index, extras: Extras, words_of: Callable[[int], set[str]]
) -> bool:
    """They list more, such as a word without its apostrophe, which an image does not keep."""
    due, loosened = defaultdict(list), functools.cache(loosen)
    for number, (entry, details) in enumerate(zip(index.entries, extras.details, strict=True)):
        own = words_of(entry.name)
        names = own.union(*map(split_words, details.other_names))
        towns = words_of(entry.town).union(split_words(details.towns))
        for words, role in (
            (names - own, OF_OTHER_NAME),
            (set(map(loosened, names)) - names, OF_LOOSE_FORM),
            (set(map(loosened, towns)), OF_TOWN),
        ):
            for word in words:
                due[word + role].append(number)
    return all(set(extras.postings.get(word, ())).issuperset(due[word]) for word in due)


def _streets_are_the_roads(contents: Contents, index: Index) -> bool:
    """Each named road lies in a street that lists its page, and each listed page has one."""
    points = contents.roads
    starts = np.flatnonzero(points["is_first"])
    named = points["name"][starts] > 0
    low, high = (
        np.stack([extreme.reduceat(points[axis], starts)[named] for axis in ("lon", "lat")], axis=1)
        for extreme in (np.minimum, np.maximum)
    )
    roads = points[starts[named]]
    page = contents.vertices["handle"][roads["tail"]] >> contents.parameters.slot_bits
    wanted = roads["name"].astype(np.int64) << 32 | page

    streets = [entry for entry in index.entries if entry.kind == STREET]
    keys = np.array([s.name << 32 | page for s in streets for page in s.pages], np.int64)
    boxes = np.array([s.box for s in streets for _ in s.pages], np.int64).reshape(-1, 4)
    order = np.argsort(keys)
    first, last = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
    listed = order[ranges(first, last - first)]
    road = np.arange(len(wanted)).repeat(last - first)
    inside = ((boxes[listed, :2] <= low[road]) & (high[road] <= boxes[listed, 2:])).all(axis=1)
    homes = np.diff(offsets(inside)[offsets(last - first)])
    return bool(homes.all()) and len(distinct(listed[inside])) == len(keys)
