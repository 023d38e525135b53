"""Coasts and lakes that an extract has cut, or that are mapped badly."""

import numpy as np
import pytest

import scopenav
from support.coasts import COAST, WATER, Chart, archipelago, ring, shore, square

BOX = -2000, -2000, 2000, 2000
TOWN = -900, 200, 900, 950
SEA, INLAND = [(0, -400), (-800, -1500), (800, -300)], [(0, 500), (-800, 1800), (800, 150)]


@pytest.fixture(params=[BOX, None], ids=["header", "no header"])
def chart(request):
    return Chart(box=request.param).town(*TOWN)


@pytest.mark.parametrize("origin", [(48, 11), (-16.8, 179.997), (78, 15), (0, 0)])
def test_islands_and_a_lake_on_one_keep_their_shapes(tmp_path, origin):
    chart = archipelago(origin).build(tmp_path)
    assert chart.is_wet((0, -200), (-1500, -1500), (1500, -700), (120, -900))
    assert chart.is_dry((-700, -500), (300, -500), (330, -880), *INLAND)
    assert not chart.land("shore") and not chart.repairs("shore")


@pytest.mark.parametrize("reach", [5000, 1900, 1000])
def test_a_coast_is_closed_wherever_it_ends(chart, tmp_path, reach):
    chart.ways(shore(-reach, reach), 4, COAST)
    chart.build(tmp_path)
    assert chart.is_wet(*SEA) and chart.is_dry(*INLAND)


@pytest.mark.parametrize(
    "road", [[(-500, 1500), (-30, 1500), (-30, 1990)], [(-500, 1750), (70, 1750)]]
)
def test_a_loose_end_goes_to_the_nearest_edge_and_round_a_road(tmp_path, road):
    chart = Chart(box=BOX).town(-1900, -900, -1000, 900)
    chart.way([(-1000, 900), *road], "highway=residential")
    chart.way([(-900, -2500), (-900, -1000), (-900, 0), (-450, 800), (0, 1450)], COAST)
    chart.build(tmp_path)
    assert chart.is_wet((200, 1750), (80, 1970)) and chart.is_dry(*road)


@pytest.mark.parametrize("reach", [300, 3000])
@pytest.mark.parametrize("turn", [1, 1j, -1, -1j])
def test_a_straight_coast_by_one_straight_road_has_its_sea(tmp_path, reach, turn):
    def turned(*points):
        return [((turn * point).real, (turn * point).imag) for point in points]

    chart = Chart()
    chart.way(turned(-200 + 100j, 200 + 100j), "highway=residential")
    chart.way(turned(-reach, reach), COAST)
    chart.build(tmp_path)
    assert chart.is_wet(*turned(-250 - 20j, 250 - 20j, -250 - 500j, 250 - 500j))
    assert chart.is_dry(*turned(-250 + 20j, 250 + 20j))


def test_the_sea_ends_at_the_headers_box(tmp_path):
    chart = Chart(box=BOX).town(*TOWN)
    chart.way(shore(-5000, 5000), COAST)
    chart.build(tmp_path)
    assert chart.is_wet((-1990, -1990), (1990, -1990)) and chart.is_dry((0, -2010), (2010, -500))


@pytest.mark.parametrize("box", [(9000, 9000, 9500, 9500), (-3e6, -3e6, 3e6, 3e6)])
def test_a_header_that_is_wrong_does_no_harm(tmp_path, box):
    chart = Chart(box=box).town(*TOWN)
    chart.way(shore(-2500, 2500), COAST)
    chart.build(tmp_path)
    assert chart.is_wet(*SEA) and chart.is_dry(*INLAND)


def test_a_coast_may_lack_a_way_and_nodes_and_have_one_reversed(chart, tmp_path):
    points = shore(-3000, 3000)
    for part in points[:100], points[108:130], points[129:150][::-1], points[149:]:
        chart.way(part, COAST)
    chart.is_missing = lambda point: abs(point[0]) > 1950 or 1200 < point[0] < 1300
    chart.build(tmp_path)
    assert chart.is_wet(*SEA, (-400, -200)) and chart.is_dry(*INLAND)


def test_a_coast_that_would_flood_the_town_is_a_line(chart, tmp_path):
    chart.way(shore(-5000, 5000)[::-1], COAST)
    chart.build(tmp_path)
    assert not chart.land("water") and chart.land("shore")
    assert chart.repairs("shores drawn as a line") == 1


def test_a_scrap_of_coast_makes_no_sea(tmp_path):
    chart = Chart(box=BOX).town(*TOWN)
    chart.way(shore(0, 150), COAST)
    chart.build(tmp_path)
    assert not chart.land("water") and chart.repairs("shores drawn as a line") == 1


