"""House numbers, and the towns that streets belong to."""

import random

import pytest

import scopenav
from faults.forgery import with_sections
from scopenav import RouteError
from scopenav._core import ffi, lib
from scopenav.checks.atlas import atlas_fault
from scopenav.image.container import Container
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from support.built import drawn_map, run, run_json
from support.comb import comb
from support.drawn import Drawing, metres
from support.parish import PARISH, write_parish

HERE = PARISH.at("a")


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parish")
    scopenav.build(write_parish(folder / "parish.osm"), folder / "parish.snav", jobs=1)
    return folder / "parish.snav"


@pytest.fixture
def parish(image):
    return scopenav.open(image, ram="8K")


def facing(house, street):
    """The point of an eastward street that is due north or south of a house."""
    return PARISH.at(street)[0], PARISH.at(house)[1]


@pytest.mark.parametrize(
    ("texts", "number", "position"),
    [
        (["2 Orchard Road", "Orchard Rd 2", "Orchard Road, 2", "No. 2 Orchard Rd"], "2", "Aa"),
        (["4a Orchard Road", "Orchard Road 4 A", "4A, Orchard Road, Ashford"], "4a", "Ba"),
        ([f"{n} Orchard Road" for n in ("12-16", "12", "14", "16", "12 - 16")], "12-16", "Ca"),
        (["22 Orchard Road"], "22", "Da"),
        (["32bis Orchard Road", "32 bis Orchard Road"], "32 bis", "Ga"),
        (["Lipová 1234/56", "Lipova 56", "Lipová 1234", "Lipová 56, Dolany"], "1234/56", "Ri"),
        (["Lipová 58a", "Lipová 987"], "987/58a", "Si"),
        (["Long Road 5к2", "Long Road 5 корпус 2", "Long Road д. 5 к 2"], "5 к2", "Wc"),
        (["Long Road 7", "7 Long Rd"], "7", "Uc"),  # which is also the road's number
        (["1 Mill Lane"], "1", "He"),
        (["5 Mill Lane"], "5", "6e"),  # interpolated
        (["40 Mill Lane"], "40", "Je"),  # by a relation
        (["Farfield 17", "17 Farfield"], "17", "ZZ"),
        (["3 Lost Close"], "3", "QQ"),  # the map lacks its street
        (
            [
                "30 Orchard Road Ashford",
                "30 Orchard Road, Ashford TN23 1AA",
                "Orchard Road 30, 3512 AE Ashford, Kent, United Kingdom",
                "Ashford, Orchard Road, 30",
            ],
            "30",
            "Fa",
        ),
    ],
)
def test_a_house_is_found_where_it_faces_its_street(parish, texts, number, position):
    for text in texts:
        for best_first in False, True:
            first = parish.find(text, near=HERE, best_first=best_first)[0]
            assert (first.number, first.number_match) == (number, "house"), text
            assert metres(first.position, facing(*position)) < 5, text
            assert first.distance_m == pytest.approx(metres(HERE, first.position), abs=1)


@pytest.mark.parametrize("text", ["218-05 219th St", "218-5 219 Street", "218 219th Street"])
def test_a_number_of_two_halves_on_a_street_with_a_number(parish, text):
    first = parish.find(text, near=HERE)[0]
    assert (first.name, first.number) == ("219th Street", "218-05")
    assert metres(first.position, (PARISH.at("X")[0], PARISH.at("d")[1])) < 5


def test_a_number_that_is_also_a_units_or_the_towns(tmp_path):
    nodes = {
        mark: {"addr:housenumber": number, "addr:street": "Dlouhá", "addr:city": "Praha 9"}
        for mark, number in zip("ABC", ("ev.9", "191/9", "200/11"), strict=True)
    }
    opened = drawn_map(Drawing("a-----b\n A B C", {"ab": "name=Dlouhá"}, nodes), tmp_path)
    texts = "Dlouhá 9", "Dlouhá ev. 9", "Dlouhá 11, Praha 9"
    assert [opened.find(text)[0].number for text in texts] == ["191/9", "ev.9", "200/11"]


