"""Something is said wherever a traveller could go wrong, and what the signs say."""

import random
from dataclasses import replace

import pytest

import scopenav
from scopenav.builder.writer import sections
from scopenav.routing.instructions import _as_written, word
from support.built import drawn_map
from support.drawn import Drawing
from support.drives import drive
from support.raw_roundabouts import RawRoundabouts
from support.traveller import Streets, Traveller, try_routes

MOTORWAY = "highway=motorway, oneway=yes"
RAMP = "highway=motorway_link, oneway=yes"


def texts(router, drawing, marks):
    return [step.text for step in router.route(*map(drawing.at, marks)).instructions[1:-1]]


@pytest.fixture
def said(tmp_path):
    def build(drawing, **options):
        router = drawn_map(drawing, tmp_path, **options)
        return lambda marks: texts(router, drawing, marks)

    return build


FORK = """
    e   f
    c   d



      b
      |
      a
      z
    """


@pytest.mark.parametrize("name", ["Hill Road", ""])
@pytest.mark.parametrize("shapes", [True, False])
def test_a_fork_whose_branches_share_the_name(said, name, shapes):
    ways = dict.fromkeys(("za", "ab", "bc", "bd", "ce", "df"), f"name={name}")
    steps = said(Drawing(FORK, ways), shapes=shapes)
    ending = f" for {name}" if name else ""
    assert (steps("ze"), steps("zf")) == (["Keep left" + ending], ["Keep right" + ending])


BEND = """
    a----b----c

                 d
    """
SIDE = """
    a----b----c
         |
         d
    """


def test_a_straight_branch_is_announced_if_the_other_has_its_name_too(said):
    steps = said(Drawing(BEND, {"abc": "name=Main", "bd": "name=Main"}))
    assert steps("ac") == ["Keep left for Main"]
    assert said(Drawing(BEND, {"abc": "name=Main", "bd": "name=Side"}))("ac") == []
    assert said(Drawing(SIDE, {"abc": "name=Main", "bd": "name=Main"}))("ac") == []


@pytest.mark.parametrize(
    ("main", "onward"),
    [
        ("name=Main", ""),
        ("highway=primary", ""),
        ("highway=primary, name=Main", "name=Main"),
        ("", "highway=service"),
    ],
)
def test_going_straight_on_where_the_obvious_road_turns(said, main, onward):
    (step,) = said(Drawing(SIDE, {"abd": main, "bc": onward}))("ac")
    assert step.startswith("Continue straight")


def test_a_driveway_is_a_choice_only_if_no_name_tells_it_apart(said):
    for name, expected in ("", []), ("Main", ["Turn right onto Main"]):
        ways = {"abd": "name=Main", "bc": f"highway=service, name={name}"}
        assert said(Drawing(SIDE, ways))("ad") == expected


def test_a_street_that_bends_where_another_goes_straight_on(said):
    picture = "a--------b--------c\n                        d"
    steps = said(Drawing(picture, {"abd": "name=Main", "bc": "name=Side"}))
    assert steps("ad") == ["Keep right for Main"]


def test_a_motorway_that_bends_away_from_its_ramp(said):
    picture = "a--------b--------c\n                        d"
    steps = said(Drawing(picture, {"abd": MOTORWAY, "bc": RAMP, "cda": "highway=living_street"}))
    assert steps("ad") == ["Keep right"]


def test_a_step_sideways_is_two_turns(said):
    picture = """
        a-------------b-------------c
        f-------------d------1------e
        """
    steps = said(Drawing(picture, {"abc": "name=Main", "bd": "", "fde": ""}, column_m=4))
    assert steps("a1") == ["Turn right", "Turn left"]


def test_a_turn_behind_the_last_two_metres_of_a_street_is_announced(said):
    rows = ["a" + "-" * 60 + "b-c", *[""] * 14, " " * 90 + "e"]
    picture = "\n".join([" " * 93 + "d", *[""] * 14, *rows])
    ways = {"ab": "name=Main", "bc": "name=Main", "cd": "", "be": "name=Side"}
    assert said(Drawing(picture, ways, column_m=1))("ad") == ["Keep left"]


def test_turning_back_a_step_beyond_a_junction_is_a_u_turn(said):
    picture = "\n".join([" " * 20 + "d", *[""] * 9, "a" + "-" * 60 + "b-c" + "-" * 40 + "e"])
    ways = {"ab": "name=Main", "bc": "name=Main", "ce": "name=Far", "bd": "name=Side"}
    banned = [("ab", "b", "bd", "restriction=no_left_turn")]
    steps = said(Drawing(picture, ways, restrictions=banned, column_m=1), profile="bike")
    assert steps("ad")[0].startswith("Make a U-turn")


