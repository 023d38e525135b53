"""The land on the navigator's screen, against a drawing of the source."""

from functools import reduce

import numpy as np
import pytest

import scopenav
from scopenav._core import lib
from scopenav.builder.demo_map import START, TARGET
from scopenav.image.file import Image
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.screen import Screen
from support.coasts import COAST, Chart, archipelago, ring
from support.plain_land import Agreement, PlainLand, agreement, frame, is_bluish

QUAY = 0, 200


def held_to_source(source, folder, scales, views):
    images = folder / "land.snav", folder / "bare.snav"
    for image, land in zip(images, (True, False), strict=True):
        scopenav.build(source, image, land=land, jobs=1)
    plain = PlainLand(source)
    for scale in scales:
        each = (agreement(plain, *images, spot, scale) for spot in plain.spots_by_the_water(views))
        total = reduce(Agreement.plus, each)
        assert min(total.water, total.land) > 100
        assert total.water_drawn >= 0.98 * total.water and total.land_drawn >= 0.98 * total.land
    assert plain.wet_share_of_roads(scopenav.open(images[0])) < 0.005


@pytest.mark.parametrize("origin", [(48, 11), (-16.8, 179.997)])
def test_frames_of_generated_coasts_agree_with_their_source(tmp_path, origin):
    chart = archipelago(origin)
    chart.way([(0, 200), (0, -600)], "route=ferry, motor_vehicle=yes")
    chart.way([(0, -600), (-100, -900), (300, -1300), (700, -900)], "highway=residential")
    held_to_source(chart.write(tmp_path / "isles.osm"), tmp_path, (2, 8), 3)


def test_frames_of_monaco_agree_with_its_source(maps, tmp_path):
    held_to_source(maps / "monaco.osm.pbf", tmp_path, (2, 8, 32), 3)


@pytest.mark.parametrize("screen", [Screen(), Screen(128, 64, True), Screen(131, 203)], ids=str)
def test_the_pixels_do_not_depend_on_ram_or_strips(isles, screen):
    for scale, heading in (0.3, 10), (2, None), (5, 133), (12, 271), (60, 45):
        view = isles.image, isles.position(QUAY), scale, heading, screen
        roomy = frame(*view)
        assert np.array_equal(roomy, frame(*view, lines=0, ram=4096))
        assert np.array_equal(roomy, frame(*view, lines=100, strip_rows=8))


def test_a_turned_view_has_no_streaks(tmp_path):
    chart = Chart().town(-100, -100, 100, 100, 200)
    chart.way(ring(0, 0, 190, rough=0), COAST)
    for angle in range(12):
        chart.way(ring(1500 * np.cos(angle), 1500 * np.sin(angle), 300, 900), COAST)
    chart.build(tmp_path)
    for heading in range(0, 360, 23):
        pixels = frame(chart.image, chart.position((100, 100)), 4, heading)
        assert is_bluish(pixels[:70, :200]).all() and is_bluish(pixels[:170, :30]).all()


def test_only_water_is_bluish_and_night_is_dark(isles):
    inland = isles.image, isles.position((0, 950)), 5
    day, night = (frame(*inland, settings=each)[40:100] for each in (0, lib.SNAV_NIGHT))
    for pixels in day, night:
        colours, counts = np.unique(pixels.reshape(-1, 3), axis=0, return_counts=True)
        assert np.count_nonzero(counts > 400) == 4  # bare, built up, park and wood
        assert (colours[counts > 400].mean(axis=1) > 180).all() == (pixels is day)
    assert not is_bluish(day).any()


def test_one_bit_has_patterns_for_water_and_railways_alone(isles, tmp_path):
    bare = archipelago().build(tmp_path, land=False).image

    def added_ink(point):
        view = isles.position(point), 4, None, Screen(one_bit=True)
        return (frame(isles.image, *view) != frame(bare, *view))[..., 0]

    assert added_ink(QUAY)[180:196, 140:].mean() == pytest.approx(0.25, abs=0.02)
    inland = added_ink((0, 950))
    assert 240 < inland[65:85].sum() < 400 and not inland[:65].any()


def test_a_large_water_is_named_off_the_route(isles, tmp_path):
    nameless = archipelago().build(tmp_path, names=False).image
    view = isles.position((-900, 200)), 16
    named, plain = (frame(image, *view)[:200] for image in (isles.image, nameless))
    letters = (named != plain).any(axis=2) & (named.sum(axis=2) < 400)
    assert letters.sum() > 60 and is_bluish(named[letters]).all()


def test_the_route_is_the_strongest_thing_on_the_demos_land(demo):
    navigator = Navigator([Image.load(demo)], Screen())
    navigator.zoom(16)
    navigator.go(TARGET)
    navigator.fix((45.0167, -29.9339), 140)
    navigator.run(1000)
    pixels = np.asarray(navigator.picture()).astype(int)[85:200].reshape(-1, 3)
    colours, counts = np.unique(pixels, axis=0, return_counts=True)
    vividness = np.ptp(colours, axis=1)
    assert is_bluish(pixels).mean() > 0.2
    assert vividness[counts > 150].max() > 3 * vividness[counts > 1500].max()


def test_the_demos_roads_keep_out_of_its_water(demo):
    chart = Chart((45, -30))
    chart.map = scopenav.open(demo)
    roads = chart.map.roads_in(chart.map.bounds())
    points = [point for road in roads if road.road_class != "ferry" for point in road.points]
    assert np.mean(chart.lie_in("water", *chart.points(points))) < 0.003
    assert chart.is_dry(*chart.points([START, TARGET]))
