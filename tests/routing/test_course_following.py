"""Following a course: joining it, leaving it, and its file."""

import struct
from itertools import groupby, pairwise

import pytest

import scopenav
from scopenav import InputError
from scopenav._core import ffi, lib
from scopenav.routing.courses.file import BLOCK_BYTES, PAYLOAD_BYTES, seal
from support.built import drawn_map
from support.drawn import Drawing
from support.drives import drive, moved
from support.round_trips import length_of
from support.valley import PICTURE, VALLEY, WAYS, line_through, moments_along, track_along


@pytest.fixture(scope="module")
def valley(tmp_path_factory):
    return drawn_map(VALLEY, tmp_path_factory.mktemp("valley"), profile="car")


def ride(region, course, marks, /, noise=0, **options):
    """Returns the progress for each fix, up to the arrival."""
    if isinstance(course, str):
        course = region.course(track_along(course))
    follower, steps = region.follow_course(course), []
    for moment in moments_along(marks, noise, **options):
        steps.append(follower.update(moment.position, moment.course))
        if steps[-1].state == "arrived":
            assert moment.driven_m > length_of(line_through(marks)) - 100
            break
    return steps


def prompts(steps):
    return [text for text, _ in groupby(step.next.text for step in steps)]


def ways_back(steps):
    return sum(step.rerouted for step in steps)


@pytest.mark.parametrize("options", [{}, {"noise": 8}, {"noise": 8, "course": True}, {"speed": 90}])
@pytest.mark.parametrize("marks", ["abfea", "fbaefgkjf", "efjnjfe", "abfeabfeabfea", "ijkl4mhgfei"])
def test_a_round_trip_is_followed_to_its_end(valley, marks, options):
    course = valley.course(track_along(marks))
    steps = ride(valley, course, marks, **options)
    assert steps[0].distance_left_m == pytest.approx(course.distance_m, abs=25)
    assert (steps[-1].state, ways_back(steps)) == ("arrived", 0)
    if not options:
        assert prompts(steps) == [
            text for text, _ in groupby(step.text for step in course.instructions[1:])
        ]
        assert all(a.distance_left_m >= b.distance_left_m for a, b in pairwise(steps))


def test_a_loop_does_not_arrive_for_one_who_comes_to_its_start_by_its_end(valley):
    course = valley.course(track_along("abfea"))
    follower = valley.follow_course(course)
    approach = [
        moment.position for moment in drive([moved(VALLEY.at("a"), -150, 0), VALLEY.at("a")], 5)
    ]
    steps = [follower.update(fix) for fix in approach + [VALLEY.at("a")] * 20 + track_along("ab")]
    assert min(step.distance_left_m for step in steps) == pytest.approx(1100, abs=10)
    assert steps[-1].state == "on_route"


@pytest.mark.parametrize(("course", "marks"), [("abcgfea", "gfea"), ("efjnjfe", "jfe")])
def test_it_is_joined_anywhere(valley, course, marks):
    steps = ride(valley, course, marks, 4)
    assert (steps[-1].state, ways_back(steps)) == ("arrived", 0)


def test_turning_early_on_an_out_and_back_stretch_needs_no_way_back(valley):
    steps = ride(valley, "efjnjfe", "efjfe", 4)
    assert (steps[-1].state, ways_back(steps)) == ("arrived", 0)


def test_one_who_starts_elsewhere_is_led_to_it(valley):
    steps = ride(valley, "abcd", "ieabcd")
    assert (steps[-1].state, ways_back(steps)) == ("arrived", 1)
    assert steps[0].state == "off_route"
    assert steps[5].distance_left_m == pytest.approx(700 + 1500 - 25, abs=5)


def test_the_way_back_leads_ahead(valley):
    course = valley.course(track_along("abcdhm"))
    steps = ride(valley, course, "abfghm")
    assert steps[-1].state == "arrived"
    planned = [step for step in steps if step.rerouted]
    assert 1 <= len(planned) <= 6
    assert all(step.state == "on_route" and step.next.type != "via" for step in planned)
    # The last is planned beyond g. Going back up East Road, against the course, would add 900 m.
    assert planned[-1].distance_left_m == pytest.approx(450 + 400, abs=20)
    assert any(step.next.text == "Turn right onto East Road" for step in steps[-150:])


