"""Tags for lorries, tolls, fords, rough paths and closures that are over."""

from datetime import date

import osmium
import pytest

import scopenav
from scopenav.profiles import load_profile
from scopenav.profiles.dates import is_over
from support.built import drawn_map
from support.drawn import Drawing, write_osm

PICTURE = """
    a-b-1-x-2-c-d
      |   |   |
      |   y   |
      e-------f
"""
SHORT, ROUND = "abxcd", "abefcd"


def town(tags="", node="", spur=False):
    ways = {"ab": "", "bxc": tags, "cd": "", "befc": ""} | ({"xy": ""} if spur else {})
    return Drawing(PICTURE, ways, {"x": node})


def way_taken(folder, drawing, marks="ad", **options):
    route = drawn_map(drawing, folder, **options).route(*map(drawing.at, marks))
    return ROUND if route.distance_m > 900 else SHORT


@pytest.mark.parametrize(
    ("kind", "profile", "node", "way"),
    [
        ("toll", "car", "barrier=toll_booth", ROUND),
        ("toll", "car", "highway=toll_gantry", ROUND),
        ("toll", "car", "barrier=toll_booth, fee=no", SHORT),
        ("toll", "car", "highway=toll_gantry, toll:hgv=yes", SHORT),
        ("toll", "truck", "highway=toll_gantry, toll:hgv=yes", ROUND),
        ("toll", "bike", "highway=toll_gantry", SHORT),
        ("toll", "bike", "barrier=toll_booth, toll:bicycle=no", SHORT),
        ("ford", "car", "ford=yes", ROUND),
        ("ford", "foot", "ford=stepping_stones", ROUND),
        ("ford", "bike", "highway=ford", ROUND),
        ("ford", "car", "ford=no", SHORT),
        ("ford", "car", "barrier=toll_booth", SHORT),
    ],
)
@pytest.mark.parametrize("spur", [False, True])
def test_a_point_is_avoided(tmp_path, kind, profile, node, way, spur):
    assert way_taken(tmp_path, town(node=node, spur=spur), profile=profile, avoid=kind) == way


@pytest.mark.parametrize("options", [{}, {"metric": "distance"}, {"shapes": False}])
def test_a_route_may_start_on_either_side_of_a_booth_and_keeps_its_true_time(tmp_path, options):
    drawing = town(node="barrier=toll_booth")
    region = drawn_map(drawing, tmp_path, avoid="toll", **options | {"shapes": True})
    before, after = (region.route(drawing.at(mark), drawing.at("d")) for mark in "12")
    assert (before.distance_m, after.distance_m) == pytest.approx((1200, 200), rel=0.03)
    drawing = Drawing(PICTURE, {"abxcd": ""}, {"x": "barrier=toll_booth"})
    plain, avoiding = (
        drawn_map(drawing, tmp_path, avoid=avoid, **options).route(*map(drawing.at, "ad"))
        for avoid in ((), "toll")
    )
    assert avoiding.cost > 100 * plain.cost and len(avoiding.instructions) == 2
    assert (avoiding.distance_m, avoiding.duration_s) == pytest.approx(
        (plain.distance_m, plain.duration_s), rel=0.02
    )


@pytest.mark.parametrize(
    ("kind", "profile", "tags", "there", "back"),
    [
        ("toll", "car", "toll:forward=yes", ROUND, SHORT),
        ("toll", "car", "toll=yes, toll:forward=no", SHORT, ROUND),
        ("toll", "car", "toll:hgv=yes", SHORT, SHORT),
        ("toll", "truck", "toll=no, toll:hgv=yes", ROUND, ROUND),
        ("toll", "truck", "toll:N3=yes", ROUND, ROUND),
        ("ford", "car", "ford=yes", ROUND, ROUND),
    ],
)
def test_a_road_is_avoided_in_the_direction_that_has_the_toll(
    tmp_path, kind, profile, tags, there, back
):
    taken = [way_taken(tmp_path, town(tags), m, profile=profile, avoid=kind) for m in ("ad", "da")]
    assert taken == [there, back]


def travel(profile, tags, today=None):
    rules = load_profile(profile).on(today)
    style = rules.style({"highway": "secondary"} | dict(t.split("=", 1) for t in tags.split(", ")))
    return style and style.forward


