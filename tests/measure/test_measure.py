"""scopenav measure: each figure against a count made another way."""

import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest

import scopenav
from scopenav import RouteError
from scopenav._core import lib
from scopenav.base.stats import Stats
from scopenav.builder.preprocess.s_reach import compute_s_reach
from scopenav.checks.reference import Reference
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.measure import measure
from scopenav.measure.least_ram import RAM_USES, find_least_ram
from scopenav.measure.subject import Subject
from scopenav.measure.summary import spread
from scopenav.network import UNBOUNDED, ScopeLevel
from scopenav.output.measurement import to_html, to_text
from scopenav.routing.answers import Leg
from scopenav.routing.map import Map
from support.built import image_of, run, run_json
from support.drawn import Drawing
from support.random_networks import distances, grid, network_of, tangle


@pytest.fixture(scope="module")
def result(demo):
    return measure(Subject(Image.load(demo)), samples=60)


def with_ids(network):
    return replace(network, vertex_ids=np.arange(network.vertex_count))


def status_in(image, ram, query):
    try:
        Map(image, ram).route(query["from"], query["to"])
    except RouteError as error:
        return error.status
    return "ok"


def assert_least_ram_is_real(image, queries):
    for query in queries:
        assert status_in(image, query["least_ram"], query) == query["status"]
        assert status_in(image, query["least_ram"] - 1, query) == "out_of_memory"
        assert sum(query[use] for use in RAM_USES) == query["least_ram"]


def test_a_query_succeeds_in_its_least_ram_and_fails_one_byte_below(demo, result):
    assert result["statuses"] == {"ok": 60}
    assert_least_ram_is_real(Image.load(demo), result["queries"])


def test_least_ram_on_a_real_map(real_image):
    image = Image.load(real_image("porto"))
    queries = measure(Subject(image), samples=20)["queries"]
    assert len({query["least_ram"] for query in queries}) > 10
    assert_least_ram_is_real(image, queries)


