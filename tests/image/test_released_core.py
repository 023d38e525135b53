"""The first release's core on today's images, and today's core on its images."""

import random
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from scopenav.builder.synthetic import demo_region, road_network
from scopenav.image.container import with_section
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.network import UNBOUNDED, ScopeLevel
from support.built import image_of
from support.random_networks import grid
from support.released import ROOT, unpack_release
from support.terrain import hilly_demo

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = unpack_release(tmp_path_factory.mktemp("release"), "csrc")
    for name, csrc in ("released", folder / "csrc"), ("today", ROOT / "csrc"):
        sources = HERE / "least_ram.c", *csrc.glob("*.c")
        subprocess.run(["cc", f"-I{csrc}", *sources, "-o", folder / name], check=True)
    return folder / "released", folder / "today"


def answers(programs, path, count):
    """For each core, rows of status, cost, and the RAM to route and to follow."""
    vertices, rng = Contents(Image.load(path)).vertices, random.Random(1)
    ends = [f"{v['lat']} {v['lon']}" for v in rng.choices(vertices, k=2 * count)]
    for program in programs:
        output = subprocess.check_output([program, path], input="\n".join(ends), text=True)
        yield np.array(output.split(), int).reshape(count, 4)


@pytest.mark.parametrize("name", ["region", "bare", "graph"])
def test_a_released_image_needs_no_more_ram_than_it_did(programs, name):
    then, now = answers(programs, HERE.parent / "format_1" / f"{name}.snav", 60)
    assert np.count_nonzero(then[:, 0] == 0) > 40
    assert np.array_equal(now[:, :2], then[:, :2])
    assert (now[:, 2:] <= then[:, 2:]).all()


def test_a_flood_without_a_hierarchy_needs_no_more_ram_than_it_did(programs, tmp_path):
    def level_of(u, v):
        return 0 if (u // 36 if v == u + 1 else u % 36) % 2 else UNBOUNDED

    network = replace(grid(36, level_of), scope=(ScopeLevel(20, 1),))
    image = image_of(network, keep_levels=True, cell_size=60, page_size=128, hierarchy=False)
    (tmp_path / "flat.snav").write_bytes(image.content)
    then, now = answers(programs, tmp_path / "flat.snav", 60)
    assert np.array_equal(now[:, :2], then[:, :2])
    assert (now[:, 2:] <= then[:, 2:]).all()


@pytest.mark.parametrize(
    ("network", "options"),
    [(demo_region, {}), (lambda: road_network(8000), {"cell_size": 200})],
)
def test_the_released_core_routes_on_a_new_image(programs, tmp_path, network, options):
    image = image_of(network(), **options)
    assert "HIER" in Contents(image).container.sections
    (tmp_path / "new.snav").write_bytes(with_section(image.content, "PROF", b"\0\x40"))
    then, now = answers(programs, tmp_path / "new.snav", 40)
    assert np.count_nonzero(then[:, 0] == 0) > 30
    assert np.array_equal(now[:, :2], then[:, :2])


def test_the_released_core_routes_on_an_image_with_heights(programs, tmp_path):
    then, now = answers(programs, hilly_demo(tmp_path), 20)
    assert np.count_nonzero(then[:, 0] == 0) > 15
    # An end on a motorway may snap to a road beside it today.
    assert np.count_nonzero((now[:, :2] != then[:, :2]).any(axis=1)) <= 2