def test_a_route_ends_on_the_street_and_not_in_the_lane_behind(parish):
    assert parish.locate(PARISH.at("F")).name == "Back Lane"
    place = parish.find("30 Orchard Road")[0]
    assert parish.locate(place.position).name == "Orchard Road"
    assert parish.locate(place.position).distance_m < 0.5


def test_the_town_chooses_between_houses_of_one_address(parish):
    found = parish.find("2 Orchard Road", near=HERE)
    assert [(place.number, place.town) for place in found] == [("2", "Ashford"), ("2", "Birchley")]
    (building,) = parish.find("2 Orchard Road Birchley", near=HERE)
    middle = (PARISH.at("p")[0] + PARISH.at("r")[0]) / 2, PARISH.at("c")[1]
    assert metres(building.position, middle) < 5


def test_the_street_that_has_the_number_comes_before_a_nearer_one(parish):
    found = parish.find("30 Orchard Road", near=PARISH.at("g"))
    assert [(x.town, x.number_match) for x in found] == [
        ("Ashford", "house"),
        ("Birchley", "street"),
    ]


def test_a_number_that_the_map_lacks(parish, image, capsys):
    between = parish.find("26 Orchard Road", near=HERE)[0]
    assert (between.name, between.number, between.number_match) == ("Orchard Road", None, "between")
    assert metres(between.position, facing("E", "a")) < 5
    beside = parish.find("4 Orchard Road", near=HERE)[0]
    assert beside.number_match == "between" and metres(beside.position, facing("B", "a")) < 5
    for text in "99 Orchard Road", "13 Orchard Road", "9999999999 Orchard Road":
        street = parish.find(text, near=HERE)[0]
        assert (street.number, street.number_match, street.distance_m < 2) == (None, "street", True)
    for text, says in {
        "30 Orchard Road": "Orchard Road, Ashford: number 30 at",
        "26 Orchard Road": "that number is not on the map; between its neighbours at",
        "99 Orchard Road": "that number is not on the map; the street at",
    }.items():
        assert says in run(capsys, "find", image, text)[1]
        assert says in run(capsys, "route", image, "--from", "West Street", "--to", text)[2]
    row = run_json(capsys, "find", image, "30 Orchard Road")[1][0]
    assert (row["name"], row["number"]) == ("Orchard Road", "30")


def test_a_build_without_addresses(image, tmp_path, capsys):
    bare = tmp_path / "bare.snav"
    run(capsys, "build", image.with_suffix(".osm"), "-o", bare, "--no-addresses")
    opened = scopenav.open(bare)
    assert "addresses" in scopenav.open(image).info()["sections"].keys() - opened.info()["sections"]
    assert opened.find("30 Orchard Road")[0].number_match == "street"
    assert opened.find("Lipová, Dolany")[0].town == "Dolany"


def test_the_core_lists_the_houses_of_a_street(parish):
    result, text = ffi.new("snav_result *"), ffi.new("char[]", lib.SNAV_NUMBER_BYTES)
    near = ffi.new("snav_position *", [round(1e6 * axis) for axis in HERE])

    def numbers(street):
        search = parish._search(street, 0, 0, near)
        next(parish._steps(lib.snav_next_result, search, result))
        if not result.houses:
            return
        parish._call(lib.snav_list_houses, search, result.houses, near)
        for _ in parish._steps(lib.snav_next_result, search, result):
            parish._call(lib.snav_house_number, search, text)
            yield ffi.string(text).decode()

    assert list(numbers("orchard")) == ["2", "4a", "12-16", "20", "22", "30", "32 bis"]
    assert list(numbers("mill")) == ["1", "3", "5", "7", "9", "40"]
    assert list(numbers("lipova")) == ["1234/56", "987/58a"]
    assert list(numbers("back")) == []
    for houses in 0, 10**6:
        status = lib.snav_list_houses(parish._engine.core, ffi.new("snav_search *"), houses, near)
        assert status == lib.SNAV_BAD_CALL


