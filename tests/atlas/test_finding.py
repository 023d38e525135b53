"""Search on drawn maps: what is found and in which order, and the commands that use it."""

import random
import string
from pathlib import Path

import pytest

import scopenav
from faults.forgery import with_sections
from scopenav import InputError, RouteError
from scopenav.checks.atlas import atlas_fault
from scopenav.image.container import Container
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.output.gpx import to_gpx
from support.built import drawn_map, run, run_json
from support.drawn import Drawing, metres

PICTURE = """
a---b---c---d---e---f---g---h---i
|   V   |   1           |   W   |
j---k---l   F      mn   o---p---q
    |              rs       |   2
    t   T   S          uv   w
                       xy
"""
WAYS = {
    "abcdefghi": "highway=primary, name=Landstraße, ref=L 1;E 43",
    "ajkl": "name=Kirchweg",
    "opqi": "name=Kirchweg",
    "cl": "name=Rue de l'Église",
    "go": "name=Ashford Road",
    "kt": "",
    "pw": "highway=trunk, ref=A7",
    "mnsrm": "highway=-, amenity=hospital, name=St. Anne",
    "uvyxu": "highway=-",
}
NODES = {
    "V": "place=village, name=Ash",
    "W": "place=village, name=Birch",
    "F": "amenity=fuel, brand=Gulp",
    "T": "amenity=toilets",
    "S": "shop=bicycle, name=Spokes",
}
AREAS = [("uvyxu", "shop=supermarket, name=Big Mart")]
VALLEY = Drawing(PICTURE, WAYS, NODES, column_m=80, areas=AREAS)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("valley")
    drawn_map(VALLEY, folder)
    return folder


@pytest.fixture
def valley(folder):
    return scopenav.open(folder / "drawn.snav", ram="8K")


def labels(places):
    return [(place.name, place.kind, place.town) for place in places]


def at(mark):
    return "{},{}".format(*VALLEY.at(mark))


def test_one_name_in_two_towns_is_two_results(valley):
    found = valley.find("kirch", near=VALLEY.at("2"))
    assert labels(found) == [("Kirchweg", "street", "Birch"), ("Kirchweg", "street", "Ash")]
    assert [place.town for place in valley.find("landstrasse", near=VALLEY.at("a"))] == [
        "Ash",
        "Birch",
    ]


def test_a_street_is_as_near_as_its_nearest_part(valley):
    first = valley.find("land", near=VALLEY.at("1"))[0]
    assert metres(first.position, VALLEY.at("d")) < 2
    assert first.distance_m == pytest.approx(160, abs=2)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *(
            (text, "Rue de l'Église")
            for text in ("egl", "ÉGL", "e\u0301gl", "de l\u2019e", " rue  de ")
        ),
        *((text, "Landstraße (L 1 / E 43)") for text in ("LANDSTRASSE", "L1", "l 1", "e-43", "43")),
        *((text, "A7") for text in ("a7", "A 7")),
        ("st anne", "St. Anne"),
    ],
)
def test_the_start_of_any_word(valley, text, name):
    assert valley.find(text)[0].name == name


@pytest.mark.parametrize("text", ["glise", "kirch ", "L12", "%", "\x01", "é" * 60, "\udc80"])
def test_what_is_not_found(valley, text):
    assert valley.find(text) == []


SPELLINGS = {
    "Triq il-Ħamrun": ["hamrun", "ĦAM"],
    "Łódzka": ["lodzka", "łÓdź"],
    "Østergade": ["oster", "ÖSTER"],
    "Đakovačka": ["dakovacka"],
    "Bærum": ["baerum", "BÆR"],
    "İstiklal Kapısı": ["istiklal kapisi"],  # noqa: RUF001
    "Nguyễn Huệ": ["nguyen hue", "HUỆ"],
    "Οδός Αθηνάς": ["ΟΔΟΣ ΑΘΗΝΑΣ", "αθηνασ"],
    "Улица Жёлтая": ["ЖЕЛТ", "улица жё"],
    "中山路": ["中山"],
    "세종대로": ["세종"],
    "شارع النِّيل": ["النيل"],
    "Աբովյան": ["ԱԲՈՎ"],
    "𠮷野": ["𠮷"],
    "a1" * 70: ["A 1a1"],
}


def test_case_and_accents_are_ignored_in_each_script(tmp_path):
    letters = "abcdefghijklmnopqrstuvwxyz"
    ways = {letters[i : i + 2]: {"name": name} for i, name in enumerate(SPELLINGS)}
    opened = drawn_map(Drawing(letters, ways), tmp_path)
    for name, texts in SPELLINGS.items():
        for text in texts:
            assert [place.name for place in opened.find(text)] == [name[:127]], text
    assert opened.next_letters("ΟΔ") == "\u03bf"
    assert opened.next_letters("улица ") == "ж"
    assert opened.next_letters("").endswith("中세𠮷")
    assert atlas_fault(Contents(Image.load(tmp_path / "drawn.snav"))) is None


