"""Checks that the search index and the overview agree with the roads and names."""

from collections import defaultdict

import numpy as np

from .._core import lib
from ..base.arrays import offsets, ranges
from ..base.folding import fold_letter, split_words
from ..builder.grid import FULL_TURN
from ..builder.writer.atlas.word_list import kind_word
from ..image.contents import Contents
from .atlas_contents import STREET, Index, read_classes, read_index, read_overview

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
        if not np.isin(drawn, x.astype(np.int64) * 2**32 + y).all():
            return "draws a road that the map lacks"
    return None


def _index_fault(contents: Contents, section: bytes) -> str | None:
    index = read_index(section, contents.parameters)
    names = (name for entry in index.entries for name in (entry.name, entry.town))
    if max(*index.kinds, *names) > contents.parameters.name_count or 0 in index.kinds:
        return "has a name that the image lacks"
    if max(entry.kind for entry in index.entries) > len(index.kinds):
        return "has a kind that it does not name"
    if index.postings != _postings_by_names(contents, index):
        return "lists words that differ from its names'"
    return None if _streets_are_the_roads(contents, index) else "and its streets differ"


def _postings_by_names(contents: Contents, index: Index) -> dict[str, list[int]]:
    """Folds by the image's own table, since the letters that Python knows change with time."""
    table = index.foldings | {code: fold_letter(chr(code)) for code in range(128)}
    spelled = {
        name: set(split_words(str(contents.opened.name(name)).translate(table)))
        for name in {entry.name for entry in index.entries}
    }
    postings = defaultdict(list)
    for number, entry in enumerate(index.entries):
        for word in (*spelled[entry.name], kind_word(entry.kind)):
            postings[word].append(number)
    return postings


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
    return bool(homes.all()) and len(np.unique(listed[inside])) == len(keys)