@pytest.mark.parametrize(
    "tags",
    [
        *("hgv=no", "hgv:forward=no", "maxweight=7.5", "maxweight:hgv=12", "maxheight=3.8"),
        *("maxweightrating:hgv=3.5", "maxlength=12", "maxaxleload=10", "maxwidth=2.3", "goods=no"),
        *("hgv:conditional=no @ (22:00-06:00)", "vehicle:conditional=no @ (weight>7.5)"),
        *("motor_vehicle:conditional=no @ hgv", "oneway:hgv=-1", "hgv_articulated=no"),
        *("maxheight=below_default", "goods=no, motorcar=destination"),
    ],
)
def test_what_bars_a_truck_lets_a_car_pass(tags):
    assert travel("car", tags) and not travel("truck", tags)


def test_the_other_tags_of_a_truck():
    assert not travel("truck", "motorcar=no")
    assert travel("truck", "motor_vehicle=no, hgv=yes")
    assert not travel("truck", "maxheight=4.2").locked
    for tags in "hgv=destination", "hgv=delivery", "motor_vehicle=destination":
        assert travel("truck", tags).locked
    for purpose in "destination", "delivery":
        assert travel("truck", f"maxweight=7.5, maxweight:conditional=none @ {purpose}").locked
    assert not travel("car", "maxweight=1, maxweight:conditional=none @ delivery")
    assert not travel("truck", "motorcar=destination, smoothness=impassable")
    assert travel("truck", "maxspeed=100, maxspeed:hgv=60").speed == 48
    assert travel("truck", "maxspeed=130").speed == 85
    assert travel("car", "maxspeed=100, maxspeed:hgv=60").speed == 80


@pytest.mark.parametrize(
    ("node", "way"),
    [
        ("barrier=gate", SHORT),
        ("barrier=gate, motorcar=no", ROUND),
        ("barrier=gate, motorcar=no, hgv=yes", SHORT),
        ("barrier=height_restrictor", ROUND),
        ("barrier=height_restrictor, maxheight=4.5", SHORT),
    ],
)
def test_a_barrier_for_trucks(tmp_path, node, way):
    assert way_taken(tmp_path, town(node=node), profile="truck") == way


@pytest.mark.parametrize(
    ("tags", "binds"),
    [
        ({"restriction:hgv": "no_left_turn"}, {"truck"}),
        ({"type": "restriction:hgv", "restriction": "no_left_turn"}, {"truck"}),
        ({"restriction": "no_left_turn", "except": "psv;hgv"}, {"car"}),
    ],
)
def test_a_restriction_for_trucks(tags, binds):
    tags = {"type": "restriction"} | tags
    assert {name for name in ("car", "truck") if load_profile(name).restriction(tags)} == binds


def test_each_bike_has_its_own_limit_of_roughness():
    grades = ("good", "intermediate", "bad", "very_bad", "horrible", "very_horrible")
    efforts = {}
    for bike in "road-bike", "bike", "mountain-bike":
        travels = [
            travel(bike, f"highway=track, surface=asphalt, smoothness={grade}") for grade in grades
        ]
        effort = [each.penalty / each.speed if each else float("inf") for each in travels]
        assert effort == sorted(effort) and not travel(bike, "smoothness=impassable")
        efforts[bike] = [each / effort[0] for each in effort]
    for grade in range(3, len(grades)):
        assert (
            efforts["road-bike"][grade] > efforts["bike"][grade] > efforts["mountain-bike"][grade]
        )
    assert efforts["bike"][-1] > 10


