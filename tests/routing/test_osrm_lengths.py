"""Car routes on real maps, beside an outside opinion and real trips."""

import statistics

import pytest

from benchmarks import osrm_lengths, taxi


@pytest.mark.parametrize("name", ["porto", "milan", "imperial-ca", "liechtenstein"])
def test_car_routes_are_about_as_long_as_osrms(maps, real_image, name):
    pairs = osrm_lengths.route_pairs(real_image(name), maps / f"{name}.osrm.csv")
    summary = osrm_lengths.summarise(pairs)
    assert summary.routed_share >= 0.99
    assert summary.median_ratio == pytest.approx(1, abs=0.03)
    assert summary.close_share >= 0.9
    if name == "imperial-ca":  # open country, where OSRM's durations are credible
        assert summary.median_time_ratio == pytest.approx(1, abs=0.15)


def test_town_trips_take_as_long_as_a_taxis(maps, real_image):
    ratios = taxi.time_ratios(real_image("porto"), maps / "porto-taxi.csv.gz")
    assert len(ratios) > 400
    assert statistics.median(ratios) == pytest.approx(1, abs=0.15)
