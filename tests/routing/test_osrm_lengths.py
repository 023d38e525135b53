"""Car routes on real maps, beside an outside opinion."""

import pytest

from benchmarks import osrm_lengths


@pytest.mark.parametrize("name", ["porto", "milan", "imperial-ca", "liechtenstein"])
def test_car_routes_are_about_as_long_as_osrms(maps, real_image, name):
    pairs = osrm_lengths.route_pairs(real_image(name), maps / f"{name}.osrm.csv")
    summary = osrm_lengths.summarise(pairs)
    assert summary.routed_share >= 0.99
    assert summary.median_ratio == pytest.approx(1, abs=0.03)
    assert summary.close_share >= 0.85
