"""Roads to avoid, and the two profiles that change `bike`."""

import pytest

import scopenav
from scopenav.profiles import load_profile
from support.drawn import Drawing

# From a to d, the way round by e and f is nine times as long as bc.
PICTURE = """
    a-b---c-d-g
      |   |
      |   |
      |   |
      |   |
      |   |
      |   |
      |   |
      e---f
"""
KINDS = [
    ("toll", "car", "toll=yes"),
    ("toll", "car", "toll=no, toll:motorcar=yes"),
    ("ferry", "car", "route=ferry, motor_vehicle=yes"),
    ("ferry", "foot", "route=ferry"),
    ("motorway", "car", "highway=motorway"),
    ("motorway", "car", "highway=motorway_link"),
    ("unpaved", "car", "surface=gravel"),
    ("unpaved", "bike", "highway=track"),
    ("unpaved", "bike", "highway=track, tracktype=grade2"),
    ("unpaved", "foot", "highway=path"),
    ("steps", "foot", "highway=steps"),
]


def route(tmp_path, tags, way_round=True, picture=PICTURE, **options):
    ways = {"ab": "", "bc": tags, "cdg": ""} | ({"befc": ""} if way_round else {})
    drawing = Drawing(picture, ways, column_m=20)
    scopenav.build(drawing.write(tmp_path / "map.osm"), tmp_path / "map.snav", jobs=1, **options)
    found = scopenav.open(tmp_path / "map.snav").route(drawing.at("a"), drawing.at("g"))
    return drawing.spell(found.points), found


@pytest.mark.parametrize(("kind", "profile", "tags"), KINDS)
def test_an_avoided_road_is_the_last_resort(tmp_path, kind, profile, tags):
    others = [other for other, *_ in KINDS if other != kind]
    way, usual = route(tmp_path, tags, profile=profile, avoid=others)
    assert "e" not in way
    for metric in "time", "distance":
        assert "e" in route(tmp_path, tags, profile=profile, avoid=kind, metric=metric)[0]
    _, forced = route(tmp_path, tags, False, profile=profile, avoid=kind)
    assert forced.distance_m == pytest.approx(usual.distance_m, abs=1)
    assert forced.duration_s == pytest.approx(usual.duration_s, rel=0.03)


@pytest.mark.parametrize(
    "tags",
    [
        "toll=yes, toll:bicycle=no",
        "highway=track, tracktype=grade1",
        "highway=track, surface=asphalt",
        "highway=path, bicycle=designated",
        "surface=sett",
    ],
)
def test_what_is_neither_tolled_nor_unpaved(tmp_path, tags):
    assert "e" not in route(tmp_path, tags, profile="bike", avoid="Tolls, unpaved")[0]


def test_a_private_road_is_avoided_too():
    profile = load_profile("car", avoid="toll")
    private = {"highway": "residential", "access": "private"}
    free, tolled = (profile.style(private | more).forward for more in ({}, {"toll": "yes"}))
    assert tolled.locked
    assert tolled.penalty > 50 * free.penalty


def test_an_avoided_ferry_of_two_days_still_serves(tmp_path):
    picture = f"a-b{'-' * 300}c-d-g"
    tags = "route=ferry, motor_vehicle=yes, duration=48:00"
    _, found = route(tmp_path, tags, False, picture, avoid="ferry")
    assert found.duration_s == pytest.approx(48 * 3600, rel=0.02)


def test_a_profile_can_list_them(tmp_path):
    profile = tmp_path / "mine.toml"
    profile.write_text('base = "car"\navoid = ["toll"]')
    assert load_profile(profile, avoid=["ferry,steps"]).avoid == {"toll", "ferry", "steps"}
    profile.write_text('base = "car"\navoid = ["hills"]')
    with pytest.raises(scopenav.InputError, match=r"mine.toml: avoid: 'hills' is not a kind"):
        load_profile(profile)


@pytest.mark.parametrize(
    ("tags", "taken_by"),
    [
        ("highway=cycleway", "road-bike bike mountain-bike"),
        ("highway=track, surface=dirt", "bike mountain-bike"),
        ("highway=path, mtb:scale=2, sac_scale=mountain_hiking", "mountain-bike"),
        ("highway=path, mtb:scale=1, bicycle=no", ""),
    ],
)
def test_which_bike_takes_a_short_cut(tmp_path, tags, taken_by):
    for profile in "road-bike", "bike", "mountain-bike":
        is_taken = "e" not in route(tmp_path, tags, profile=profile)[0]
        assert is_taken == (profile in taken_by.split()), profile