@pytest.mark.parametrize(
    ("condition", "last_day"),
    [
        ("2018 may 07-2018 jun 22", date(2018, 6, 22)),
        ("2018 may 7 - jun 22", date(2018, 6, 22)),
        ("2018 may 07-22", date(2018, 5, 22)),
        ("2018 nov 01-mar 31", date(2019, 3, 31)),
        ("2021 jun 18-2021 sept 15", date(2021, 9, 15)),
        ("2018 may-2018 jul", date(2018, 7, 31)),
        ("2017-2018", date(2018, 12, 31)),
        ("2018 may 07", date(2018, 5, 7)),
        ("2018 may 07 08:00-2018 may 09 18:00", date(2018, 5, 9)),
        ("2018 may 07-2018 jun 22 mo-fr 08:00-17:00", date(2018, 6, 22)),
        ("2018 may 07-2018 jun 22: 22:00-05:00", date(2018, 6, 22)),
        ("2018 may 07-09, jun 01-03", date(2018, 6, 3)),
        ("2019 jan 01-05; 2018 may 07", date(2019, 1, 5)),
        ("2018-05-07 - 2018-06-22", date(2018, 6, 22)),
        ("07.05.2018-22.06.2018", date(2018, 6, 22)),
        ("7 may 2018 - 22 june 2018", date(2018, 6, 22)),
        ("may 7 2018 - june 22, 2018", date(2018, 6, 22)),
        ("2018 may 07, 2018 jun 22", date(2018, 6, 22)),
        ("2018 may 07-2018 jun 22 mo,we 08:00-10:00, 12:00-14:00", date(2018, 6, 22)),
        ("2018 may 07 08:00-10:00, 2018 jun 22 08:00-10:00", date(2018, 6, 22)),
    ],
)
def test_a_closure_is_over_the_day_after_its_last(condition, last_day):
    assert not is_over(condition, last_day)
    assert is_over(condition, date.fromordinal(last_day.toordinal() + 1))


@pytest.mark.parametrize(
    "condition",
    [
        *("2018 may 07+", "2018 may 07-", "from 2018", "nov-mar", "mo-fr 07:00-09:00", "1900-2000"),
        *("2018 may 07; nov-mar", "2018 may 07; su", "2018-13-45", "2018 may 07-2099 jan 01", ""),
        *("mo-fr 07:00-09:00, 2018 may 07", "su, 2018 may 07", "2018 may 07 08:00-17:00, sa"),
        pytest.param("2018" + " " * 1000 + "?", id="a run of spaces takes no time"),
    ],
)
def test_what_may_still_hold_does(condition):
    assert not is_over(condition, date(2030, 1, 1))


CLOSURE = "motor_vehicle:conditional=no @ (2018 May 07-2018 Jun 22)"


def dated(folder, place, day):
    elements, path = town(CLOSURE).elements(), folder / "dated.osm"
    stamp = f"{day}T00:00:00Z"
    if place == "objects":
        elements[0] = elements[0].replace("<node ", f'<node timestamp="{stamp}" ')
    if place == "overpass":
        elements.insert(0, f'<meta osm_base="{stamp}"/>')
    write_osm(path, elements)
    if place == "header":
        header = osmium.io.Header()
        header.set("osmosis_replication_timestamp", stamp)
        with osmium.SimpleWriter(folder / "dated.osm.pbf", header=header) as writer:
            osmium.apply(path, writer)
        return folder / "dated.osm.pbf"
    return path


@pytest.mark.parametrize(
    ("place", "day", "is_open"),
    [
        *((place, "2018-06-23", True) for place in ("objects", "overpass", "header")),
        *((place, "2018-06-22", False) for place in ("objects", "overpass", "header")),
        ("objects", "2017-01-01", False),
        ("nowhere", "", False),
    ],
)
def test_a_closure_ends_by_the_date_of_the_map(tmp_path, place, day, is_open):
    scopenav.build(dated(tmp_path, place, day), tmp_path / "map.snav")
    route = scopenav.open(tmp_path / "map.snav").route(*map(town().at, "ad"))
    assert (route.distance_m < 700) == is_open


def test_a_profile_without_a_name_builds_as_any_other(tmp_path):
    drawing, graphs = town(spur=True), []
    for name in "", "van":
        (tmp_path / "own.toml").write_text(f'base = "car"\nname = "{name}"\n')
        source = drawing.write(tmp_path / "town.osm")
        options = {"profile": tmp_path / "own.toml", "scope": [(0, 0), (250, 80)]}
        report = scopenav.build(source, tmp_path / "map.snav", **options)
        graphs.append((report.kept, report.repaired))
    assert graphs[0] == graphs[1] and graphs[0][1]