@pytest.mark.parametrize("kept", [201, 185], ids=["whole", "cut"])
def test_a_map_of_an_island_has_sea_all_round(chart, tmp_path, kept):
    chart.way(ring(0, 500, 1300)[:kept], COAST)
    chart.build(tmp_path)
    assert chart.is_wet((0, -1200), (-1700, 500), (1800, 1800)) and chart.is_dry(
        (0, 500), (0, -500)
    )


def test_an_island_drawn_the_wrong_way_round_stays_an_island(chart, tmp_path):
    chart.way(shore(-5000, 5000), COAST)
    chart.way(ring(0, -900, 300)[::-1], COAST)
    chart.build(tmp_path)
    assert chart.is_wet(*SEA) and chart.is_dry((0, -900))


def test_an_islet_alone_does_not_flood_the_mainland(chart, tmp_path):
    chart.way(ring(0, -900, 200), COAST)
    chart.build(tmp_path)
    assert chart.is_dry(*INLAND, (0, -900)) and chart.land("shore")


def test_a_village_whose_coast_is_missing_stays_dry_and_a_bridge_does_not(tmp_path):
    chart = Chart().town(-3000, 200, 3000, 2000).town(0, -3100, 300, -2800, 100)
    chart.way([(0, 200), (0, -2800)], "highway=primary, bridge=yes")
    chart.way(shore(-8000, 8000), COAST)
    chart.build(tmp_path)
    assert chart.is_dry((150, -2950), (0, -3100)) and chart.is_wet((0, -1500), (1500, -2900))
    assert chart.repairs("kept out of the water") == 1


def test_a_ferry_does_not_stretch_the_frame(tmp_path):
    chart = Chart().town(*TOWN)
    chart.way([(0, 200), (0, -90_000)], "route=ferry, motor_vehicle=yes")
    chart.way(shore(-5000, 5000), COAST)
    chart.build(tmp_path)
    assert chart.is_wet(*SEA) and chart.is_dry((0, -20_000))


def test_an_estuary_whose_banks_end_unevenly_floods_nothing_beyond(tmp_path):
    chart = Chart().town(-3000, 200, -300, 1500).town(300, 200, 3000, 1500)
    chart.way([(-300, 350), (300, 350)], "highway=primary, bridge=yes")
    chart.way([(-9000, 0), (-100, 0), (-100, 1700)], COAST)
    chart.way([(1500, 2100), (100, 2100), (100, 0), (9000, 0)], COAST)
    chart.build(tmp_path)
    assert chart.is_wet((0, 1000), *SEA) and chart.is_dry((700, 3000), (-1000, 3000), (700, 1800))


def test_a_strait_has_land_on_both_sides(chart, tmp_path):
    chart.way(shore(-5000, 5000), COAST)
    chart.way(shore(-5000, 5000, -1000)[::-1], COAST)
    chart.build(tmp_path)
    assert chart.is_wet((0, -500), (1500, -500)) and chart.is_dry((0, -1500), *INLAND)


def test_an_island_that_is_cut_along_longitude_180_is_whole(tmp_path):
    chart = Chart((-16.8, 180)).town(-600, -300, 600, 300)
    for side in 1, -1:
        half = [(0, -1000), (900, -900), (1000, 900), (0, 1000), (0, -1000)]
        half = [(side * x, side * y) for x, y in half]
        chart.way(half, COAST, lons=dict.fromkeys((0, 3, 4), -180 * side))
    chart.build(tmp_path)
    assert chart.is_dry((-1, 800), (1, 800), (800, 0), (-800, 0))
    assert chart.is_wet((-1, 1200), (1, -1200), (1300, 0), (-1300, 0)) and not chart.land("shore")


def test_a_box_cuts_the_land_too(tmp_path):
    chart = Chart().town(-9000, 200, 9000, 500, 300)
    chart.way(shore(-12_000, 12_000), COAST)
    chart.way(ring(8000, 1500, 300), WATER)
    chart.build(tmp_path, bbox=(*chart.position((-1000, -1000)), *chart.position((1000, 1000))))
    assert chart.is_wet((0, -900)) and chart.is_dry((8000, 1500), (8000, -900))


def test_a_lake_that_lacks_a_way_is_closed_and_keeps_its_island(chart, tmp_path):
    outline = ring(0, -900, 600)
    ways = [chart.way(outline[:90]), chart.way(outline[89:175][::-1]), 999_999]
    chart.area(ways, [chart.way(ring(0, -900, 100))])
    chart.build(tmp_path)
    assert chart.is_wet((-300, -900), (0, -500)) and chart.is_dry((0, -900), (0, -1800), *INLAND)
    assert chart.repairs("waters closed") == 1


@pytest.mark.parametrize("way", [1, -1])
def test_a_great_lake_lies_on_the_side_without_roads(chart, tmp_path, way):
    chart.area([*chart.ways(shore(-5000, 5000)[::way], 3), 999_999])
    chart.build(tmp_path)
    assert chart.is_wet(*SEA) and chart.is_dry(*INLAND)