def test_the_arrow_shows_how_a_road_sets_out_and_not_where_it_bends_to(tmp_path):
    picture = """
        d----------------------------c
                                     |
                                     |
                                     |
                                     |
        a----------------------------b----------e
        """
    town = Drawing(picture, {"abe": "name=Main", "bcd": "name=Side"}, column_m=1.8)
    turn = drawn_map(town, tmp_path).route(town.at("a"), town.at("d")).instructions[1]
    # 18 m to the north, and then 7 m to the west.
    assert turn.bearing == pytest.approx(339, abs=6)


def test_a_ramp_that_lies_straight_on_is_announced(said):
    picture = """
               d

        a----b--------c
        """
    ways = {"ab": "highway=primary, name=Main", "bd": "highway=primary", "bc": RAMP, "cd": ""}
    assert said(Drawing(picture, ways))("ac") == ["Continue straight"]


def test_a_road_between_the_two_ends_of_a_loop_is_no_fork(said):
    picture = """
                  d
        a----b------------c
                  e
        """
    steps = said(Drawing(picture, dict.fromkeys(("ab", "bc", "bdeb"), "name=Main")))
    assert steps("ac") == ["Continue straight onto Main"]


@pytest.mark.parametrize("loop", ["name=Yard", "name=Yard, oneway=yes"])
def test_a_small_loop_beside_a_street_does_not_lie_to_the_north(said, loop):
    picture = "\n".join(["    c", *[""] * 9, "d", "    b", "e", *[""] * 9, "    a"])
    assert said(Drawing(picture, {"abc": "name=Main", "bdeb": loop}, column_m=1.5))("ac") == []


def test_a_shallow_exit_needs_no_word_to_one_who_stays_on_the_motorway(said):
    picture = "a" + "-" * 23 + "b" + "-" * 30 + "c\n" + " " * 47 + "r"
    steps = said(Drawing(picture, {"abc": MOTORWAY, "br": RAMP, "rca": "highway=living_street"}))
    assert steps("ac") == []


def test_a_road_that_is_nearly_as_straight_after_a_last_bend_is_a_choice(said):
    picture = """
                                          a




                             k
                             b





        c                                               d
        """
    assert said(Drawing(picture, {"akb": "", "bc": "", "bd": ""}, column_m=2))("ac") != []


def test_two_roads_to_one_side_get_different_words(said):
    picture = """
                   d
        a    x

                   e
             z
        """
    ways = {"zx": "name=Z", "xa": "name=A", "xd": "name=D", "xe": "name=E"}
    steps = said(Drawing(picture, ways))
    assert (steps("zd"), steps("ze")) == (["Turn right onto D"], ["Turn sharp right onto E"])


EXIT = Drawing(
    """
    a---------b-----------c
                  r------s
                         t
    """,
    {
        "abc": f"{MOTORWAY}, ref=IP1;A20",
        "brs": f"{RAMP}, destination=Lisboa;Coimbra, destination:ref=A1",
        "st": "name=Outer Road",
        "tca": "highway=living_street",
    },
    nodes={"b": "highway=motorway_junction, ref=12a"},
)


def test_an_exit_has_its_number_and_sign(tmp_path):
    router = drawn_map(EXIT, tmp_path)
    depart, step, *_ = router.route(EXIT.at("a"), EXIT.at("t")).to_json()["instructions"]
    assert (depart["text"], depart["exit_number"]) == ("Head east on IP1 / A20", "")
    assert step["text"] == "Take exit 12a on the right towards A1: Lisboa, Coimbra"
    assert (step["exit_number"], step["destination"]) == ("12a", "A1: Lisboa, Coimbra")
    assert (step["type"], step["exit"]) == ("ramp_right", None)
    ahead = router.follow(EXIT.at("t")).update(EXIT.at("a")).next
    assert (ahead.text, ahead.exit_number) == (step["text"], "12a")
    assert texts(drawn_map(EXIT, tmp_path, names=False), EXIT, "at")[0] == (
        "Take the ramp on the right"
    )


