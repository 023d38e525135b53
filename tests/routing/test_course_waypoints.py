"""Waypoints, several tracks in a file, and the other direction."""

from itertools import groupby

import pytest

import scopenav
from scopenav import InputError
from scopenav._core import ffi, lib
from scopenav.routing.courses import file
from support.built import drawn_map
from support.drawn import Drawing
from support.drives import drive, moved
from support.track_files import fit_course, gpx
from support.valley import VALLEY, track_along

DIVIDED = Drawing(
    """
          n
          |
          p
         / \\          e---------f
a-------w   x-----b--<           >--c------d
         \\ /          h---------g
          q
          |
          s
""",
    {
        "aw": "name=West Road",
        "np": "name=North Road",
        "qs": "name=South Road",
        "wqxpw": "junction=roundabout",
        "xb": "name=Main Road",
        "bhgc": "name=Main Road, oneway=yes",
        "cfeb": "name=Main Road, oneway=yes",
        "cd": "name=Main Road",
    },
    column_m=8,
)


@pytest.fixture(scope="module")
def valley(tmp_path_factory):
    return drawn_map(VALLEY, tmp_path_factory.mktemp("valley"), profile="bike")


@pytest.fixture
def made(valley, tmp_path):
    def made(content, **options):
        (tmp_path / "track").write_bytes(content)
        return valley.course(tmp_path / "track", **options)

    return made


def places(course):
    return [(each.name, round(each.start_m, -1)) for each in course.waypoints]


def announced(follower, track):
    ahead = ([each.name for each in follower.update(fix).waypoints] for fix in track)
    return [names for names, _ in groupby(ahead) if names]


def test_waypoints_lie_where_the_course_passes_them(made):
    marks = [
        (VALLEY.at("g"), "Church"),
        (moved(VALLEY.at("f"), 80, -200), "Café"),
        (VALLEY.at("h"), ""),
        (moved(VALLEY.at("e"), 5000, 0), "Hotel"),
    ]
    course = made(gpx(track_along("efghgf"), waypoints=marks))
    assert places(course) == [("Café", 300), ("Church", 1000), ("Waypoint", 1500), ("Church", 2000)]
    assert (course.waypoints[0].away_m, course.far_waypoints) == (
        pytest.approx(80, abs=1),
        ["Hotel"],
    )


def test_course_points_keep_their_order_and_turns_their_direction(made):
    points = [("h", "Spring", "water"), ("g", "Left", "left"), ("g", "Shop", "food")]
    content = fit_course(track_along("fghgk"), [(VALLEY.at(at), *rest) for at, *rest in points])
    course = made(content)
    assert places(course) == [("Spring", 1000), ("Left", 1500), ("Shop", 1500)]
    assert [each.kind for each in course.waypoints] == ["water", "left", "food"]
    assert places(made(content, reverse=True)) == [("Shop", 400), ("Spring", 900)]


def test_two_turns_at_one_junction_belong_to_two_passes(made):
    points = [(VALLEY.at("j"), "In", "right"), (VALLEY.at("j"), "Out", "right")]
    assert places(made(fit_course(track_along("ijnjk"), points))) == [("In", 500), ("Out", 1100)]


@pytest.mark.parametrize("speed", [5, 260])
def test_each_is_announced_once(valley, made, speed):
    marks = [(moved(VALLEY.at("e"), 0, 100 + 340 * n), f"Place {n}") for n in range(5)]
    course = made(gpx(track_along("aefgh"), waypoints=marks))
    told = announced(valley.follow_course(course), track_along("aefgh", speed=speed))
    assert [name for names in told for name in names] == [name for _, name in marks]


def test_its_distance_counts_down(valley, made):
    follower = valley.follow_course(
        made(gpx(track_along("efg"), waypoints=[(VALLEY.at("f"), "Mill")]))
    )
    ahead = [
        each.distance_m
        for fix in track_along("efg", speed=45)
        for each in follower.update(fix).waypoints
    ]
    assert ahead == pytest.approx([185, 140, 95, 50, 5], abs=1)


def test_what_a_way_back_leaves_out_is_not_announced(valley, made):
    marks = [(moved(VALLEY.at("b"), 0, east), "Skipped") for east in range(300, 1000, 100)]
    course = made(gpx(track_along("abcdhm"), waypoints=[*marks, (VALLEY.at("m"), "End")]))
    assert announced(valley.follow_course(course), track_along("abfghm")) == [["End"]]


def test_a_file_of_only_waypoints_is_a_list_of_places_to_pass(made):
    hut = moved(VALLEY.at("n"), -700, 0)
    marks = [
        (VALLEY.at("a"), "Home"),
        (VALLEY.at("h"), "Lunch"),
        (hut, "Hut"),
        (VALLEY.at("a"), "Back"),
    ]
    course = made(gpx(waypoints=marks))
    assert places(course) == [("Home", 0), ("Lunch", 1800), ("Hut", 4200), ("Back", 6400)]
    assert [round(stretch.distance_m) for stretch in course.drawn] == [1400]
    assert not course.against_one_way_m and not course.tracks


def test_tracks_are_joined_unless_one_is_picked(made):
    content = gpx(track_along("abc"), [], track_along("cdh"))
    joined, second = made(content), made(content, track_number=2)
    assert (round(joined.distance_m), round(second.distance_m)) == (1800, 800)
    listed = [
        (each.number, each.name, round(each.distance_m), each.is_used) for each in second.tracks
    ]
    assert listed == [(1, "Way A", 1000, False), (2, "Way C", 800, True)]
    for number in 0, 3:
        with pytest.raises(InputError, match=f"has no track {number}, but tracks 1 to 2"):
            made(content, track_number=number)