def test_a_shore_with_towns_on_both_sides_is_a_line(chart, tmp_path):
    chart.town(-900, -1000, 900, -250).way([(0, 200), (0, -250)], "highway=primary")
    chart.area([chart.way(shore(-5000, 5000)), 999_999])
    chart.build(tmp_path)
    assert not chart.land("water") and chart.repairs("shores drawn as a line") == 1


def test_the_island_of_a_missing_lake_is_no_lake(chart, tmp_path):
    chart.area([999_999], [chart.way(ring(0, -900, 200))])
    chart.way(ring(1200, -900, 200), WATER)
    chart.build(tmp_path)
    assert chart.is_dry((0, -900)) and chart.is_wet((1200, -900))


def test_a_cut_forest_is_closed_along_the_edge(tmp_path):
    chart = Chart(box=BOX).town(*TOWN)
    chart.area([chart.way(shore(-3000, 3000, 1400)), 999_999], tags="landuse=forest")
    chart.build(tmp_path)
    assert chart.lie_in("wood", (0, 1800), (0, 1000)) == [True, False]


@pytest.mark.parametrize("tags", [WATER, COAST, "leisure=park"])
def test_a_small_area_that_is_cut_does_not_run_on_into_the_unknown(tmp_path, tags):
    chart = Chart().town(0, 0, 1000, 1500, 500)
    chart.way([(1000, 1000), (1500, 1000)], "highway=residential")
    chart.way([(1490, 100), (1350, 100), (1350, 400), (1490, 400), (1700, 400), (1490, 100)], tags)
    chart.is_missing = lambda point: point[0] > 1500
    kind = "park" if "park" in tags else "water"
    assert chart.build(tmp_path).lie_in(kind, (1420, 250), (2200, 250)) == [True, False]


def test_waters_that_overlap_touch_or_cross_themselves_leave_no_hole(chart, tmp_path):
    chart.way(shore(-5000, 5000), COAST)
    chart.way(square(1000, -300, 1200, 800), "waterway=riverbank")
    chart.way(square(1100, 700, 1500, 1200), WATER)
    chart.way([(-1500, 1200), (-1100, 1600), (-1100, 1200), (-1500, 1600), (-1500, 1200)], WATER)
    one, other = square(0, 1200, 200, 1400), square(200, 1400, 400, 1600)
    chart.area([*chart.ways(one, 4), *chart.ways(other, 4)])
    chart.build(tmp_path)
    assert chart.is_wet((1100, -200), (1150, 750), (-1450, 1400), (-1150, 1400))
    assert chart.is_wet((100, 1300), (300, 1500)) and chart.is_dry((100, 1500), (-1300, 1550))


@pytest.mark.parametrize("tags", ["", WATER], ids=["bare", "tagged twice"])
def test_an_old_multipolygon_keeps_its_hole(chart, tmp_path, tags):
    chart.area([chart.way(ring(0, -900, 500), WATER)], [chart.way(ring(0, -900, 100))], tags)
    chart.build(tmp_path)
    assert chart.is_wet((300, -900)) and chart.is_dry((0, -900))


def test_two_extracts_fill_each_others_gaps(tmp_path):
    paths = []
    for side in -1, 1:
        chart = Chart(box=(min(side, 0) * 2000, -2000, max(side, 0) * 2000, 2000)).town(*TOWN)
        chart.way(shore(-5000, 5000), COAST)
        chart.way(ring(0, 1500, 300), WATER)
        chart.is_missing = lambda point, side=side: side * point[0] < 0
        paths.append(chart.write(tmp_path / f"{side}.osm"))
    report = scopenav.build(paths, tmp_path / "both.snav", jobs=1)
    chart.map = scopenav.open(tmp_path / "both.snav")
    assert chart.is_wet(*SEA, (-200, 1500), (200, 1500)) and chart.is_dry(*INLAND)
    assert not any("waters closed" in what for what in report.repaired)


def test_any_scribble_builds_and_floods_no_town(tmp_path):
    for seed in range(25):
        chance = np.random.default_rng(seed)
        chart = Chart(box=BOX if seed % 2 else None).town(*TOWN)

        def scribble(tags="", chance=chance, chart=chart):
            points = chance.integers(-6, 7, (chance.integers(1, 7), 2)) * 400 + 30
            points = [tuple(point) for point in points.tolist()]
            return chart.way(points + points[:1] * (tags != WATER and chance.random() < 0.3), tags)

        for _ in range(chance.integers(4)):
            scribble(COAST)
        scribble("waterway=river, name=Wend")
        chart.area([scribble(), scribble()], [scribble()], "natural=wood")
        chart.area([chart.way([(5000, 5000), (5100, 5000)]), scribble(WATER)])
        streets = [(x, y) for x in range(-750, 751, 150) for y in range(350, 801, 150)]
        wet = chart.build(tmp_path).lie_in("water", *streets)
        assert np.mean(wet) < 0.1, seed
