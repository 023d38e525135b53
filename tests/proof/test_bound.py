"""The proved bound against the queries themselves."""

import random
import struct
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import scopenav
from scopenav._core import ffi, lib
from scopenav.builder.synthetic import demo_region
from scopenav.checks.verify import sample_ends
from scopenav.image.container import with_section
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.proof.bound import SIDES, Survey, prove
from scopenav.proof.sites import FORWARD
from scopenav.routing.engine import Engine
from scopenav.routing.map import Map
from scopenav.routing.request import make_request
from support.built import image_of
from support.random_networks import grid, network_of, sprawl, tangle, town


def with_long_dead_ends(network, seed):
    """Hangs chains of slow roads on a network, some of them longer than milestones are apart."""
    rng = random.Random(seed)
    columns = network.tail, network.head, network.weight, network.level
    edges = list(zip(*(column.tolist() for column in columns), strict=True))
    places = list(zip(network.lat.tolist(), network.lon.tolist(), strict=True))
    for chain in range(2):
        end, weight = rng.randrange(network.vertex_count), rng.choice([1, 40])
        for _ in range(rng.choice([3, 8, 70 * chain])):
            lat, lon = places[end]
            places.append((lat - 37, lon - 11 * (1 if lon > 0 else -1) * (chain + 1)))
            edges += [(end, len(places) - 1, weight, 0), (len(places) - 1, end, weight, 0)]
            end = len(places) - 1
    return network_of(edges, places, network.scope)


def followed(engine, request):
    """Returns the statistics of a query that is found, read and followed."""
    if engine.leg(request).status == lib.SNAV_OK:
        point = ffi.new("snav_point *")
        lib.snav_rewind(engine.core)
        lib.snav_next(engine.core, point)
        assert not isinstance(engine.feed((point.position.lat, point.position.lon), None), int)
    return engine.stats()


def small_map(seed):
    network = [town(seed, 6), sprawl(seed), tangle(seed)][seed % 3]
    if seed % 3 < 2:
        network = with_long_dead_ends(network, seed)
    network = replace(network, vertex_ids=np.arange(network.vertex_count))
    cell_size = random.Random(seed).choice([4, 10, 40])
    return Contents(
        image_of(network, keep_levels=True, cell_size=cell_size, page_size=128 << seed % 2)
    )


@pytest.mark.parametrize("batch", range(3))
def test_every_pair_of_vertices_fits_with_no_margin(batch):
    slack = []
    for seed in range(12 * batch, 12 * (batch + 1)):
        contents = small_map(seed)
        proof, engine = Survey(contents, 1, limit=1).prove(), Engine(contents.image, 2**16)
        pairs = product(range(len(contents.vertices)), repeat=2)
        stats = [followed(engine, make_request(*pair, lib.SNAV_INSTRUCTIONS)) for pair in pairs]
        slack.append(proof.ram_for_vertices - max(each.least_ram for each in stats))
        assert slack[-1] >= 0, seed
        assert proof.ram_bound <= 1.5 * (proof.ram_for_vertices - slack[-1])
        assert all(s.max_queue_cellular + s.max_queue_boundary <= proof.queue_bound for s in stats)
    assert min(slack) <= 64, "the bound is so loose that this test could miss a fault"


@pytest.mark.parametrize("batch", range(2))
def test_positions_and_headings_fit_in_the_bound(batch):
    for seed in range(18 * batch, 18 * (batch + 1)):
        contents, rng = small_map(seed), random.Random(seed)
        engine = Engine(contents.image, prove(contents, jobs=1).ram_bound)
        for (start, target), heading in product(sample_ends(contents, 160, seed), range(4)):
            bearing = rng.randrange(90) + 120 * heading - 120 if heading else None
            followed(engine, make_request(start, target, lib.SNAV_INSTRUCTIONS, bearing, 65535))
            assert lib.snav_step(engine.core, 0) in (lib.SNAV_OK, lib.SNAV_NO_ROUTE), seed


@pytest.mark.parametrize("tag", ["PROF", "NEED"])
def test_turning_round_fits_in_a_bound_that_was_proved_without_it(tag):
    """As release 0.2 stored them, and as a tight fit does."""
    led_in = 0
    for seed in range(12):
        contents, rng = small_map(seed), random.Random(seed)
        proof = Survey(contents, 1, limit=1).prove()
        stored = struct.pack("<2I", proof.ram_bound, proof.queue_bound)
        image = Image.of(with_section(contents.image.content, tag, stored))
        tight, roomy = Engine(image, proof.ram_bound), Engine(image, 2**20)
        for ends in sample_ends(contents, 120, seed):
            request = make_request(*ends, lib.SNAV_INSTRUCTIONS, rng.randrange(360), 65535)
            one, other = tight.leg(request), roomy.leg(request)
            assert (one.status, one.cost, one.points) == (other.status, other.cost, other.points)
            followed(tight, request)
            led_in += lib.desktop_lead_in_of(tight.core).is_used
    assert led_in >= 50