@pytest.mark.parametrize(
    ("rule", "ends", "between"),
    [
        ("even", ("8", "2"), ["4", "6"]),
        ("all", ("1", "3"), ["2"]),
        ("4", ("100", "112"), ["104", "108"]),
        ("odd", ("92-07", "92-13"), ["92-09", "92-11"]),
        ("alphabetic", ("5", "5C"), ["5A", "5B"]),
        ("even", ("2", "200000"), []),
        ("yes", ("1", "5"), []),
    ],
)
def test_interpolation(tmp_path, rule, ends, between):
    nodes = {x: f"addr:housenumber={n}, addr:street=Row" for x, n in zip("AB", ends, strict=True)}
    ways = {"ab": "name=Row", "AB": f"highway=-, addr:interpolation={rule}"}
    drawing = Drawing("a------b\n A----B", ways, nodes, column_m=20)
    report = scopenav.build(drawing.write(tmp_path / "row.osm"), tmp_path / "row.snav", jobs=1)
    assert report.kept["house numbers"] == 2 + len(between)
    opened = scopenav.open(tmp_path / "row.snav")
    assert [opened.find(f"{number} Row")[0].number for number in between] == between


@pytest.mark.parametrize("origin", [(-16.8, 179.9985), (-33.4, -70.6), (69.6, 18.9)])
def test_houses_anywhere_on_earth(tmp_path, origin):
    nodes = {x: f"addr:housenumber={n}, addr:street=Row" for x, n in zip("AB", "26", strict=True)}
    ways = {"ab": "name=Row", "cdfec": "highway=-"}
    areas = [("cdfec", "building=yes, addr:housenumber=1, addr:street=Row")]
    picture = "a--1--4--2-3-b\n   A     Bc d\n          e f"
    drawing = Drawing(picture, ways, nodes, origin=origin, column_m=25, areas=areas)
    opened = drawn_map(drawing, tmp_path)
    for number, mark in zip("2461", "1423", strict=True):
        assert metres(opened.find(f"Row {number}")[0].position, drawing.at(mark)) < 5


def towns_of(opened, text):
    return [place.town for place in opened.find(text, near=HERE, whole_name=True)]


def test_a_street_belongs_to_its_boundary_and_to_the_town_of_its_houses(parish):
    assert metres(PARISH.at("f"), PARISH.at("V")) < metres(PARISH.at("f"), PARISH.at("T")) / 2
    assert towns_of(parish, "Mill Lane") == towns_of(parish, "Mill Lane, Ashford") == ["Ashford"]
    assert towns_of(parish, "Mill Lane, Birchley") == towns_of(parish, "Mill Lane, Cut Off") == []
    assert towns_of(parish, "Orchard Road Postville") == ["Ashford"]
    assert towns_of(parish, "Orchard Road, Borough of Birchley") == ["Birchley"]
    # Outside every boundary, addresses decide before distance does.
    assert towns_of(parish, "Lipová") == ["Dolany"]
    assert towns_of(parish, "Lipová, Ashford") == []
    assert towns_of(parish, "Lost Close") == ["Ashford"]


def test_a_street_of_the_town_comes_before_one_that_only_has_a_house_of_it(tmp_path):
    nodes = {
        "A": "addr:housenumber=1, addr:street=Row, addr:city=Ash",
        "B": "addr:housenumber=3, addr:street=Row, addr:city=Ash",
        "C": "addr:housenumber=90, addr:street=Row, addr:city=Oak",
        "V": "place=village, name=Ash",
        "W": "place=village, name=Oak",
    }
    ways = {"ab": "name=Row", "bc": "", "cd": "name=Row"}
    opened = drawn_map(
        Drawing("a--b------c--d\nABCV        W", ways, nodes, column_m=100), tmp_path
    )
    assert towns_of(opened, "Row 1, 9494 Oak") == ["Oak", "Ash"]
    assert [place.kind for place in opened.find("9494 Oak", limit=1)] == ["town"]


