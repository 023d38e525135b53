"""The loose search in 16 KiB against brute force, and against the maps' own addresses."""

import random
import re
from collections import Counter

import pytest

from benchmarks import addresses
from scopenav.base.folding import loose_words
from scopenav.checks.atlas import atlas_fault
from scopenav.image.file import Image
from scopenav.routing.map import Map
from support.drawn import metres
from support.plain_atlas import PlainAtlas
from support.plain_search import PlainSearch


class Case:
    def __init__(self, path):
        image = Image.load(path)
        self.map, self.atlas = Map(image, 16384), PlainAtlas(image)
        self.plain, self.chance = PlainSearch(self.atlas), random.Random(3)
        self.entries = list(zip(self.atlas.index.entries, self.plain.extras.details, strict=True))

    def typed(self):
        """Returns a name as someone might type it, and a position."""
        chance, names = self.chance, self.atlas.names
        entry, details = chance.choice(self.entries)
        words = re.findall(r"[^\W_]+", chance.choice([names[entry.name], *details.other_names]))
        if not 0 < len(words) < 6:
            return self.typed()
        at = chance.randrange(len(words))
        own = loose_words(words[at])
        short = [
            typed for kind, typed, meant in self.plain.extras.forms if kind == 1 and [meant] == own
        ]
        match chance.randrange(8):
            case 0:
                chance.shuffle(words)
            case 1 if len(words) > 1:
                del words[at]
            case 2 if all(len(word) > 2 for word in words):
                words[at : at + 2] = ["".join(words[at : at + 2])]
            case 3 if len(words[at]) > 6:
                words[at : at + 1] = words[at][:4], words[at][4:]
            case 4:
                words[at] = words[at][:4]
            case 5 | 6 if short:
                words[at] = chance.choice(short)
        town = [names[entry.town]]
        text = " ".join(chance.choice([words] * 4 + [words + town] * 2 + [town + words])).strip()
        near = entry.box[1] / 1e6 + 0.005, entry.box[0] / 1e6
        return self.typed() if re.search(r"\d", text) or len(text) < 4 else (text, near)


@pytest.fixture(scope="module", params=["liechtenstein", "newport-wales", "volgograd"])
def case(request, real_image):
    return Case(real_image(request.param))


def test_verify_accepts_it(case):
    assert atlas_fault(case.atlas.contents) is None


def test_every_result_and_its_order(case):
    grades = Counter()
    for turn in range(60):
        (text, near), best_first = case.typed(), turn % 2
        expected = case.plain.find(text, near, best_first)
        found = case.map.find(text, near=near, best_first=best_first, limit=None)
        labels = Counter((place.name, place.kind, place.town) for place in found)
        assert labels == Counter(row[2:] for row in expected), text
        distances = [place.distance_m for place in found]
        assert distances == pytest.approx([row[1] for row in expected], abs=2, rel=0.001), text
        grades.update(row[0] for row in expected)
    assert len(grades) >= 6


def test_each_stored_house_is_found_by_its_number(case):
    streets = [(entry, details) for entry, details in case.entries if details.houses]
    exact = 0
    for entry, details in case.chance.choices(streets, k=150):
        house = case.chance.choice(details.houses)
        if not re.fullmatch(r"\d+(\s?[-/]\s?\d+)?\s?\w?", house.number):
            continue  # such as "Rear of 26"
        near = house.lat / 1e6, house.lon / 1e6
        text = f"{case.atlas.names[entry.name].partition(' (')[0]} {house.number}"
        first = case.map.find(text, near=near, limit=1, best_first=True)[0]
        assert first.number_match == "house", text
        # A street may have both 7 and Unit 7, or 7a and 7A.
        assert first.number != house.number or metres(first.position, near) < 11, text
        assert loose_words(first.number)[-1][-1] == loose_words(house.number)[-1][-1], text
        exact += first.number == house.number
    assert exact >= 120


@pytest.mark.parametrize("town", ["liechtenstein", "newport-wales"])
def test_the_maps_own_addresses(town, maps, real_image):
    listed = addresses.read_addresses(maps / f"{town}.osm.pbf")
    score = addresses.score_addresses(real_image(town), listed, addresses.TOWNS[town], 200)
    missed, count = addresses.missed_pairs(real_image(town), listed)
    assert score.found >= 0.97 and score.most_bytes <= 96 * 1024
    assert len(missed) <= 0.03 * count and count > 100