def test_more_letters_follow_a_word_than_the_core_remembers(tmp_path):
    letters = [chr(0x4E00 + i) for i in range(300)]
    nodes = {x: f"shop=yes, name={'Old' if i % 3 else 'New'} {x}" for i, x in enumerate(letters)}
    picture = "\n".join(["ab", *("".join(letters[i::15]) for i in range(15))])
    opened = drawn_map(Drawing(picture, {"ab": ""}, nodes, column_m=20), tmp_path)
    offered = opened.next_letters("old ").lstrip(string.ascii_lowercase)  # their Latin spellings
    assert offered == "".join(x for i, x in enumerate(letters) if i % 3)
    # They are all as near to this as each other, or nearly.
    assert len({place.name for place in opened.find("old", near=(-40, 11), limit=None)}) == 200


def test_the_next_letters(valley):
    assert valley.next_letters("") == "147abdegklmrs"
    assert valley.next_letters("ASH") == "f"
    assert valley.next_letters("rue") == " "
    assert valley.next_letters("rue de ") == "l"
    assert valley.next_letters("kirchweg") == valley.next_letters("x") == ""


def test_places(valley):
    def nearest(kind):
        return valley.find(kind=kind, near=VALLEY.at("a"))

    assert labels(nearest("fuel")) == [("Gulp", "fuel", "Ash")]
    assert labels(nearest("toilets")) == [("", "toilets", "Ash")]
    assert [place.name for place in nearest("Shops")] == ["Spokes", "Big Mart"]
    assert [place.name for place in nearest("bike repair")] == ["Spokes"]
    assert [place.name for place in nearest("town")] == ["Ash", "Birch"]
    assert nearest("water") == []
    for kind, corners in ("hospital", "ms"), ("shop", "uy"):
        apart = [metres(nearest(kind)[-1].position, VALLEY.at(corner)) for corner in corners]
        assert apart == pytest.approx([89, 89], abs=2)
    with pytest.raises(InputError, match="no kind 'zoo'; it has street, town, fuel"):
        nearest("zoo")


def test_a_place_mapped_as_a_node_and_as_an_area_counts_once(tmp_path):
    shop = "shop=kiosk, name=Corner"
    drawing = Drawing(
        "a-b  cd\n     feS", {"ab": "", "cdefc": f"highway=-, {shop}"}, {"S": shop}, column_m=5
    )
    (found,) = drawn_map(drawing, tmp_path).find("corner")
    assert metres(found.position, drawing.at("S")) < 2


def test_a_profile_lists_the_places(tmp_path):
    profile = tmp_path / "mine.toml"
    profile.write_text('base = "car"\n[places]\nshop = []\nbrand = ["brand=*", "amenity=bench"]\n')
    opened = drawn_map(VALLEY, tmp_path, profile=profile)
    assert "shop" not in opened.kinds()
    assert [place.name for place in opened.find(kind="brand")] == ["Gulp"]
    for line, cause in [
        ('town = "place=farm"', "places.town must be a short name other than"),
        ("fuel = 3", "places.fuel must be a list"),
        ('fuel = "amenity!=fuel"', "must name a tag that is there"),
    ]:
        profile.write_text(f'base = "car"\n[places]\n{line}\n')
        with pytest.raises(InputError, match=cause):
            drawn_map(VALLEY, tmp_path, profile=profile)


def test_without_a_position_a_whole_name_comes_first(valley):
    found = valley.find("ash")
    assert [(place.name, place.distance_m) for place in found] == [
        ("Ash", None),
        ("Ashford Road", None),
    ]
    assert valley.find("ash", near=VALLEY.at("o"))[0].name == "Ashford Road"
    assert [len(valley.find(text, whole_name=True)) for text in ("e 43", "e 4", "road")] == [
        2,
        0,
        0,
    ]


def test_where_am_i(valley):
    assert valley.locate(VALLEY.at("1")).name == "Landstraße (L 1 / E 43)"
    assert valley.locate(VALLEY.at("t")).name == ""
    assert valley.locate(VALLEY.at("k")).name == "Kirchweg"
    assert valley.locate(VALLEY.at("1"), radius_m=150) is None
    assert valley.locate((90, 180)) is None


@pytest.mark.parametrize(
    "call",
    [
        lambda m: m.find("a" * 128),
        lambda m: m.find("a", near=(91, 0)),
        lambda m: m.find("a", limit=-1),
        lambda m: m.locate("here"),
        lambda m: m.locate((0, 0), radius_m=0),
        lambda m: m.roads_in((1, 0, 0, 0)),
        lambda m: m.roads_in((0, 0, 1, 1), float("nan")),
        lambda m: m.route_in((0, 0, 1)),
    ],
)
def test_bad_arguments(valley, call):
    with pytest.raises(InputError):
        call(valley)


