"""build --ram, and where its bound is shown."""

import re
from dataclasses import replace

import pytest

import scopenav
from scopenav.builder.pipeline import Options, make_image
from scopenav.checks.verify import verify
from scopenav.cli import main
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.network import UNBOUNDED, Report
from scopenav.proof.bound import Survey, prove
from support.built import image_of, run, run_json
from support.random_networks import grid, network_of, town


def searches_need(image):
    """The bound with the least tree for turning round, which on a small map is the larger part."""
    return Survey(Contents(image), 1, limit=1).prove().ram_bound


def comb():
    """A main road with long streets off it, all within the scope of each other."""
    edges = []
    for v in range(1, 640):
        before, weight, level = (v - 1, 1, 1) if v % 40 else (v - 40, 2, UNBOUNDED)
        edges += [(before, v, weight, level), (v, before, weight, level)]
    return network_of(edges, [(v % 40 * 100, v // 40 * 900) for v in range(640)], [(0, 0), (30, 0)])


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    """A graph CSV, and the bound of its plain build."""
    folder = tmp_path_factory.mktemp("fitting")
    (folder / "made.snav").write_bytes(image_of(town(3, 12), keep_levels=True).content)
    assert main(["export", str(folder / "made.snav"), "--csv", str(folder / "graph.csv")]) == 0
    scopenav.build(folder / "graph.csv", folder / "plain.snav")
    return folder / "graph.csv", prove(
        Contents(Image.load(folder / "plain.snav")), jobs=1
    ).ram_bound


def test_a_map_that_fits_keeps_its_scope_and_shows_its_bound(graph, tmp_path, capsys):
    (source, bound), image = graph, tmp_path / "map.snav"
    status, output, _ = run(capsys, "build", source, "-o", image, "--ram", "16K")
    assert status == 0
    assert f"at most {bound:,} bytes; the scope was not narrowed" in output
    assert run_json(capsys, "info", image)[1][0]["ram_bound"] == bound
    assert run_json(capsys, "info", source.with_name("plain.snav"))[1][0]["ram_bound"] is None
    assert len(list(verify(Image.load(image)))) == 3

    status, (measured,) = run_json(capsys, "measure", image, "--prove", "--samples", 20)
    assert measured["ram_bound"] == bound > measured["all"]["least_ram"]["max"]
    assert measured["queue_bound"] > measured["all"]["max_queue_cellular"]["max"]
    status, _, errors = run(capsys, "measure", image, "--prove", "--samples", 2, "--ram", bound - 4)
    assert (status, f"{bound:,} bytes" in errors) == (1, True)


@pytest.mark.parametrize("keep_levels", [False, True])
def test_a_tight_fit_is_proved_and_priced(keep_levels):
    network = comb()
    options = {"page_size": 128, "keep_levels": keep_levels}
    ram = searches_need(image_of(network, **options)) - 300
    report = Report()
    fitted = Contents(Image.of(make_image(network, Options(ram=ram, **options), report)))
    assert report.ram_bound == prove(fitted, jobs=1).ram_bound <= ram
    assert report.stretch and report.stretch_before_fitting
    assert report.scope_kept < 1 or not keep_levels
    assert report.scope_kept > 0.2


def test_a_map_that_cannot_fit_names_the_least_and_writes_nothing(graph, tmp_path, capsys):
    (source, bound), image = graph, tmp_path / "map.snav"
    image.write_bytes(b"an earlier map")
    status, _, errors = run(capsys, "build", source, "-o", image, "--ram", "4K")
    least = re.search(
        r"graph.csv: does not fit in 4 KiB.* is ([\d,]+) bytes, so give --ram \d+K", errors
    )
    assert status == 2
    assert 4096 < int(least[1].replace(",", "")) <= bound
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"an earlier map"]


def test_s_reach_cannot_be_fitted(graph, tmp_path):
    with pytest.raises(scopenav.InputError, match="S-reach cannot be proved"):
        scopenav.build(graph[0], tmp_path / "map.snav", ram="16K", s_reach=True)


def estate():
    """A long private road leads out of a yard. While the search is on it, main roads flood."""
    side = 20
    streets = grid(side, weight_of=lambda u, v: 10 + (u * v + u + v) % 7)
    edges = list(zip(streets.tail, streets.head, streets.weight, streets.level, strict=True))
    yard, gate = side * side, side * side + 1
    for a, b, weight in (yard, 0, 1), (yard, gate, 300), (gate, yard - 1, 1):
        edges += [(a, b, weight, 0), (b, a, weight, 0)]
    places = [*zip(streets.lat, streets.lon, strict=True), (-500, -500), (20_000, 20_000)]
    network = network_of(edges, places, [(0, 0)])
    return replace(network, locked=network.level == 0)


def test_a_flood_after_a_private_road_is_met_with_larger_cells(monkeypatch):
    monkeypatch.setattr("scopenav.builder.pipeline.DEFAULT_CELL_SIZE", 40)
    network, report = estate(), Report()
    usual, larger = (searches_need(image_of(network, cell_size=size)) for size in (40, 135))
    ram = (usual + larger) // 2
    image = Image.of(make_image(network, Options(ram=ram), report))
    assert report.ram_bound == prove(Contents(image), jobs=1).ram_bound <= ram < usual
    assert report.enlarged_cell_size > 40 and report.scope_kept == 1
    with pytest.raises(scopenav.InputError, match="does not fit"):
        make_image(network, Options(ram=ram, cell_size=40))


def test_cells_of_nearby_sizes_are_tried(monkeypatch):
    monkeypatch.setattr("scopenav.builder.pipeline.DEFAULT_CELL_SIZE", 43)
    network, report = estate(), Report()
    ram = searches_need(image_of(network, cell_size=70))
    usual_steps = 43, 65, 98, 147
    assert all(searches_need(image_of(network, cell_size=size)) > ram for size in usual_steps)
    make_image(network, Options(ram=ram), report)
    assert report.enlarged_cell_size not in (None, *usual_steps)


@pytest.mark.parametrize("make", [comb, estate])
def test_the_size_that_a_failure_names_succeeds(make):
    with pytest.raises(scopenav.InputError, match="does not fit in 4 KiB") as raised:
        make_image(make(), Options(ram=4096))
    enough = int(re.search(r"is ([\d,]+) bytes", str(raised.value))[1].replace(",", ""))
    fitted = Contents(Image.of(make_image(make(), Options(ram=enough))))
    assert prove(fitted, jobs=1).ram_bound <= enough


def test_a_fitted_image_does_not_depend_on_the_threads():
    ram = searches_need(image_of(comb(), page_size=128)) - 300
    one, three = (image_of(comb(), ram=ram, page_size=128, jobs=jobs) for jobs in (1, 3))
    assert one.content == three.content


def test_released_firmware_is_promised_nothing():
    """It would take a PROF section for a bound of its own, and it needs more RAM."""
    sections = Contents(image_of(comb(), ram=2**14)).container.sections
    assert "NEED" in sections and "PROF" not in sections
