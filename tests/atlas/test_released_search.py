"""The core of version 0.2 on new images, and today's on an image of that version."""

import subprocess
from collections import defaultdict
from pathlib import Path

import pytest

import scopenav
from support.released import RELEASE_0_2, ROOT, unpack_release

OLD_TOWN, OLD_REGION = (ROOT / f"tests/format_1_additions/{x}.snav" for x in ("town", "region"))


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = unpack_release(tmp_path_factory.mktemp("release"), "csrc", commit=RELEASE_0_2)
    for name, csrc in ("released", folder / "csrc"), ("today", ROOT / "csrc"):
        sources = Path(__file__).with_name("list_results.c"), csrc / "scopenav.c"
        subprocess.run(["cc", f"-I{csrc}", *sources, "-o", folder / name], check=True)
    return folder / "released", folder / "today"


def results(program, image, near, texts):
    """By text. The release lists a place of two kinds twice, which counts once here."""
    command = [program, image, *(str(round(1e6 * axis)) for axis in near), *texts]
    found = defaultdict(list)
    for line in subprocess.check_output(command, encoding="utf-8").splitlines():
        text, *row = line.split("\t")
        last = found[text][-1] if found[text] else [None] * 5
        if row[1] in ("street", "town") or (last[0], last[3:]) != (row[0], row[3:]):
            found[text].append(row)
    return found


def check(programs, image, near, texts):
    released, today = (results(program, image, near, texts) for program in programs)
    assert released.keys() == set(texts)
    for text in texts:
        assert today[text][: len(released[text])] == released[text], text
    return today


def test_what_the_released_core_finds_on_a_new_image_still_comes_first(programs, real_image):
    texts = ["s", "land", "städtle", "im ", "vaduz", "st. ", "hotel", "1", "mühle"]
    image, near = real_image("liechtenstein"), (47.14, 9.52)
    today = check(programs, image, near, texts)
    # The desktop sorts long lists by itself, and must agree with a board.
    opened = scopenav.open(image)
    for text in texts:
        rows = [
            [x.name, x.kind, x.town, str(round(1e6 * x.lat)), str(round(1e6 * x.lon))]
            for x in opened.find(text, near=near, limit=None)
        ]
        assert rows == today[text], text
    assert len(today["s"]) > 200


def test_a_released_image_is_searched_as_before_and_loosely(programs):
    check(programs, OLD_REGION, (45.02, -29.95), ["h", "high st", "ferry", "road"])
    town = scopenav.open(OLD_TOWN)
    for text, name in {
        "Rua João": "Rua de São João",
        "joao sao": "Rua de São João",
        "Rua de São João, Ostheim": "Rua de São João",
        "12 Ulica Łąkowa, Ost": "Ulica Łąkowa",
        "ulicalakowa": "Ulica Łąkowa",
    }.items():
        assert [place.name for place in town.find(text)] == [name], text
    assert town.find("Rua de São João, Westheim") == []
    assert town.suggest("Ulica Lakova") == ["Ulica Łąkowa"]
