"""Times the slowest kinds of search on a country, and long lists against short ones.

python -m benchmarks.search_speed IMAGE
"""

import argparse
import time
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import scopenav
from scopenav.base.folding import words
from scopenav.inputs.positions import Position

from .bench import Bench, Figure, Figures

COUNTRIES = "belgium", "portugal"


def hard_texts(opened: scopenav.Map) -> Iterator[str]:
    """The commonest words, alone and in company that few names keep."""
    sample = opened.find(kind="street", limit=20_000)
    uses = Counter(word for place in sample for word in words(place.name))
    common = [word for word, _ in uses.most_common(4)]
    for word in common:
        yield from (word, word[0], f"{word} 12", f"12 {word[0]}", f"{word} qqqq", word + word)
        yield from (f"{word} {word} {word}", f"{word} {word}, {word[0]}", " ".join(word[0] * 6))
        yield " ".join([word, *word[0] * 9])
    yield from map(" ".join, product(common, repeat=2))
    city = Counter(place.town for place in sample if place.town).most_common(1)[0][0]
    yield from (f"{city} {rest}" for rest in ("a", "qqqq", common[0], f"{common[0]} 12", city))
    yield from "aes1"


def _seconds(opened: scopenav.Map, text: str, near: Position | None, limit: int | None) -> float:
    """A miss is followed by its suggestions, as in `scopenav find`."""
    start = time.process_time()
    if not opened.find(text, near=near, limit=limit):
        opened.suggest(text, near=near)
    return time.process_time() - start


def figures(image: Path) -> Figures:
    opened, name = scopenav.open(image), image.name.partition(".")[0]
    near = opened.find(kind="town", limit=1)[0].position
    tries = product(hard_texts(opened), (None, near))
    seconds, text = max((_seconds(opened, text, each, 10), text) for text, each in tries)
    yield Figure(f"{name}, the slowest ten results ({text}), s of CPU", seconds, 1)
    count = len(opened.find("r", near=near, limit=None))
    whole, tenth = (_seconds(opened, "r", near, limit) for limit in (None, count // 10))
    yield Figure(
        f"{name}, all {count:,} results of r, times the time of a tenth", whole / tenth, 15
    )


def goals(bench: Bench) -> Figures:
    for country in COUNTRIES:
        yield from figures(bench.image(f"{country}.osm.pbf"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("image", type=Path)
    for figure in figures(parser.parse_args().image):
        print(f"{figure.what}: {figure.value:.2f}, at most {figure.most}")


if __name__ == "__main__":
    main()
