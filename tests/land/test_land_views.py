"""The land as the core streams it, its options, and `verify`."""

import random

import numpy as np
import pytest

import scopenav
from scopenav import InputError, RouteError
from scopenav._core import ffi, lib
from scopenav.builder.writer.land_section import write_land
from scopenav.checks.land import land_fault
from scopenav.image.container import Container, assemble
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.land import FIRST_LINE, LandKind, LandLayer
from scopenav.routing.map import Map
from support.built import run, run_json
from support.coasts import WATER, Chart, archipelago, ring, shore
from support.plain_land import along, edges_of, is_inside

WORLD = -90, -180, 90, 180


def with_land(image, section):
    container = Container.of(image)
    sections = {tag: container.section(tag) for tag in container.sections} | {"LAND": section}
    return Image.of(assemble(sections, container.page_size, Image.of(image).flags))


def lake_of(points):
    """A section with one ring of water, whose unit is a microdegree."""
    x, y = np.array(points).T
    kind, first = np.array([LandKind.WATER]), np.array([0, len(x)])
    return write_land([LandLayer(0, 2**32 - 1, 0, kind, first, x, y, [])], None, 0)


def test_the_kinds_are_the_cores():
    assert FIRST_LINE == lib.SNAV_FIRST_LAND_LINE
    assert all(kind == getattr(lib, f"SNAV_LAND_{kind.name}") for kind in LandKind)


def test_every_kind_comes_in_the_order_of_painting(isles):
    land = isles.map.land_in(WORLD)
    assert list(dict.fromkeys(each.kind for each in land)) == [
        *("built_up", "park", "wood", "water", "stream", "river", "railway", "water_name")
    ]
    assert {each.name for each in land} == {"", "Isle Mere", "Wend", "Gull Bay"}
    assert all(
        (each.points[0] == each.points[-1]) == each.is_area for each in land if not each.name
    )
    assert not isles.land("stream", 20) and isles.land("river", 20)


def test_a_shore_is_within_4_m_of_the_sources(isles):
    stored = edges_of(isles.points(each.points) for each in isles.land("water"))
    true = np.array([*ring(300, -900, 500, 1200), *shore(-2500, 2500)])
    near = along(stored, 0.5)[0]
    assert max(np.hypot(*(near - point).T).min() for point in true[::7]) < 4


@pytest.mark.parametrize("count", [3, 32, 33, 62, 63, 94, 992, 1000, 40_000])
def test_a_view_of_a_long_ring_is_true_and_reads_only_what_is_near(isles, count):
    points = np.rint(ring(11e6, 48e6, 40 * count + 100, count)[:-1]).astype(np.int64)
    image = with_land(isles.image.read_bytes(), lake_of(points))
    assert land_fault(Contents(image)) is None
    built, chance = Map(image, 16384), np.random.default_rng(count)
    outline = edges_of([np.vstack((points, points[:1]))])
    for middle in *chance.choice(points, 6), (11e6, 48e6):
        box = (np.array([middle[::-1]] * 2) + np.array([[-400], [400]])).ravel() / 1e6
        assert sum(1 for _ in built._pieces(box, 0, is_land=True)) < 900
        rings = [np.array(each.points)[:, ::-1] * 1e6 for each in built.land_in(box)]
        probes = middle + chance.uniform(-400, 400, (300, 2))
        assert (is_inside(probes, edges_of(rings)) == is_inside(probes, outline)).all()
    (whole,) = built.land_in(WORLD)
    assert len(whole.points) == count + 1, "a seam is showing"


def test_views_across_longitude_180_hold_what_is_there_and_no_more(tmp_path):
    chart = Chart((-16.8, 179.999)).town(-300, 0, 300, 300)
    for x in range(-2000, 2001, 100):
        chart.way(ring(x, 600, 40, 60, rough=0.3), WATER)
    chart.build(tmp_path)
    for x in -1900, 100, 1900:
        box = *chart.position((x - 50, 500)), *chart.position((x + 50, 700))
        middles = [chart.points(each.points)[:, 0].mean() for each in chart.map.land_in(box)]
        assert min(abs(middle - x) for middle in middles) < 10 and len(middles) <= 3