def test_the_starts_that_are_passed_over_on_a_road_need_what_one_that_is_run_does():
    passed_over = 0
    for seed, side in product(range(30), SIDES):
        survey = Survey(small_map(seed), 1)
        roads, every_road = survey.roads, np.arange(len(survey.roads))
        if not len(roads):
            continue
        runs = [choose(every_road, side, 60) for choose in (roads.along, roads._evenly)]
        some, every = (
            set(zip(road.tolist(), survey._trials.run(roads, starts).tolist(), strict=True))
            for starts, road in runs
        )
        assert some == every, seed
        passed_over += len(runs[1][0]) - len(runs[0][0])
    assert passed_over > 1000


def test_a_start_inside_a_road_can_need_more_than_any_vertex():
    """Two villages, each within reach of the road between them but not of each other."""
    edges, places = [(0, 400, 50, 1), (400, 0, 50, 1)], []
    for v in range(800):
        places.append((v % 400 * 10, v // 400 * 90_000))
        if v % 400:
            edges += [(v - 1, v, 1, 0), (v, v - 1, 1, 0)]
    contents = Contents(image_of(network_of(edges, places, [(30, 0), (30, 0)]), keep_levels=True))
    proof, middle = prove(contents, jobs=1), (0, 0.045)
    engine = Engine(contents.image, proof.ram_bound)
    needs = [
        followed(engine, make_request(middle, end)).least_ram for end in [(0.00399, 0), (0, 0.046)]
    ]
    survey = Survey(contents, 1)
    survey.try_vertices()
    at_vertices = survey.need_near[FORWARD].max()
    survey.try_roads()
    assert survey.need_near[FORWARD].max() > 1.5 * at_vertices
    assert max(needs) <= proof.ram_bound


def test_linking_through_hubs_is_counted():
    edges = []
    for hub in range(0, 300, 20):
        edges += [(hub, hub + spoke, 1, 0) for spoke in range(1, 20)]
        edges += [(hub + spoke, hub + spoke, 1, 0) for spoke in range(1, 19)]
        edges += [(hub + 19, hub + 20, 1, 0)]
    network = network_of(edges, [(v, v) for v in range(301)])
    contents = Contents(image_of(replace(network, vertex_ids=np.arange(301)), keep_levels=True))
    need = followed(Engine(contents.image, 2**16), make_request(0, 300)).least_ram
    assert need <= prove(contents, jobs=1).ram_for_vertices


def test_the_proof_does_not_depend_on_the_threads():
    contents = Contents(image_of(town(3, 30), keep_levels=True, cell_size=60))
    assert prove(contents, jobs=1) == prove(contents, jobs=3)


@pytest.mark.parametrize(
    ("options", "remedy"), [({"hierarchy": False}, "again$"), ({"s_reach": True}, "s-reach")]
)
def test_an_image_without_a_hierarchy_has_no_proof(options, remedy):
    with pytest.raises(scopenav.InputError, match=f"cannot be proved.*{remedy}"):
        prove(Contents(image_of(town(1), keep_levels=True, **options)), jobs=1)


def test_the_search_of_the_boundary_hardly_grows_with_the_map():
    scans = {}
    for side, hierarchy in product((12, 48), (False, True)):
        network = grid(side, weight_of=lambda u, v: 1 + (u + v) * 7919 % 13)
        network = replace(network, vertex_ids=np.arange(side * side))
        region = Map(image_of(network, keep_levels=True, cell_size=16, hierarchy=hierarchy), 2**18)
        scans[side, hierarchy] = region.route(0, side * side - 1).stats.scanned_boundary
    assert scans[48, True] < 0.5 * scans[48, False]
    assert scans[48, True] / scans[12, True] < 0.5 * scans[48, False] / scans[12, False]


def test_the_least_ram_is_the_least_that_answers_whatever_was_given():
    image = image_of(demo_region())
    for start, target in sample_ends(Contents(image), 30):
        request = make_request(start, target)
        (least,) = {Engine(image, ram).leg(request).stats.least_ram for ram in (2**15, 2**24)}
        assert Engine(image, least).leg(request).stats.least_ram == least
        assert Engine(image, least - 1).leg(request).status == lib.SNAV_OUT_OF_MEMORY