@pytest.mark.parametrize("marks", ["aeijfbc", "efjnjfe", "ijkl4mhg", "ij5jk"])
def test_in_reverse_it_is_the_course_of_the_reversed_track(valley, marks):
    back, expected = (
        valley.course(track_along(marks), reverse=True),
        valley.course(track_along(marks[::-1])),
    )
    assert [step.text for step in back.instructions] == [
        step.text for step in expected.instructions
    ]
    assert back.distance_m == pytest.approx(expected.distance_m, abs=10)
    followers = (
        valley.follow_course(back),
        valley.follow_course(valley.course(track_along(marks)), reverse=True),
    )
    for fix in track_along(marks[::-1], speed=20):
        one, other = (follower.update(fix) for follower in followers)
        assert one == other
    assert one.state == "arrived"


def test_in_reverse_it_takes_the_lawful_side(tmp_path):
    region = drawn_map(DIVIDED, tmp_path)
    back = region.course(track_along("awqxbhgcd", drawing=DIVIDED), reverse=True)
    route = region.route(DIVIDED.at("d"), DIVIDED.at("a"))
    assert DIVIDED.spell(back.points, within_m=2) == "dcfebxpwa" and not back.against_one_way_m
    assert [step.text for step in back.instructions] == [step.text for step in route.instructions]
    assert "roundabout" in [step.type for step in back.instructions]


@pytest.mark.parametrize("reverse", [False, True])
def test_a_roundabout_is_shown_until_its_exit_as_on_a_route(tmp_path, reverse):
    region, other = drawn_map(DIVIDED, tmp_path), scopenav.open(tmp_path / "drawn.snav")
    start, target = (DIVIDED.at(mark) for mark in ("na" if reverse else "an"))
    course = region.course(track_along("awqxpn", drawing=DIVIDED), reverse=reverse)
    followers = region.follow_course(course), other.follow(target, start=start)
    own, routes, turns_on_the_ring = ffi.new("snav_progress *"), ffi.new("snav_progress *"), []
    for moment in drive(other.route(start, target).points, 3):
        steps = [follower.update(moment.position) for follower in followers]
        assert not lib.snav_course_follow(followers[0]._ride.course, ffi.NULL, 0, own)
        assert not lib.snav_follow(other._engine.core, 0, routes)
        assert (steps[0].next.text, own.exit_turn) == (steps[1].next.text, routes.exit_turn)
        turns_on_the_ring += [own.exit_turn] * bool(own.next.exit and not own.to_next_dm)
    assert len(turns_on_the_ring) > 10 and set(turns_on_the_ring) == {45 if reverse else -45}


def test_in_reverse_a_lone_one_way_road_is_kept_and_counted(valley):
    back = valley.course(track_along("bcgkj"), reverse=True)
    assert (back.distance_m, back.against_one_way_m) == pytest.approx((1700, 700), abs=2)


def opened(content, call):
    held = ffi.from_buffer("uint8_t[]", content)
    storage = ffi.new("desktop_storage *", (held, len(content)))
    course, info = ffi.new("snav_course *"), ffi.new("snav_course_info *")
    status = call(course, ffi.addressof(lib, "desktop_read"), storage)
    lib.snav_course_describe(course, info)
    waypoint, name = ffi.new("snav_waypoint *"), ffi.new("char[]", 5)
    found = lib.snav_course_waypoint(course, 0, waypoint, name, len(name))
    first = (ffi.string(name), round(waypoint.left_dm / 10)) if found == lib.SNAV_OK else found
    return status, info.is_reversed, info.has_reverse, info.waypoint_count, first


def test_the_core_opens_either_direction(made):
    marks = [(VALLEY.at("b"), "Baker"), (VALLEY.at("d"), "Dam")]
    content = made(gpx(track_along("abcdh"), waypoints=marks))._content
    assert opened(content, lib.snav_course_open) == (0, 0, 1, 2, (b"Bake", 1300))
    assert opened(content, lib.snav_course_open_reversed) == (0, 1, 1, 2, (b"Dam", 1500))
    assert opened(content[:256], lib.snav_course_open_reversed)[0] == lib.SNAV_COURSE_UNREAD


def test_a_file_of_one_direction_is_made_again_from_itself(valley, made, tmp_path, monkeypatch):
    track = [(*at, 100 + n / 10) for n, at in enumerate(track_along("ijkl4mh"))]
    content = gpx(track, waypoints=[(VALLEY.at("k"), "Mill")])
    expected = made(content, reverse=True)
    monkeypatch.setattr(file, "MAX_BYTES", len(expected._content) - 1)
    made(content).save(old := tmp_path / "old.course")
    monkeypatch.undo()
    assert opened(old.read_bytes(), lib.snav_course_open_reversed) == (
        lib.SNAV_NOT_IN_IMAGE,
        0,
        0,
        0,
        lib.SNAV_END,
    )
    with pytest.raises(InputError, match=r"old\.course: holds only one direction; make it again"):
        valley.follow_course(old, reverse=True)
    again = valley.course(old, reverse=True)
    assert [step.type for step in again.instructions] == [
        step.type for step in expected.instructions
    ]
    assert (again.distance_m, again.descent_m) == pytest.approx(
        (expected.distance_m, expected.descent_m), abs=3
    )
    assert places(again) == places(expected)