def test_crossing_a_later_stretch_does_not_skip_to_it(valley):
    # The rider leaves at b, crosses the last stretch at f, and is back on the course at j.
    steps = ride(valley, "abcgkjiefgh", "abfjiefgh", 3)
    at_f = steps[150:175]
    assert min(step.distance_left_m for step in at_f) > 2000
    assert steps[-1].state == "arrived"


def test_going_the_wrong_way_along_it_is_not_following_it(valley):
    steps = ride(valley, "abcd", "cba")
    assert ways_back(steps) >= 1 and steps[-1].state != "arrived"
    assert steps[-1].distance_left_m > 1400


def test_wild_fixes_neither_reroute_nor_arrive(valley):
    track = track_along("abcgfea")
    follower = valley.follow_course(valley.course(track))
    wild = {40: [(0, 0)] * 9, 90: [VALLEY.at("a")] * 2, 150: [VALLEY.at("n")] * 4}
    fixes = [fix for at, true in enumerate(track[:300]) for fix in [true, *wild.get(at, ())]]
    steps = [follower.update(fix) for fix in fixes]
    assert not ways_back(steps) and "arrived" not in {step.state for step in steps}
    assert steps[-1].distance_left_m == pytest.approx(2600 - 1495, abs=5)


def test_beside_a_drawn_stretch_there_is_no_way_back_to_plan(valley):
    follower = valley.follow_course(valley.course(track_along("ij34")))
    beside = track_along("ij3")
    beside += [
        moment.position for moment in drive([VALLEY.at("3"), moved(VALLEY.at("3"), 90, 60)], 4)
    ]
    steps = [follower.update(fix) for fix in beside]
    assert steps[-1].state == "off_route" and not ways_back(steps)


def test_it_outlasts_its_map(valley, tmp_path):
    valley.course(track_along("abcdhm")).save(tmp_path / "tour.course")
    expected = ride(valley, tmp_path / "tour.course", "abcdhm")
    renamed = {"ab": "name=Changed", "ae": "", "efgh": "", "bf": "", "dhm": ""}
    rebuilt = drawn_map(Drawing(PICTURE, renamed), tmp_path, profile="foot", page_size=128)
    assert ride(rebuilt, tmp_path / "tour.course", "abcdhm") == expected
    assert ways_back(ride(rebuilt, tmp_path / "tour.course", "abfghm"))
    elsewhere = drawn_map(Drawing(PICTURE, WAYS, origin=(10, 10)), tmp_path)
    assert ride(elsewhere, tmp_path / "tour.course", "abcdhm") == expected
    steps = ride(elsewhere, tmp_path / "tour.course", "abfghm")
    assert (steps[-1].state, ways_back(steps), steps[200].state) == ("arrived", 0, "off_route")


def test_other_queries_may_come_between_its_fixes(valley):
    course = valley.course(track_along("abcdhm"))
    follower = valley.follow_course(course)
    for number, fix in enumerate(track_along("abfghm")):
        step = follower.update(fix)
        assert step.next.name != "South Street"
        if number % 25 == 0:
            valley.route(VALLEY.at("i"), VALLEY.at("l"))
    assert step.state == "arrived"


def test_a_long_course_takes_the_same_ram_and_few_reads(tmp_path):
    path = tmp_path / "drawn.snav"
    bound = scopenav.build(VALLEY.write(tmp_path / "drawn.osm"), path, ram="16K").ram_bound
    region = scopenav.open(path, ram=int(bound))
    away = [moved(VALLEY.at("m"), -200 * n, 60 * (n % 2)) for n in range(1, 10_000)]
    course = region.course(track_along("abcdhm") + away)
    assert course.distance_m > 2e6 and ffi.sizeof("snav_course") == 768
    follower = region.follow_course(course)
    storage, most, planned = follower._ride.storage, 0, 0
    for fix in [*track_along("abfghm"), *[(0, 0)] * 3, *[away[8000]] * 8]:
        before = storage.reads
        step = follower.update(fix)
        most, planned = max(most, storage.reads - before), planned + step.rerouted
    assert planned and step.state == "on_route"
    assert step.distance_left_m == pytest.approx(length_of(away[8000:]), rel=0.001)
    assert most < 120 and len(course._content) > 1000 * BLOCK_BYTES