def test_least_ram_where_the_state_grows_with_the_block():
    # The start leads to 100 hubs and each of those to 200 vertices, which all wait in the queue.
    hubs, count = range(2, 102), 20_102
    edges = [(0, 1, 10**6, UNBOUNDED), *((0, hub, 1, UNBOUNDED) for hub in hubs)]
    for v in range(102, count):
        edges += [(hubs[(v - 102) // 200], v, 1000, UNBOUNDED), (v, v - 1, 1000, UNBOUNDED)]
    network = network_of(edges, [(0, 0)] * count)
    image = image_of(with_ids(network), keep_levels=True, cell_size=len(edges))
    queries = measure(Subject(image), [(0, 1)])["queries"]
    assert queries[0]["least_ram"] > 2**18
    assert_least_ram_is_real(image, queries)


@pytest.mark.parametrize("claimed", [0, 4000, 4999, 5000, 5001, 200_000, 10**9])
def test_least_ram_does_not_rest_on_the_cores_accounts(claimed):
    tried = []

    def answer(ram):
        tried.append(ram)
        return Leg(lib.SNAV_OK if ram >= 5000 else lib.SNAV_OUT_OF_MEMORY, Stats(ram_cache=claimed))

    assert find_least_ram(answer, 2**20)[0] == 5000
    assert {4999, 5000} <= set(tried)
    assert len(tried) <= (3 if claimed == 5000 else 22)
    assert find_least_ram(answer, 4999)[0] is None


def test_work_and_reads_are_those_of_a_route_in_the_budget(demo, result):
    region = scopenav.open(demo, ram=result["ram"])
    for query in result["queries"]:
        route = region.route(query["from"], query["to"]).to_json()
        del route["stats"]["peak_ram"]
        expected = {**route["stats"], "cost": route["cost"], "distance_m": route["distance_m"]}
        assert expected.items() <= query.items()


def test_bands_share_out_the_routes_near_and_far(result):
    assert len(result["bands"]) >= 3
    assert sum(band["pairs"] for band in result["bands"]) == 60
    for band in result["bands"]:
        low, high = band["from_m"], band["to_m"] or math.inf
        members = [query for query in result["queries"] if low <= query["distance_m"] < high]
        for name in "least_ram", "scanned_cellular", "page_reads", "stretch", "dijkstra_scanned":
            assert band[name] == spread([query[name] for query in members])


def test_percentiles_are_by_nearest_rank():
    values = list(range(200, 0, -1))
    assert spread(values) == {"median": 100, "p99": 198, "max": 200, "mean": 100.5}
    assert spread([7]) == {"median": 7, "p99": 7, "max": 7, "mean": 7}


def test_the_sweep_counts_what_each_budget_answers(demo, result):
    image = Image.load(demo)
    for budget in result["sweep"]:
        statuses = [status_in(image, budget["ram"], query) for query in result["queries"]]
        assert budget["answered"] == statuses.count("ok")
    assert result["sweep"][0]["answered"] < 60 == result["sweep"][-1]["answered"]


def test_the_recommended_budget_is_the_least_with_headroom_and_a_useful_cache(demo, result):
    def reads(ram):
        region = scopenav.open(demo, ram=ram)
        return sum(region.route(q["from"], q["to"]).stats.page_reads for q in result["queries"])

    roomy = [
        b["ram"] for b in result["sweep"] if b["ram"] >= 1.25 * result["all"]["least_ram"]["max"]
    ]
    assert result["recommended_ram"] == next(ram for ram in roomy if reads(ram) <= 2 * reads(None))
    assert "It comes from a sample" in " ".join(to_text(result).split())


@pytest.mark.parametrize(("page", "nor_us", "sd_us"), [(256, 109, 708.8), (1024, 416.2, 1417.6)])
def test_times_follow_from_the_stated_assumptions(page, nor_us, sd_us):
    image = image_of(with_ids(grid(20)), page_size=page)
    (query,) = measure(Subject(image), [(0, 399)])["queries"]
    assert query["spi_nor_ms"] == pytest.approx(query["page_reads"] * nor_us / 1000, abs=0.01)
    assert query["sd_ms"] == pytest.approx(query["page_reads"] * sd_us / 1000, abs=0.01)


def test_stretch_is_against_the_plain_shortest_path():
    stretched = unrouted = 0
    for seed in range(60):
        network = with_ids(tangle(seed))
        image, rng = image_of(network, keep_levels=True, cell_size=8), random.Random(seed)
        plain = distances(network.vertex_count, network.tail, network.head, network.weight)
        pairs = [tuple(rng.choices(range(network.vertex_count), k=2)) for _ in range(8)]
        measured = measure(Subject(image), pairs)
        for pair, query in zip(pairs, measured["queries"], strict=True):
            if query["status"] == "ok":
                assert query["cost"] == pytest.approx(plain[pair] * (1 + query["stretch"]), 1e-5)
                stretched += query["stretch"] > 0
        unrouted += measured["no_route"]["pairs"]
        assert_least_ram_is_real(image, measured["queries"])
        assert to_text(measured) and to_html(measured)
    assert stretched > 5 and unrouted > 5


def test_positions_have_no_stretch_where_every_road_is_unbounded():
    rng = random.Random(2)
    two_way = grid(6, weight_of=lambda u, v: 100 + 30 * ((u + v) % 5))
    kept = np.array([rng.random() < 0.85 for _ in two_way.tail])
    columns = {name: getattr(two_way, name)[kept] for name in ("tail", "head", "weight", "level")}
    image = image_of(replace(two_way, **columns), keep_levels=True)
    starts = [(rng.uniform(0, 0.005), rng.uniform(0, 0.005)) for _ in range(200)]
    pairs = [(a, (a[0] + rng.uniform(-3e-4, 3e-4), a[1])) for a in starts[:100]]
    pairs += zip(starts[:100], starts[100:], strict=True)
    measured = measure(Subject(image), pairs)
    routes = [query for query in measured["queries"] if query["status"] == "ok"]
    assert len(routes) > 150
    assert {query["stretch"] for query in routes} == {0}


def test_plain_dijkstra_meets_in_the_middle():
    # The start has five dead ends of weight 1 beside the road of ten edges to the target.
    links = [(v, v + 1, 10) for v in range(10)] + [(0, v, 1) for v in range(11, 16)]
    edges = [(*ends, w, UNBOUNDED) for u, v, w in links for ends in ((u, v), (v, u))]
    image = image_of(with_ids(network_of(edges, [(0, v) for v in range(16)])))
    (query,) = measure(Subject(image), [(0, 10)])["queries"]
    assert (query["dijkstra_scanned"], query["dijkstra_max_queue"]) == (15, 6)


def test_partition_figures(demo, result):
    info, contents = scopenav.open(demo).info(), Contents(Image.load(demo))
    partition = dict(result["partition"])
    cell, around = contents.vertices["cell"], [set() for _ in range(info["cells"])]
    for ends in zip(contents.network.tail, contents.network.head, strict=True):
        outer, inner = sorted(ends, key=cell.__getitem__)
        if cell[outer] < 0 <= cell[inner]:
            around[cell[inner]].add(outer)
    assert any(around)
    assert partition.pop("cell_boundary") == spread(list(map(len, around)))
    assert partition.items() <= info.items()


def test_a_sample_keeps_within_components_and_crosses_longitude_180(tmp_path):
    picture = "a--b--c--d\n\ne--f--g--h"
    drawing = Drawing(picture, {"abcd": "highway=primary", "efgh": ""}, origin=(-16.8, 179.998))
    scopenav.build(drawing.write(tmp_path / "fiji.osm"), tmp_path / "fiji.snav")
    measured = measure(Subject(Image.load(tmp_path / "fiji.snav")), samples=40)
    assert measured["statuses"] == {"ok": 40}
    assert any(query["from"][1] * query["to"][1] < 0 for query in measured["queries"])


@pytest.mark.parametrize("shrink", [1, 4])
def test_s_reach_is_flagged_and_its_departures_are_counted(monkeypatch, shrink):
    # True values seldom change a cost, so they are also made too small.
    def shrunk(network, jobs):
        values = compute_s_reach(network, jobs=jobs)
        sides = "forward", "backward", "anti"
        return replace(values, **{side: getattr(values, side) // shrink for side in sides})

    monkeypatch.setattr("scopenav.builder.pipeline.compute_s_reach", shrunk)
    network = grid(7, lambda u, v: UNBOUNDED if v < 7 else 0, lambda u, v: 10 + u * v % 7)
    network = with_ids(replace(network, scope=(ScopeLevel(30, 10),)))
    pairs = [(start, target) for start in range(49) for target in (48 - start, (start + 15) % 49)]
    measured = measure(Subject(image_of(network, keep_levels=True, s_reach=True)), pairs)
    reference = Reference.of(network)
    wrong = sum(q["cost"] != reference.cost(q["from"], q["to"]) for q in measured["queries"])
    assert (measured["exact"], measured["inexact_routes"]) == (False, wrong)
    assert (wrong > 0) == (shrink > 1)
    assert f"not guaranteed exact: {wrong} of" in to_text(measured)


def test_the_command_prints_the_same_for_the_same_seed(capsys, demo, result):
    assert run_json(capsys, "measure", demo, "--samples", 60) == (
        0,
        [json.loads(json.dumps(result))],
    )
    _, (other,) = run_json(capsys, "measure", demo, "--samples", 60, "--seed", 2)
    assert other["all"] != result["all"]
    status, output, errors = run(capsys, "measure", demo, "--samples", 60)
    assert (status, errors) == (0, "")
    assert f"needs {result['all']['least_ram']['max']:,} bytes" in output
    assert "exact" not in output
    assert max(map(len, output.splitlines())) <= 100


def test_ram_fails_the_command_if_any_pair_does_not_fit(capsys, demo, result):
    needs = [query["least_ram"] for query in result["queries"]]
    for ram in max(needs), max(needs) - 1, 0:
        unfit = sum(need > ram for need in needs)
        status, output, errors = run(capsys, "measure", demo, "--samples", 60, "--ram", ram)
        assert status == (unfit > 0)
        assert (f": {unfit} of 60." in output) == (f": {unfit} of 60." in errors) == (unfit > 0)


def test_a_pairs_file_is_measured_in_order_and_strays_are_named(capsys, demo, result, tmp_path):
    rows = [(*query["from"], *query["to"]) for query in result["queries"][:2]]
    path = tmp_path / "pairs.csv"
    lines = [",".join(map(str, row)) for row in (rows[0], (1, 2, 3, 4), rows[1])]
    path.write_text("\n".join(["from_lat,from_lon,to_lat,to_lon", *lines]))
    status, output, errors = run(capsys, "measure", demo, "--pairs", path, "--json")
    measured = json.loads(output)
    first, second = (query["least_ram"] for query in result["queries"][:2])
    assert [query.get("least_ram") for query in measured["queries"]] == [first, None, second]
    assert (status, measured["seed"], measured["all"]["pairs"]) == (0, None, 2)
    assert errors == f"scopenav: {path}, line 3: left out, as no_road_nearby\n"


def test_bad_input_gets_one_message(capsys, demo, tmp_path):
    away, damaged, bare = (tmp_path / name for name in ("away.csv", "damaged.snav", "bare.snav"))
    away.write_text("from_lat,from_lon,to_lat,to_lon\n-29.974,45.049,-29.9,45.0075\n")
    content = demo.read_bytes()
    damaged.write_bytes(content[: len(content) // 2] + bytes(len(content)))
    bare.write_bytes(image_of(network_of([], [(0, 0)])).content)
    cases = {
        "give an IMAGE": [],
        "cannot read": [tmp_path / "missing.snav"],
        "is damaged": [damaged],
        "has no roads": [bare],
        "look swapped": [demo, "--pairs", away],
        "takes the place of": [demo, "--pairs", away, "--seed", 3],
        "at least 1": [demo, "--samples", 0],
        "is not a size": [demo, "--ram", "lots"],
        "is also an input": [demo, "--html", demo],
    }
    for cause, arguments in cases.items():
        status, output, errors = run(capsys, "measure", *arguments)
        assert (status, output, errors.count("\n")) == (2, "", 1)
        assert cause in errors
