"""build --ram, and where its bound is shown."""

import re

import pytest

import scopenav
from scopenav.builder.pipeline import Options, make_image
from scopenav.checks.verify import verify
from scopenav.cli import main
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.network import UNBOUNDED, Report
from scopenav.proof.bound import prove
from support.built import image_of, run, run_json
from support.random_networks import network_of, town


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
    ram = prove(Contents(image_of(network, **options)), jobs=1).ram_bound - 500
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
    least = re.search(r"graph.csv: does not fit in 4 KiB.* is ([\d,]+) bytes", errors)
    assert status == 2
    assert 4096 < int(least[1].replace(",", "")) <= bound
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"an earlier map"]


def test_s_reach_cannot_be_fitted(graph, tmp_path):
    with pytest.raises(scopenav.InputError, match="S-reach cannot be proved"):
        scopenav.build(graph[0], tmp_path / "map.snav", ram="16K", s_reach=True)
