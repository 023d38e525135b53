"""scopenav draw and scopenav simulate."""

from pathlib import Path

import numpy as np
import pytest
import towns
from PIL import Image, ImageSequence

import scopenav
from scopenav.cli.demo import film_demo
from scopenav.simulator import film
from support.built import run, run_json

TOWN = towns.town()
FORMAT_1 = Path(__file__).parents[1] / "format_1"


def at(mark):
    return "{},{}".format(*TOWN.at(mark))


@pytest.fixture
def image(town_image, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return town_image().source


def test_draw_writes_a_frame_and_counts_its_roads(capsys, image):
    options = "--at", at("e"), "--scale", 4, "--size", "320x240", "--ram", "16K", "-o", "f.png"
    status, [figures] = run_json(capsys, "draw", image, *options)
    assert (status, figures["roads"]) == (0, 13)
    assert 0 < figures["bytes_read"] < 2 * Path(image).stat().st_size
    assert Image.open("f.png").size == (320, 240)
    assert run(capsys, "draw", image, "--one-bit", "--to", "zapf", "-o", "f.png")[0] == 0
    assert len(Image.open("f.png").getcolors()) == 2


def test_the_first_releases_images_are_drawn(capsys):
    images = sorted(FORMAT_1.glob("*.snav"))
    assert images
    for path in images:
        for scale in 2, 100:
            status, [figures] = run_json(capsys, "draw", path, "--scale", scale)
            assert status == 0 and figures["roads"] > 0, (path, scale)


def test_simulate_drives_the_route_that_the_keys_choose(capsys, image):
    keys = "select select type:zapf down select @3 out"
    status, [figures] = run_json(capsys, "simulate", image, "--from", at("1"), "--keys", keys)
    assert (status, figures["arrived"], figures["reroutes"]) == (0, True, 0)
    animation = Image.open("ride.gif")
    assert figures["fixes"] < animation.n_frames <= figures["frames"]


def test_simulate_follows_a_track_that_goes_wrong(capsys, image):
    Path("ride.nmea").write_bytes(b"".join(towns.sentences(TOWN, "1hebc", speed=10)))
    options = "--track", "ride.nmea", "--to", at("c"), "-o", "ride.png"
    status, [figures] = run_json(capsys, "simulate", image, *options)
    assert (status, figures["arrived"]) == (0, True) and figures["reroutes"] >= 1
    assert run(capsys, "simulate", image, *options[:-1], "ride.gif")[0] == 0
    exact, quantised = (
        np.array(
            [np.array(f.convert("RGB"), int) for f in ImageSequence.Iterator(Image.open(name))]
        )
        for name in ("ride.png", "ride.gif")
    )
    assert np.abs(exact[-1] - quantised[-1]).mean() < 3


def test_a_long_ride_is_thinned_out(capsys, image, monkeypatch):
    monkeypatch.setattr(film, "MOST_FRAMES", 8)
    _, [figures] = run_json(capsys, "simulate", image, "--from", at("g"), "--to", at("k"))
    assert figures["fixes"] > 40 and 6 <= figures["frames"] <= 10


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("draw --size 100x64", 2, "from 128x64 to 960x960"),
        ("draw --size big", 2, "WIDTHxHEIGHT"),
        ("draw --scale 0", 2, "from 0.1 to"),
        ("draw --scale nan", 2, "from 0.1 to"),
        ("draw --heading 999", 2, "heading"),
        ("draw -o f.jpg", 2, "must end in"),
        ("draw -o nowhere/f.png", 2, "nowhere"),
        ("draw --keys jump", 2, "'jump' is not a key"),
        ("draw --keys @5,up,@2", 2, "goes back"),
        ("draw --keys select,select,type:q", 2, "no name goes on with 'q'"),
        ("draw --keys type:q", 2, "offers no letters"),
        ("draw --ram 1K", 1, "too little"),
        ("draw --at 11,48", 1, "not on this map"),
        ("simulate", 2, "nothing to simulate"),
        ("simulate --to 48.2,11", 1, "no road near"),
        ("simulate --to Atlantis", 2, "Atlantis"),
        ("simulate --track none.gpx", 2, "none.gpx"),
        ("simulate --track none.gpx --from 48,11", 2, "not both"),
        ("simulate --to 48,11 --every 0", 2, "at least 1"),
    ],
)
def test_a_failure_gets_one_line(capsys, image, line, status, cause):
    command, *options = line.split()
    result, _, errors = run(capsys, command, image, *options)
    assert (result, errors.count("\n")) == (status, 1) and cause in errors, errors


def test_the_demos_trip_arrives_at_what_it_typed(demo, tmp_path):
    ride = film_demo(demo, tmp_path / "demo.gif")
    [shop] = scopenav.open(demo).find("Quayside Cycles")
    assert ride.has_arrived and ride.destination == shop.position
    assert Image.open(tmp_path / "demo.gif").n_frames > 50