@pytest.mark.parametrize(
    ("text", "town", "number"),
    [
        ("Birchley Orchard Road", "Birchley", None),
        ("Birchley Orchard Rd 2", "Birchley", "2"),
        ("Borough of Birchley 2 Orchard", "Birchley", "2"),
        ("9490 Birchley, Orchard Road 2", "Birchley", "2"),
        ("Ashford Orchard Road, 2", "Ashford", "2"),
    ],
)
@pytest.mark.parametrize("near", [None, HERE])
def test_the_town_may_come_first(parish, text, town, number, near):
    first = parish.find(text, near=near)[0]
    assert (first.name, first.town, first.number) == ("Orchard Road", town, number)


def test_a_street_that_the_map_lacks_is_not_taken_for_any_in_a_town(parish):
    assert parish.find("Birchley Road") == parish.find("2 Birchley Rd") == []
    assert parish.find("Birchley Mill Lane") == [] != parish.find("Birchley, Road")


@pytest.mark.parametrize(
    ("street", "towns", "texts"),
    [
        ("Kirkby Road", ["Kirkby"], ["Kirkby, Kirkby Road", "Kirkby Kirkby Rd"]),
        ("улица Мира", ["Тверь"], ["\u0433. Тверь, ул. Мира, д. 12", "Тверь Мира 12"]),
        ("福林路", ["臺中市", "西屯區"], ["台中市福林路", "臺中市西屯區福林路12號"]),
    ],
)
def test_an_address_from_its_town_down(tmp_path, street, towns, texts):
    places = [f"place={size}, name={x}" for size, x in zip(("city", "suburb"), towns, strict=False)]
    opened = drawn_map(comb([street], places), tmp_path)
    for text in texts:
        assert [place.name for place in opened.find(text, limit=1)] == [street], text


@pytest.mark.parametrize(
    "text",
    [
        "Flat 2, 30 Orchard Road",
        "Apt 2 30 Orchard Rd, Ashford",
        "30 Orchard Road Flat 2",
        "30 Orchard Road, Apt. 2, Ashford",
    ],
)
def test_a_flat_is_not_taken_for_the_house(parish, text):
    assert parish.find(text, near=HERE)[0].number == "30"


def test_the_demo_map_has_houses(demo, capsys):
    opened = scopenav.open(demo)
    for street in "High Street", "Harbour Street", "Bridge Street":
        first, later = (opened.find(f"{number} {street}")[0] for number in (1, 21))
        assert (first.name, first.number, later.number) == (street, "1", "21")
        assert 300 < metres(first.position, later.position) < 420
    assert "search, addresses, land" in run(capsys, "info", demo)[1]


def test_distance_decides_where_the_map_has_neither(tmp_path):
    nodes = {"V": "place=village, name=Ash", "S": "place=suburb, name=Eastend"}
    opened = drawn_map(Drawing("a---b\n V S", {"ab": "name=Row"}, nodes), tmp_path)
    assert towns_of(opened, "Row, Ash") == towns_of(opened, "Row Eastend") == ["Ash"]


def test_route_takes_a_town_with_or_without_a_comma(image, capsys):
    for text in "Orchard Road, Birchley", "orchard rd birchley":
        status, _, errors = run(capsys, "route", image, "--from", "West Street", "--to", text)
        assert status == 0 and "as Orchard Road, Birchley: street" in errors


@pytest.mark.parametrize("tag", ["WORD", "ADDR"])
def test_what_verify_passes_is_searched_without_a_fault(image, tag):
    content, chance = image.read_bytes(), random.Random(1)
    whole, faults = Container.of(content).section(tag), []
    length = len(whole.rstrip(b"\0"))
    for place in sorted({*range(28), *range(max(length - 130, 0), length)}):
        section = bytearray(whole)
        section[place] ^= 1 << chance.randrange(8)
        forged = Image.of(with_sections(content, **{tag: bytes(section)}))
        faults.append(atlas_fault(Contents(forged)))
        try:
            for text in "99 Orchard Road Ashford", "Lipová 56", "Mill Ln 40", "Farfield 17":
                scopenav.Map(forged, 8192).find(text, near=HERE)
        except RouteError:
            assert faults[-1], place
    assert any(faults)
