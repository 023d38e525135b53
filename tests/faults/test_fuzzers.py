"""A short seeded run of each fuzzer, and the inputs that have made the core work too long."""

import dataclasses
import subprocess
from pathlib import Path

import numpy as np
import pytest
import specimens
from forgery import with_sections
from fuzzing import fuzz, plant

from scopenav import RouteError
from scopenav._core import lib
from scopenav.builder.writer.rows import Field, Rows, number, pack
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.network import Roads
from scopenav.routing.engine import Engine
from scopenav.routing.map import Map
from scopenav.routing.request import make_request
from support.built import image_of
from support.random_networks import network_of


@pytest.mark.parametrize(
    ("target", "runs"),
    [
        ("image", 6000),
        ("atlas", 3000),
        ("land", 1500),
        ("link", 6000),
        ("journal", 3000),
        ("nmea", 60_000),
        ("lettering", 4000),
        ("files", 20_000),
        ("course", 1500),
    ],
)
def test_a_short_run(harness, tmp_path, target, runs):
    corpus = tmp_path / target
    plant(target, corpus)
    seeds = len(list(corpus.iterdir()))
    assert fuzz(target, harness(f"fuzz_{target}"), corpus, "-seed=1", f"-runs={runs}") >= runs
    assert len(list(corpus.iterdir())) > 5 * seeds  # it keeps only what reaches something new


def test_an_index_cannot_give_a_result_of_no_kind(harness):
    finding = Path(__file__).with_name("result_of_no_kind.snav")
    result = subprocess.run([harness("fuzz_atlas"), finding], capture_output=True, text=True)
    assert result.returncode == 0 and "Executed" in result.stderr, result.stderr


def test_a_road_that_passes_the_start_many_times_is_shared_out_over_many_steps():
    laps, two = 300, np.zeros(2, np.int32)
    lat, lon = np.tile(np.array([(0, 0, 3200), (1600, 4800, 3200)], np.int32), laps)
    roads = Roads(
        *(np.array([0, 3 * laps]), lat, lon, np.zeros(1, np.uint8), two[:1], [""]),
        *(two, np.array([False, True]), np.full(2, 30, np.float32), np.ones(2, np.float32)),
    )
    network = network_of([(0, 1, 9000, 0), (1, 0, 9000, 0)], [(0, 0), (6400, 6400)])
    engine = Engine(image_of(dataclasses.replace(network, roads=roads), page_size=128), 8192)
    engine.begin(make_request((0, 0.003), 1))
    reads = [engine.storage.reads]
    while (status := lib.snav_step(engine.core, 1)) == lib.SNAV_BUSY:
        reads.append(engine.storage.reads)
    assert status == lib.SNAV_OK
    assert np.diff([*reads, engine.storage.reads]).max() < 50 < laps < reads[-1]


def test_a_cell_cannot_list_more_vertices_than_their_width_tells_apart():
    """Else a width of 0 would let a few bits claim a loop as long as the map."""
    image = specimens.images()["lattice"]
    contents = Contents(Image.of(image))
    parameters, cells = contents.parameters, int(contents.vertices["cell"].max()) + 1
    members = 2**parameters.boundary_vertex_bits + 1
    assert members <= parameters.vertex_count
    width = parameters.cell_address_bits
    record = Rows(1, [Field(0, parameters.page_bits), number([1], 4), number([members], 4)])
    section = pack(Rows(cells, [Field(cells * width, width)]), record) + bytes(members)
    forged = Map(Image.of(with_sections(image, CELL=section)), 2**15)
    with pytest.raises(RouteError) as failure:
        forged.route((0.002, 0.002), (0.01, 0.01))
    assert failure.value.status == "corrupt_image"
