"""Roads in view and search by brute force, from an image's decoded roads and names."""

import re
import unicodedata
from collections import Counter
from functools import cached_property
from itertools import pairwise

import numpy as np

from scopenav.checks.atlas_contents import read_index, read_overview
from scopenav.checks.atlas_extras import read_extras
from scopenav.image.contents import Contents

TURN = 360_000_000
METRES_A_UNIT = 0.111195


def plain_fold(text):
    """Enough for Latin, Greek and Cyrillic."""
    text = unicodedata.normalize("NFKD", text).casefold()
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    text = text.translate(str.maketrans({"ħ": "h", "ł": "l", "ø": "o", "đ": "d", "æ": "ae"}))
    return re.sub(r"(?<=[^ 0-9])(?=[0-9])", " ", re.sub(r"[\W_]+", " ", text))


def eastward(difference):
    return (difference + TURN // 2) % TURN - TURN // 2


def touching(pieces, box):
    """Pieces are rows of lat, lon, lat, lon, and a box is south, west, north, east."""
    south, west, north, east = box
    lat, step = pieces[:, [0, 2]], eastward(pieces[:, 3] - pieces[:, 1])
    low = pieces[:, 1] + np.minimum(step, 0)
    width = east - west + TURN * (east < west)
    across = ((low - west) % TURN <= width) | ((west - low) % TURN <= abs(step))
    return across & (lat.max(axis=1) >= south) & (lat.min(axis=1) <= north)


def metres_to(pieces, near):
    lat, lon = (round(degrees * 1e6) for degrees in near)
    start = np.stack((pieces[:, 0] - lat, eastward(pieces[:, 1] - lon)), axis=1)
    step = np.stack((pieces[:, 2] - pieces[:, 0], eastward(pieces[:, 3] - pieces[:, 1])), axis=1)
    scale = np.ones(start.shape)
    scale[:, 1] = np.cos(np.radians((lat + pieces[:, 0]) / 2e6))
    start, step = start * scale, step * scale
    share = (-(start * step).sum(axis=1) / np.maximum((step * step).sum(axis=1), 1e-9)).clip(0, 1)
    return np.hypot(*(start + share[:, None] * step).T) * METRES_A_UNIT


def pieces_of(lines):
    """Takes lines of (lat, lon) in degrees."""
    rows = [(*a, *b) for line in lines for a, b in pairwise(line)]
    return np.rint(np.array(rows).reshape(-1, 4) * 1e6).astype(np.int64)


class PlainAtlas:
    def __init__(self, image):
        self.contents = contents = Contents(image)
        points = contents.roads
        ends = np.flatnonzero(points["is_first"] == 0)
        axes = [points[axis][at] for at in (ends - 1, ends) for axis in ("lat", "lon")]
        pieces = np.stack(axes, axis=1).astype(np.int64)
        has_length = (pieces[:, :2] != pieces[:, 2:]).any(axis=1)
        self._tails = points["tail"][ends][has_length]
        self.pieces, self.piece_name = pieces[has_length], points["name"][ends][has_length]
        self.names = [contents.opened.name(n) for n in range(contents.parameters.name_count + 1)]
        self.folded = [f" {plain_fold(name).strip()} " for name in self.names]
        self.levels = read_overview(contents.container.section("OVER"), contents.parameters)

    @cached_property
    def index(self):
        return read_index(self.contents.container.section("FIND"), self.contents.parameters)

    def view(self, box, scale):
        """Counts each piece, with its name."""
        pieces, names = self.pieces, self.piece_name
        if level := next((each for each in self.levels if 10 * scale > each.pixel_dm), None):
            lines = [stroke.points[:, ::-1] for stroke in level.strokes]
            pieces = np.vstack([np.hstack((line[:-1], line[1:])) for line in lines])
            names = np.repeat([s.name for s in level.strokes], [len(line) - 1 for line in lines])
        seen = touching(pieces, [round(side * 1e6) for side in box])
        rows = zip(pieces[seen].tolist(), names[seen].tolist(), strict=True)
        return Counter((*piece, self.names[name]) for piece, name in rows)

    def matching(self, text):
        wanted = " " + plain_fold(text).lstrip()
        return {number for number, name in enumerate(self.folded) if wanted in name}

    def nearest_part(self, name, near):
        """Of all the roads of a name, without the index."""
        return metres_to(self.pieces[self.piece_name == name], near).min()

    def find(self, text, near, kind=None):
        """Returns every strict result's distance, name, kind and town, nearest first."""
        matching, kinds = self.matching(text), [self.names[name] for name in self.index.kinds]
        numbers = [
            number
            for number, entry in enumerate(self.index.entries)
            if (entry.name in matching or not text) and kind in (None, kinds[entry.kind - 1])
        ]
        return sorted(row for _, row in self.rows(numbers, near))

    def rows(self, numbers, near):
        """Yields entries with their distance, name, kind and town; a place of two kinds once."""
        places = set()
        for number in numbers:
            entry = self.index.entries[number]
            west, south, east, north = entry.box
            pieces = np.array([(south, west, south, west)])
            if entry.pages:
                own = self._pieces_by_name[entry.name]
                pieces = self.pieces[own[np.isin(self._pages[own], entry.pages)]]
                for end in [0, 1, 0, 1], [2, 3, 2, 3]:
                    pieces = pieces[touching(pieces[:, end], (south, west, north, east))]
            elif (entry.name, entry.box) in places:
                continue
            places.add((entry.name, entry.box))
            names = entry.name, self.index.kinds[entry.kind - 1], entry.town
            yield number, (metres_to(pieces, near).min(), *(self.names[name] for name in names))

    @cached_property
    def _pieces_by_name(self):
        order = np.argsort(self.piece_name, kind="stable")
        return np.split(order, self.piece_name[order].searchsorted(range(1, len(self.names))))

    @cached_property
    def _pages(self):
        contents = self.contents
        return contents.vertices["handle"][self._tails] >> contents.parameters.slot_bits

    def next_letters(self, text):
        wanted = re.compile(f"(?={re.escape(' ' + plain_fold(text).lstrip())}(.).)")
        return "".join(sorted({x for name in self._spellings for x in wanted.findall(name)}))

    @cached_property
    def _spellings(self):
        sections = (self.contents.container.section(tag) for tag in ("WORD", "ADDR"))
        details = read_extras(*sections, self.index.entries).details
        others = {f" {plain_fold(name)} " for each in details for name in each.other_names}
        return others | {self.folded[entry.name] for entry in self.index.entries}
