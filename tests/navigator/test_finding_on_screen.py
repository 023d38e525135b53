"""Finding on the navigator: the order of results, what each shows, and a street's numbers."""

import numpy as np
import pytest

import scopenav
from scopenav._core import lib
from scopenav.image.file import Image
from scopenav.inputs.tracks import Fix
from scopenav.simulator.film import Film
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.ride import Ride
from scopenav.simulator.screen import Screen
from scopenav.simulator.script import parse_script
from support.built import drawn_map
from support.comb import comb, foot
from support.drawn import Drawing, metres
from support.parish import PARISH, write_parish

TINY = Screen(128, 64, one_bit=True)


def after(image, keys, position, screen=TINY):
    navigator = Navigator([Image.load(image)], screen)
    script = parse_script(f"select select {keys}")
    Ride(navigator, Film(navigator.screen), script).take(Fix(position))
    return navigator


def destination(image, keys, position, screen=TINY):
    """The last key takes the offer of the trip."""
    status = after(image, f"{keys} select", position, screen).status
    assert status.trip == lib.SNAV_TRIP_GUIDING
    return status.destination.lat / 1e6, status.destination.lon / 1e6


@pytest.fixture(scope="module")
def parish(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parish")
    scopenav.build(write_parish(folder / "parish.osm"), folder / "parish.snav", jobs=1)
    return folder / "parish.snav"


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("type:orch down select select", "Orchard Road"),
        ("type:orch down select down*2 select", "4a Orchard Road"),
        ("type:orch down select up type:3 down down select", "32 bis Orchard Road"),
        ("type:orch down select up type:3 up type:22 select select", "22 Orchard Road"),
        ("type:lip down select up type:58 down select", "Lipová 58a"),
        ("type:orch down*2 select left up select down select", "2 Orchard Road, Birchley"),
        ("type:orch down select down select back down select", "4a Orchard Road"),
        ("type:back down select", "Back Lane"),
    ],
)
def test_a_street_offers_its_numbers(parish, keys, text):
    here = PARISH.at("i")
    wanted = scopenav.open(parish).find(text, near=here)[0].position
    assert metres(destination(parish, keys, here), wanted) < 5


@pytest.mark.parametrize("screen", [TINY, Screen(240, 400)])
def test_a_long_list_of_numbers_is_scrolled(tmp_path, screen):
    nodes = {x: f"addr:housenumber={n}, addr:street=Row" for x, n in (("A", 1), ("B", 61))}
    ways = {"ab": "name=Row", "AB": "highway=-, addr:interpolation=all"}
    drawing = Drawing(f"a{'-' * 40}b\n A{'-' * 38}B", ways, nodes, column_m=30)
    opened, image, here = drawn_map(drawing, tmp_path), tmp_path / "drawn.snav", drawing.at("a")
    for keys, number in ("down*45", 45), ("down*99 up*30", 31), ("up type:5 down*11", 59):
        found = destination(image, f"type:row down select {keys} select", here, screen)
        assert metres(found, opened.find(f"{number} Row")[0].position) < 5
    # The same rows are in sight, whichever way they were reached.
    one, other = (
        after(image, f"type:row down select {keys}", here, screen).pixels
        for keys in ("down*61 up*20", "down*55 up*14")
    )
    assert one == other


def test_a_whole_name_comes_first_and_a_city_before_a_hamlet(tmp_path):
    places = [f"place={size}, name=Brest" for size in ("hamlet", "village", "city")]
    drawing = comb(["Brest Road", "Brestova", "Quay"], places, column_m=60)
    opened, here = drawn_map(drawing, tmp_path), foot(drawing, 0)
    found = [
        destination(tmp_path / "drawn.snav", f"type:brest down*{n} select", here) for n in (1, 3)
    ]
    towns = [place.position for place in opened.find(kind="town", near=here)]
    assert found == [towns[2], towns[0]]


@pytest.mark.parametrize(
    ("screen", "name", "towns"),
    [
        *((screen, "Zenith", ("Ash", "Oak")) for screen in (TINY, Screen(160, 128), Screen())),
        (TINY, "Z 中山", ("北里", "南村")),
        (TINY, "Z النصر", ("طنطا", "قنا")),
    ],
)
def test_each_result_shows_its_kind_and_town(tmp_path, screen, name, towns):
    def picture(kind, town):
        drawing = comb(["Quay"], [f"{kind}, name={name}", f"place=village, name={town}"])
        drawn_map(drawing, tmp_path)
        return np.asarray(
            after(tmp_path / "drawn.snav", "type:z", foot(drawing, 0), screen).picture()
        )

    usual = picture("shop=yes", towns[0])
    assert (usual == picture("shop=yes", towns[0])).all()
    assert (usual != picture("amenity=fuel", towns[0])).any()
    assert (usual != picture("shop=yes", towns[1])).any()