def test_a_view_serves_for_land_or_roads_but_not_both_at_once(isles):
    core, view, piece = isles.map._engine.core, ffi.new("snav_view *"), ffi.new("snav_piece *")
    box = ffi.new("snav_box *", ((47_000_000, 10_000_000), (49_000_000, 12_000_000)))
    assert lib.snav_next_land(core, view, piece) == lib.SNAV_BAD_CALL
    assert lib.snav_view_land(core, view, box, 20) == lib.SNAV_OK
    assert lib.snav_next_road(core, view, piece) == lib.SNAV_BAD_CALL
    assert lib.snav_view_roads(core, view, box, 20) == lib.SNAV_OK
    assert lib.snav_next_land(core, view, piece) == lib.SNAV_BAD_CALL


def test_a_view_leaves_a_followed_route_alone(isles):
    start, target = isles.position((-900, 200)), isles.position((900, 950))
    follower = isles.map.follow(target)
    before = follower.update(start)
    assert isles.map.land_in(WORLD)
    assert follower.update(start).distance_left_m == before.distance_left_m


@pytest.mark.parametrize("flag", ["--no-land", "--no-search", "--no-names"])
def test_flags_leave_out_the_land_or_its_names(capsys, tmp_path, flag):
    source, image = archipelago().write(tmp_path / "isles.osm"), tmp_path / "isles.snav"
    assert run(capsys, "build", source, "-o", image, flag)[0] == 0
    land = scopenav.open(image).land_in(WORLD)
    assert ("land" in run_json(capsys, "info", image)[1][0]["sections"]) == (flag == "--no-names")
    assert bool(land) == (flag == "--no-names") and not any(each.name for each in land)
    assert run(capsys, "verify", image)[0] == 0


def test_a_profile_chooses_the_kinds(tmp_path):
    profile = tmp_path / "mine.toml"
    profile.write_text('base = "car"\n[land]\nwood = []\ncoast = []\npark = "natural=wood"\n')
    chart = archipelago().build(tmp_path, profile=profile)
    assert not chart.land("wood") and chart.is_dry((0, -300)) and chart.is_wet((120, -900))
    assert chart.lie_in("park", (-500, 1500), (600, 1300)) == [True, False]
    profile.write_text('base = "car"\n[land]\nwoods = []\n')
    with pytest.raises(InputError, match=r"mine\.toml: .*land\.woods.*wood"):
        chart.build(tmp_path, profile=profile)


def test_what_is_underground_or_dry_is_not_drawn(tmp_path):
    chart = Chart().town(0, 0, 300, 300)
    chart.way(ring(600, 0, 100), "landuse=reservoir, covered=yes")
    chart.way(ring(900, 0, 100), "natural=water, tunnel=no")
    for y, tags in enumerate(
        ["waterway=stream, tunnel=culvert", "waterway=stream, intermittent=yes"]
        + [f"railway={kind}" for kind in ("abandoned", "subway", "rail, service=yard")]
    ):
        chart.way([(0, -100 - 50 * y), (900, -100 - 50 * y)], tags)
    chart.build(tmp_path)
    assert [each.kind for each in chart.map.land_in(WORLD)] == ["water"]


def test_a_land_of_lakes_stays_light_at_every_scale(tmp_path):
    chart, chance = Chart().town(0, 0, 30_000, 30_000, 10_000), random.Random(1)
    for x in range(200, 30_000, 600):
        for y in range(200, 30_000, 600):
            chart.way(ring(x, y, chance.uniform(60, 200), 10), WATER)
    chart.way(ring(15_000, 15_000, 2000), WATER)
    chart.build(tmp_path)
    for scale in 2, 24, 96, 384:
        half = 120 * scale
        box = *chart.position((15_000 - half,) * 2), *chart.position((15_000 + half,) * 2)
        assert sum(1 for _ in chart.map._pieces(box, scale, is_land=True)) < 7000
        assert chart.lie_in("water", (15_000, 15_000), scale=scale) == [True]


def test_verify_finds_land_that_is_wrong(isles):
    content = isles.image.read_bytes()
    section = Container.of(content).section("LAND").rstrip(b"\0")
    assert land_fault(Contents(Image.of(content))) is None
    chance, faults = random.Random(1), set()
    for _ in range(80):
        changed = bytearray(section)
        changed[chance.randrange(len(changed))] ^= 1 << chance.randrange(8)
        image = with_land(content, bytes(changed))
        faults.add(fault := land_fault(Contents(image)))
        try:
            for scale in 0, 8, 32, 128:
                Map(image, 16384).land_in(WORLD, scale)
        except RouteError as error:
            assert fault and error.status == "corrupt_image"
    assert {"its land has an outline that does not close", "its land does not decode"} < faults
