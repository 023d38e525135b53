"""Format 1's optional sections and a course of version 1, which every later version must read.

Never rebuild the files in format_1_additions/. `region` is the demo region, and `hilly` the same
over generated ground. `graph` has its own ids, and `lattice` is large enough for an overview.
`town` is drawn, with a sign, a mini-roundabout and three scripts. Its glyphs are from Noto Sans,
under the SIL Open Font License.
"""

import hashlib
import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import scopenav
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.proof.bound import MARGIN_LABELS, prove
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.screen import Screen
from support.drives import drive
from support.frozen import assert_read_whole

FOLDER = Path(__file__).parents[1] / "format_1_additions"
NAMES = ["region", "hilly", "graph", "lattice", "town"]
ADDED = {"HIER", "PROF", "KIND", "SIGN", "MINI", "PLAI", "HGHT", "FIND", "OVER", "GLYF"}


def expected(name):
    return json.loads((FOLDER / f"{name}.json").read_text("utf-8"))


def opened(name):
    """In no more RAM than it says that it needs."""
    return scopenav.open(FOLDER / f"{name}.snav", ram=expected(name)["info"]["ram_bound"])


def digest(rows):
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()


def view_digest(region, metres_a_pixel):
    roads = region.roads_in(region.bounds(), metres_a_pixel)
    pieces = [
        (sorted(piece), road.road_class, road.name)
        for road in roads
        for piece in pairwise(road.points)
    ]
    return digest(sorted(pieces))


def street_row(start, target, name):
    """The ink of the small screen's last row, which names the target."""
    navigator = Navigator([Image.load(FOLDER / "town.snav")], Screen(128, 64, one_bit=True))
    navigator.fix(tuple(start), 90)
    navigator.go(tuple(target), name)
    navigator.run()
    is_ink = np.asarray(navigator.picture())[52:, :, 0] == 0
    rows, columns = np.nonzero(is_ink)
    cropped = is_ink[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    return ["".join(" #"[bit] for bit in row) for row in cropped.astype(int)]


def test_every_added_section_is_kept():
    images = (Contents(Image.load(FOLDER / f"{name}.snav")) for name in NAMES)
    assert {tag for image in images for tag in image.container.sections} >= ADDED


@pytest.mark.parametrize("name", NAMES)
def test_the_whole_image_is_read(name):
    assert_read_whole(FOLDER / f"{name}.snav", expected(name))


@pytest.mark.parametrize("name", ["region", "graph", "town"])
def test_no_query_needs_more_than_the_stored_bound(name):
    proof = prove(Contents(Image.load(FOLDER / f"{name}.snav")), jobs=1)
    assert proof.ram_bound <= expected(name)["info"]["ram_bound"]
    assert proof.queue_bound - MARGIN_LABELS <= expected(name)["queue_bound"]


@pytest.mark.parametrize("name", NAMES)
def test_routes(name):
    region = opened(name)
    for start, target, cost, *totals in expected(name)["routes"]:
        route = region.route(start, target)
        assert route.cost == cost
        found = route.distance_m, route.duration_s, route.ascent_m, route.descent_m
        assert [total is None for total in found] == [total is None for total in totals]
        assert [t or 0 for t in found] == pytest.approx([t or 0 for t in totals], rel=0.02)


def test_signs_and_mini_roundabouts():
    start, target = expected("town")["journey"]
    texts = [step.text for step in opened("town").route(start, target).instructions]
    assert "Take exit 12 on the right towards Київ" in texts
    assert "At the roundabout, take the 3rd exit onto Οδός Ερμού" in texts


@pytest.mark.parametrize("name", ["region", "town"])
def test_finding(name):
    region = opened(name)
    for text, kind, near, wanted in expected(name)["finds"]:
        found = region.find(text, kind=kind, near=near, limit=None)
        assert sorted([place.name, place.kind, place.town] for place in found) == wanted


def test_the_overview():
    for metres_a_pixel, wanted in expected("lattice")["views"]:
        assert view_digest(opened("lattice"), metres_a_pixel) == wanted


def test_glyphs():
    *journey, wanted = expected("town")["glyphs"]
    assert street_row(*journey) == wanted


def test_a_course_is_followed_with_its_cues():
    course = expected("hilly")["course"]
    follower = opened("hilly").follow_course(FOLDER / "hilly.course")
    told = [follower.update(moment.position) for moment in drive(course["line"], 6)]
    left = told[0].distance_left_m, told[0].duration_left_s, told[0].ascent_left_m
    assert left == pytest.approx(tuple(course["totals"]), rel=0.02)
    assert {progress.next.text for progress in told} >= set(course["cues"])
    assert told[-1].state == "arrived" and not any(progress.rerouted for progress in told)