def test_signs_are_worded_without_saying_a_thing_twice():
    sign = {"destination": "A1: Lisboa"}
    assert word("keep_left", "A1", **sign) == "Keep left for A1 towards Lisboa"
    assert word("left", "North (A1)", **sign) == "Turn left onto North (A1) towards Lisboa"
    assert word("keep_right", "A1", destination="A1") == "Keep right for A1"
    assert word("keep_right", exit_number="7", **sign) == "Keep right at exit 7 towards A1: Lisboa"
    assert _as_written("Rua Nova;Rua Velha") == "Rua Nova / Rua Velha"
    assert _as_written("Tom &amp; Co") == "Tom &amp; Co"
    assert _as_written("Ring (IP1;A20)") == "Ring (IP1 / A20)"


CROSS = """
        n
    w   x   e
        s
    """


@pytest.mark.parametrize(("direction", "order"), [("anticlockwise", "enw"), ("clockwise", "wne")])
def test_a_mini_roundabout_is_a_roundabout(tmp_path, direction, order):
    node = {"x": f"highway=mini_roundabout, direction={direction}"}
    town = Drawing(CROSS, {"sxn": "name=Main", "wxe": "name=Cross"}, nodes=node)
    router = drawn_map(town, tmp_path)
    steps = [router.route(town.at("s"), town.at(arm)).instructions[1] for arm in order]
    assert [(step.type, step.exit) for step in steps] == [("roundabout", n) for n in (1, 2, 3)]
    assert steps[1].text == "At the roundabout, take the 2nd exit onto Main"


def test_a_car_train_is_called_a_train(said):
    ways = {"ab": "", "bc": "route=shuttle_train, motorcar=yes, name=Shuttle", "cd": "name=Yard"}
    steps = said(Drawing("a--b=====c--d", ways))
    assert steps("ad") == ["Board the train (Shuttle)", "Leave the train onto Yard"]


def test_the_manoeuvre_after_next_is_told_when_it_follows_closely(tmp_path):
    picture = """
        a---------b---c
              f---d---------------e---g
                                  h
        """
    town = Drawing(picture, {"abc": "", "bd": "", "fdeg": "", "eh": ""}, column_m=25)
    follower = drawn_map(town, tmp_path).follow(town.at("h"))
    told = {}
    for moment in drive([town.at(mark) for mark in "abdeh"]):
        now = follower.update(moment.position)
        told[town.spell([(now.next.lat, now.next.lon)])] = now.then
    assert [then and then.text for then in told.values()] == [
        "Turn left",
        None,
        "Arrive at your destination",
        None,
    ]
    assert told["b"].distance_m == pytest.approx(50, abs=2)


@pytest.mark.parametrize(("name", "profile"), [("porto", "car"), ("liechtenstein", "bike")])
def test_a_traveller_finds_the_way_by_the_instructions(maps, real_image, name, profile):
    router = scopenav.open(real_image(name, profile))
    roundabouts = RawRoundabouts(maps / f"{name}.osm.pbf", by_bike=profile == "bike")
    completed, share, _ = try_routes(router, 200, random.Random(1), roundabouts)
    assert completed >= 0.98 and share < 0.3


def test_the_traveller_needs_them(real_image):
    """Without the forks, it gets lost."""
    router, chance = scopenav.open(real_image("monaco")), random.Random(1)
    streets = Streets(router)
    lost = 0
    for _ in range(50):
        route = router.route(*chance.sample(streets.ids, 2))
        kept = [route.instructions[0]]
        for step in route.instructions[1:]:
            if step.type.startswith("keep"):
                kept[-1] = replace(kept[-1], distance_m=kept[-1].distance_m + step.distance_m)
            else:
                kept.append(step)
        lost += not Traveller(streets, route.vertices[0], kept).travel()
    assert lost > 10


def test_the_plain_vertices_change_under_3_percent_of_the_instructions(
    maps, real_image, tmp_path, monkeypatch
):
    """The builder takes its bearings a little differently from the core."""
    noted, chance = scopenav.open(real_image("monaco")), random.Random(1)
    monkeypatch.setattr(sections, "write_plain", lambda *_: b"")
    scopenav.build(maps / "monaco.osm.pbf", tmp_path / "bare.snav")
    bare, ids = scopenav.open(tmp_path / "bare.snav"), Streets(noted).ids
    pairs = [chance.sample(ids, 2) for _ in range(100)]
    with_notes, without = (
        {(*pair, step.type, step.lat) for pair in pairs for step in r.route(*pair).instructions}
        for r in (noted, bare)
    )
    assert len(with_notes ^ without) < 0.03 * len(without)
