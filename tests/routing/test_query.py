"""How a query behaves: what it reads, how it steps, and where it starts."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import scopenav
from scopenav._core import ffi, lib
from scopenav.base.limits import MAX_COST, MAX_WEIGHT
from scopenav.builder.synthetic import demo_region, road_network
from scopenav.checks.verify import sample_ends
from scopenav.image.contents import Contents
from scopenav.network import UNBOUNDED, RoadFlag
from scopenav.routing.engine import Engine
from scopenav.routing.map import Map
from scopenav.routing.request import make_request
from support.built import image_of, map_of
from support.drawn import Drawing, metres
from support.random_networks import network_of


@pytest.fixture(scope="module")
def country():
    return Contents(image_of(road_network(60_000), cell_size=600))


def corners(contents):
    vertices = contents.vertices
    diagonal = vertices["lat"].astype(np.int64) + vertices["lon"]
    return [
        (v["lat"] / 1e6, v["lon"] / 1e6) for v in vertices[[diagonal.argmin(), diagonal.argmax()]]
    ]


def test_cells_that_a_route_only_crosses_are_not_read_until_it_is_unrolled(country):
    engine = Engine(country.image, 32 * 1024)
    offsets = engine.storage.offsets = ffi.new("uint32_t[]", 20_000)
    engine.storage.offset_room, engine.storage.reads = len(offsets), 0
    vertices = country.vertices
    page = country.container.sections["GRPH"].start + (
        vertices["handle"] >> country.parameters.slot_bits
    )

    def cells_read():
        pages = np.array(ffi.unpack(offsets, engine.storage.reads)) // country.image.page_size
        return set(vertices["cell"][np.isin(page, pages)].tolist()) - {-1}

    ends = corners(country)
    assert engine.search(make_request(*ends)) == lib.SNAV_OK
    searched = cells_read()
    point, on_route = ffi.new("snav_point *"), []
    while lib.snav_next(engine.core, point) == lib.SNAV_OK:
        on_route += [point.vertex] * point.is_vertex

    # Cells in the middle half of the route.
    middle = on_route[len(on_route) // 4 : -len(on_route) // 4]
    crossed = set(vertices["cell"][middle].tolist()) - {-1}
    assert len(crossed) >= 5
    assert not crossed & searched
    assert crossed <= cells_read()


def test_a_step_is_bounded_and_small_steps_give_the_same_route(country):
    engine = Engine(country.image, 32 * 1024)
    request = make_request(*corners(country))
    whole = engine.leg(request)
    lib.snav_route(engine.core, ffi.new("snav_request *", request))
    status, steps, before = lib.SNAV_BUSY, 0, engine.stats()
    while status == lib.SNAV_BUSY:
        status, after = lib.snav_step(engine.core, 1), engine.stats()
        assert after.page_reads - before.page_reads <= 40
        assert after.scanned_cellular - before.scanned_cellular <= 1
        before, steps = after, steps + 1
    cost = ffi.new("uint32_t *")
    assert (status, lib.snav_cost(engine.core, cost), cost[0]) == (0, 0, whole.cost)
    assert steps > whole.stats.scanned_cellular > 0


def test_a_cancelled_query_leaves_the_engine_usable(country):
    engine = Engine(country.image, 32 * 1024)
    request = make_request(*corners(country))
    expected = engine.leg(request)
    lib.snav_route(engine.core, ffi.new("snav_request *", request))
    assert lib.snav_step(engine.core, 100) == lib.SNAV_BUSY
    lib.snav_cancel(engine.core)
    assert lib.snav_step(engine.core, 100) == lib.SNAV_CANCELLED
    assert engine.leg(request) == expected


def test_memory_does_not_grow_with_the_map(country):
    small, large = image_of(road_network(3000)), country.image
    needs = [Map(image, 2**16).route(5, 5).stats for image in (small, large)]
    assert len({(stats.ram_state, stats.ram_cache) for stats in needs}) == 1


def test_snapping_finds_the_nearest_road():
    contents = Contents(image_of(demo_region()))
    region, points = Map(contents.image, 2**16), contents.roads
    xy = np.stack([points["lon"] * math.cos(math.radians(45.03)), points["lat"]], axis=1) * 0.111195
    piece = points["is_first"][1:] == 0
    a, along = xy[:-1][piece], np.diff(xy, axis=0)[piece]
    shunned = RoadFlag.MOTORWAY | RoadFlag.RAMP | RoadFlag.TUNNEL | RoadFlag.FERRY
    may_lose = points["flags"][:-1][piece] & shunned != 0
    rng, tried = random.Random(1), 0
    for _ in range(300):
        wanted = rng.uniform(45.005, 45.05), rng.uniform(-29.99, -29.9)
        at = np.array([wanted[1] * math.cos(math.radians(45.03)), wanted[0]]) * 111_195
        share = ((at - a) * along).sum(1) / np.maximum((along * along).sum(1), 1e-9)
        apart = np.hypot(*(a + along * share.clip(0, 1)[:, None] - at).T)
        nearest = apart.min()
        if may_lose[apart.argmin()]:  # test_snapping.py has those
            continue
        route = region.route(wanted, wanted, snap_radius_m=5000)
        # An end within half a weight unit of a vertex, or a map unit, moves there.
        assert metres(wanted, route.points[0]) == pytest.approx(nearest, abs=3, rel=0.002)
        assert route.cost == 0
        tried += 1
    assert tried >= 200


@pytest.mark.parametrize("shapes", [True, False])
def test_distance_and_duration_agree_with_the_roads(shapes):
    network = demo_region()
    full, image = Map(image_of(network), 2**16), image_of(network, shapes=shapes, cell_size=800)
    for start, target in sample_ends(Contents(image), 80):
        if isinstance(start, int):
            route, drawn = Map(image, 2**16).route(start, target), full.route(start, target)
            length = sum(metres(a, b) for a, b in pairwise(drawn.points))
            assert route.cost == drawn.cost
            assert route.distance_m == pytest.approx(length, rel=0.01, abs=5)
            assert route.duration_s == pytest.approx(route.cost / 10, rel=0.02, abs=2)


def test_a_heading_picks_the_side_of_the_road(tmp_path):
    street = Drawing("a-----1-2---b", {"ab": ""})
    street.write(tmp_path / "map.osm")
    scopenav.build(tmp_path / "map.osm", tmp_path / "map.snav")
    region, ends = scopenav.open(tmp_path / "map.snav"), (street.at("1"), street.at("2"))
    assert street.spell(region.route(*ends, heading=90).points) == "12"
    assert street.spell(region.route(*ends, heading=270).points) == "1a2"


def chain(weights):
    edges = [(v, v + 1, weight, UNBOUNDED) for v, weight in enumerate(weights)]
    network = network_of(edges, [(0, 100 * v) for v in range(len(weights) + 1)])
    return replace(network, vertex_ids=np.arange(len(weights) + 1))


def test_the_largest_cost_is_exact_and_a_larger_one_is_named():
    region = map_of(chain([MAX_WEIGHT, MAX_WEIGHT, 1, 1, MAX_WEIGHT]), keep_levels=True)
    assert region.route(0, 3).cost == MAX_COST
    for target in 4, 5:
        with pytest.raises(scopenav.RouteError) as caught:
            region.route(0, target)
        assert caught.value.status == "cost_overflow"


@pytest.mark.parametrize("end", [-1, 2**64, 1.5, "12", (91, 0), (0, 181), (math.nan, 0), (1, 2, 3)])
def test_an_end_that_is_no_position_or_id_is_refused(end):
    with pytest.raises(scopenav.InputError, match="neither a vertex id nor"):
        map_of(chain([1]), keep_levels=True).route(0, end)
