"""The land on the page of `route --html`, in a real browser."""

import numpy as np
import pytest
from test_html import browser, pixels, view, where  # noqa: F401

from scopenav.output.view import land
from support.coasts import WATER, archipelago, ring

SEA, WOOD, NAME = (195, 222, 241), (213, 230, 200), (51, 104, 143)
AWKWARD = "</script><script>alert(1)</script><!--"


def ends(chart):
    return [f"--{end}={lat},{lon}" for end, (lat, lon) in zip(
        ("from", "to"), map(chart.position, [(-900, 200), (900, 950)]), strict=True
    )]  # fmt: skip


@pytest.mark.parametrize("origin", [(48, 11), (-16.8, 179.997)])
def test_the_sea_lies_south_of_the_woods_and_names_stay_text(view, tmp_path, origin):  # noqa: F811
    chart = archipelago(origin)
    chart.way(ring(0, -150, 140), {"natural": "water", "name": AWKWARD})
    with view(chart.build(tmp_path).image, *ends(chart)) as page:
        picture = pixels(page)
        sea, wood = where(picture, SEA), where(picture, WOOD)
        assert len(sea) > 50_000 and len(wood) > 5000
        assert np.median(sea[:, 1]) > 500 > 200 > np.median(wood[:, 1])
        assert len(where(picture, NAME)) > 20


def test_land_that_is_too_much_is_fine_only_round_the_route(view, tmp_path, monkeypatch):  # noqa: F811
    chart = archipelago()
    chart.way([(900, 950), (40_000, 950)], "highway=primary")
    for x in range(10_000, 40_000, 1000):
        chart.way(ring(x, 2000, 300, rough=0.3), WATER)
    arguments = chart.build(tmp_path).image, *ends(chart)
    with view(*arguments) as page:
        whole = pixels(page)
    monkeypatch.setattr(land, "MOST_PIECES", 2000)
    route = chart.map.route(chart.position((-900, 200)), chart.position((900, 950)))
    assert [sheet["box"] is None for sheet in land.land_sheets(chart.map, [route])] == [True, False]
    with view(*arguments) as page:
        assert np.mean(np.abs(pixels(page) - whole).max(axis=2) > 16) < 0.002