def test_a_read_that_fails_is_taken_up_again(valley):
    course = valley.course(track_along("abcdhm"))
    plain, failing = (valley.follow_course(course)._ride for _ in "ab")
    track = [(round(lat * 1e6), round(lon * 1e6)) for lat, lon in track_along("abfghm", speed=20)]
    expected = [plain.feed(fix, None) for fix in track]
    progress, failures = ffi.new("snav_progress *"), 0
    for fix, step in zip(track, expected, strict=True):
        lib.snav_course_feed(failing.course, ffi.new("snav_fix *", [fix]))
        status = lib.SNAV_BUSY
        while status:
            is_retry = status == lib.SNAV_COURSE_UNREAD
            failing.storage.failing_read = 0 if is_retry else failing.storage.reads + 1
            status = lib.snav_course_follow(failing.course, valley._engine.core, 1, progress)
            failures += status < 0
        assert type(step).unpack(ffi.buffer(progress)[:]) == step
    assert failures > 10


@pytest.mark.parametrize("box", [(47, 10, 49, 12), (47.998, 11.005, 48.001, 11.008), (0, 0, 1, 1)])
def test_a_view_gives_the_pieces_in_its_box(valley, box):
    course = valley.course(track_along("abcgkjfea" * 12, speed=25))
    south, west, north, east = (round(side * 1e6) for side in box)
    points = [(round(lat * 1e6), round(lon * 1e6)) for lat, lon in course.points]
    expected = [
        (a, b)
        for a, b in pairwise(points)
        if max(a[0], b[0]) >= south and min(a[0], b[0]) <= north
        if max(a[1], b[1]) >= west and min(a[1], b[1]) <= east
    ]
    own, view, piece = (
        valley.follow_course(course)._ride,
        *map(ffi.new, ("snav_course_view *", "snav_piece *")),
    )
    assert not lib.snav_view_course(view, ffi.new("snav_box *", ((south, west), (north, east))))
    found = []
    while (status := lib.snav_next_of_course(own.course, view, piece)) != lib.SNAV_END:
        assert status >= 0
        if status == lib.SNAV_OK:
            start = getattr(piece, "from")
            found.append(((start.lat, start.lon), (piece.to.lat, piece.to.lon)))
            assert piece.joins == (len(found) > 1 and found[-2][1] == found[-1][0]) or box[0] != 47
    assert found == expected


def forged(content, at, word):
    content = content[:at] + struct.pack("<I", word) + content[at + 4 :]
    payloads = [content[at : at + PAYLOAD_BYTES] for at in range(0, len(content), BLOCK_BYTES)]
    return seal(payloads, struct.unpack_from("<I", content, 8)[0])


@pytest.mark.parametrize(
    ("change", "message", "status"),
    [
        (lambda good: b"", "is empty, not a course", lib.SNAV_COURSE_UNREAD),
        (lambda good: b"<gpx>" * 99, "is not a course; make one", lib.SNAV_BAD_COURSE),
        (lambda good: good[:50], "is cut off after 50 bytes", lib.SNAV_COURSE_UNREAD),
        (lambda good: good[:256], "is cut off: it has 256 of", lib.SNAV_COURSE_UNREAD),
        (lambda good: good[:20] + b"?" + good[21:], "damaged in its header", lib.SNAV_BAD_COURSE),
        (lambda good: good[:140] + b"?" + good[141:], "bytes 128 and 256", lib.SNAV_BAD_COURSE),
        (lambda good: forged(good, 4, 2), "made by a newer scopenav", lib.SNAV_NEWER_FORMAT),
        (lambda good: forged(good, 12, 1 << 16), "made by a newer", lib.SNAV_NEWER_FORMAT),
        (lambda good: forged(good, 20, 0), "is damaged", lib.SNAV_BAD_COURSE),
        (lambda good: forged(good, 128, 2**30), "is damaged", lib.SNAV_BAD_COURSE),
    ],
)
def test_a_bad_file_is_refused_by_name(valley, tmp_path, change, message, status):
    content = change(valley.course(track_along("abc"))._content)
    (tmp_path / "tour.course").write_bytes(content)
    with pytest.raises(InputError, match=f"tour.course: .*{message}"):
        valley.follow_course(tmp_path / "tour.course").update(VALLEY.at("a"))
    own = valley._ride(content)
    assert (own.resume() or own.feed((48_000_000, 11_000_000), None)) == status