def test_following_goes_on_undisturbed(valley):
    def journey(between):
        follower = valley.follow(VALLEY.at("w"))
        return [(follower.update(VALLEY.at(mark)), between())[0] for mark in "abcdefgop"]

    def browse():
        assert valley.roads_in(valley.bounds()) and valley.find("k") and valley.next_letters()
        assert metres(valley.route_in(valley.bounds())[0][-1], VALLEY.at("w")) < 2

    assert valley.route_in(valley.bounds()) == []
    assert journey(browse) == journey(lambda: None)


def test_the_route_in_view_follows_a_new_route(valley):
    for ends in "aw", "tq", "qt":
        route = valley.route(*map(VALLEY.at, ends))
        assert valley.route_in(valley.bounds()) == [route.points]


@pytest.mark.parametrize("source", ["--no-search", "--no-names", "the first release"])
def test_an_image_without_an_index_draws_and_says_so(source, folder, tmp_path, capsys):
    image = Path(__file__).parents[1] / "format_1/region.snav"
    if source.startswith("--"):
        image = tmp_path / "plain.snav"
        run(capsys, "build", folder / "drawn.osm", "-o", image, source)
    opened = scopenav.open(image)
    assert ("overview" in opened.info()["sections"]) == (source == "--no-names")
    roads = opened.roads_in(opened.bounds(), 1000)
    assert opened.locate(roads[0].points[0]).distance_m == 0
    for command in ("find", image, "ash"), ("route", image, "--from", at("a"), "--to", "ash"):
        status, _, errors = run(capsys, *command)
        assert (status, "cannot be searched" in errors) == (2, True)


def test_the_find_command(folder, capsys):
    image = folder / "drawn.snav"
    status, rows = run_json(capsys, "find", image, "--near", at("a"), "kirch", "--ram", "8K")
    assert (status, [row["town"] for row in rows]) == (0, ["Ash", "Birch"])
    assert rows[0].keys() == {
        "name",
        "kind",
        "lat",
        "lon",
        "distance_m",
        "town",
        "number",
        "number_match",
    }
    assert len(run_json(capsys, "find", image, "--kind", "street", "--limit", "3")[1]) == 3
    assert run(capsys, "find", image, "--near", at("j"))[1].startswith("Kirchweg: street at 47.99")
    assert run(capsys, "find", image, "--letters", "b")[1] == "i\n"
    assert run(capsys, "find", image, "zzz", "--json")[:2] == (1, "")
    assert run(capsys, "find", image)[0] == 2


@pytest.mark.parametrize(
    ("name", "taken"),
    [
        ("ash", "Ash: town"),
        ("ashf", "Ashford Road, Birch: street"),
        ("Kirchweg", "Kirchweg, Birch: street"),
        ("Kirchweg, Ash", "Kirchweg, Ash: street"),
        ("E43", "Landstraße (L 1 / E 43), Birch: street"),
    ],
)
def test_a_route_to_a_name(folder, capsys, name, taken):
    status, _, errors = run(capsys, "route", folder / "drawn.snav", "--from", at("w"), "--to", name)
    assert status == 0 and errors.startswith(f"Taking '{name}' as {taken} at ")


@pytest.mark.parametrize(
    ("name", "cause"),
    [("Nowhere", "nor the name of anything"), ("91 N, 3 E", "beyond 90"), ("48", "not a position")],
)
def test_what_is_neither_a_position_nor_a_name(folder, capsys, name, cause):
    status, _, errors = run(capsys, "route", folder / "drawn.snav", "--from", at("w"), "--to", name)
    assert status == 2 and cause in errors


def test_following_seeks_names_from_the_first_fix(folder, valley, tmp_path, capsys):
    track = tmp_path / "drive.gpx"
    track.write_bytes(to_gpx([valley.route(VALLEY.at("w"), VALLEY.at("a"))], ""))
    options = "--track", track, "--via", "kirchweg", "--to", "rue de"
    status, output, errors = run(capsys, "follow", folder / "drawn.snav", *options)
    assert status == 0 and "In 320 m, reach your via point" in output
    assert "Kirchweg, Birch" in errors and "Rue de l'Église" in errors


def test_what_verify_passes_is_searched_without_a_fault(folder):
    image, chance = (folder / "drawn.snav").read_bytes(), random.Random(1)
    whole = Container.of(image).section("FIND")
    length, faults = len(whole.rstrip(b"\0")), []
    # The head, and the words and entries after the table of foldings.
    for place in [*range(68), *range(length - 300, length)]:
        section = bytearray(whole)
        section[place] ^= 1 << chance.randrange(8)
        forged = Image.of(with_sections(image, FIND=bytes(section)))
        faults.append(atlas_fault(Contents(forged)))
        try:
            count = len(scopenav.Map(forged, 8192).find(near=VALLEY.at("a"), limit=None))
        except RouteError:
            count = None
        assert faults[-1] or count in (14, 15), place  # a shop of two kinds may come apart
    assert faults.count(None) < len(faults) / 4 and len(set(faults)) > 4
