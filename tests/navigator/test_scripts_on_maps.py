"""Three real towns, whose names are in Chinese, Arabic and Cyrillic."""

import functools
import random

import pytest

import scopenav
from scopenav.base.folding import fold
from scopenav.base.spelling import latin
from scopenav.image.container import Container
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.inputs.tracks import Fix
from scopenav.routing.engine import Engine
from scopenav.simulator.film import Film
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.ride import Ride
from scopenav.simulator.screen import Screen
from scopenav.simulator.script import TYPE
from support.drawn import metres
from support.lettering import characters_in, form_of, uninstall_fonts

BUILDS = [("taichung", True), ("taichung", False), ("nasr-city", True), ("volgograd", False)]


@pytest.fixture(scope="module")
def town(maps, tmp_path_factory):
    """Gives the image, and all its names."""

    @functools.cache
    def build(name, has_fonts):
        path = tmp_path_factory.mktemp("town") / f"{name}.snav"
        with pytest.MonkeyPatch.context() as patch:
            if not has_fonts:
                uninstall_fonts(patch)
            scopenav.build(maps / f"{name}.osm.gz", path, jobs=1)
        image = Image.load(path)
        engine, count = Engine(image, 1 << 16), Contents(image).parameters.name_count
        return image, [engine.name(number + 1) for number in range(count)]

    return build


@pytest.mark.parametrize(("name", "has_fonts"), BUILDS)
def test_every_name_has_a_picture_for_each_sign(town, name, has_fonts):
    image, names = town(name, has_fonts)
    characters, forms = map(Container.of(image.content).section, ("GLYF", "FORM"))
    known = set(characters_in(characters))
    assert sum(not text.isascii() for text in names) > 200
    for text in names:
        if form := form_of(forms, text):
            assert form[0].count("?") == text.count("?"), text
            assert {sign for sign in form[0] if sign < "\x7f"} <= known
        else:
            assert set(text) <= known, text


@pytest.mark.parametrize(("name", "has_fonts"), BUILDS)
def test_a_name_is_typed_on_the_wheel_in_latin_letters(town, name, has_fonts):
    image, names = town(name, has_fonts)
    region = scopenav.open(image.source)
    others = [text for text in names if latin(text) != text and len(text) > 1]
    places = [place for text in others for place in region.find(text)[:1] if place.name == text]
    assert len(places) > 100
    for place in places:
        found = region.find(latin(place.name), near=(place.lat, place.lon))
        assert place.name in [each.name for each in found], latin(place.name)
    for place in random.Random(1).sample(places, 4):
        spelt = fold(latin(place.name))[:12].strip()
        navigator = Navigator([image], Screen(128, 64, one_bit=True))
        script = {1: ["select", "select", TYPE + spelt, "down", "select", "select"]}
        Ride(navigator, Film(navigator.screen), script).take(Fix((place.lat, place.lon)))
        for key in "down", "select", "select":  # past a street's house numbers
            if not navigator.status.trip:
                navigator.press(key)
                navigator.run()
        goal = navigator.status.destination
        best = region.find(spelt, near=(place.lat, place.lon))[0]
        assert navigator.status.trip, spelt
        assert metres((goal.lat / 1e6, goal.lon / 1e6), (best.lat, best.lon)) < 50, spelt
