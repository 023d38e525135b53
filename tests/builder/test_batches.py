"""A large map is worked on in parts. Their sizes change nothing, and Ctrl-C ends them."""

import threading
import time

import numpy as np
import osmium
import pytest

import scopenav
from scopenav.base import arrays
from scopenav.builder.preprocess import sharing
from scopenav.builder.readers.formats import format_of
from scopenav.builder.readers.osm import opl, parts


def write_town(path, side=30):
    rng = np.random.default_rng(1)
    ids = np.arange(1, 4 * side * side + 1).reshape(2 * side, -1)
    with osmium.SimpleWriter(str(path)) as writer:
        for row, column in np.ndindex(ids.shape):
            east, north = np.array((column, row)) * 5e-4 + rng.random(2) * 2e-4
            tags = {"amenity": "fuel"} if rng.random() < 0.01 else {}
            node = {"id": int(ids[row, column]), "location": (8 + east, 47 + north), "tags": tags}
            writer.add_node(osmium.osm.mutable.Node(**node))
        for number, nodes in enumerate([*ids[::2], *ids.T[::2]], 1):
            kind = "residential" if number % 5 else "primary"
            tags = {"highway": kind, "name": f"Street {number % 7}"}
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=nodes.tolist(), tags=tags))


@pytest.mark.parametrize("name", ["town.osm.pbf", "town.osm"])
def test_an_image_does_not_depend_on_the_size_of_any_part(name, tmp_path, monkeypatch):
    town = tmp_path / name
    write_town(town)
    whole = scopenav.build(town, tmp_path / "whole.snav", jobs=1)
    monkeypatch.setattr(arrays, "BATCH", 97)
    monkeypatch.setattr(opl, "_BLOCK_BYTES", 1000)
    monkeypatch.setattr(parts, "_PBF_PART_BYTES", 1)
    monkeypatch.setattr(parts, "_XML_PART_BYTES", 30_000)
    monkeypatch.setattr(sharing, "_VERTICES_PER_RUN", 5000)
    assert len(parts.find_cuts(town, town, format_of(town))) > 2
    assert scopenav.build(town, tmp_path / "parts.snav", jobs=2) == whole
    assert (tmp_path / "parts.snav").read_bytes() == (tmp_path / "whole.snav").read_bytes()


def test_xml_in_parts_keeps_its_comments_and_its_line_numbers(tmp_path, monkeypatch):
    town, image = tmp_path / "town.osm", tmp_path / "town.snav"
    write_town(town, side=6)
    lines, kept = town.read_text().splitlines(), scopenav.build(town, image).kept
    monkeypatch.setattr(parts, "_XML_PART_BYTES", 1000)
    town.write_text("\n".join([*lines[:-1], "<!--", *lines[2:-1], "-->", lines[-1]]))
    assert scopenav.build(town, image).kept == kept
    town.write_text("\n".join([*lines[:200], "<way <", *lines[200:]]))
    with pytest.raises(scopenav.InputError, match="line 201"):
        scopenav.build(town, image)


@pytest.mark.parametrize("counts", [[], [0, 0], [3, 0, 0, 9, 1, 0], [20], [4, 4, 4]])
def test_batches_cover_every_group_once(counts, monkeypatch):
    monkeypatch.setattr(arrays, "BATCH", 4)
    first = arrays.offsets(counts)
    batches = list(arrays.group_batches(first))
    assert [i for groups, _ in batches for i in range(len(counts))[groups]] == [*range(len(counts))]
    assert all(items == slice(first[each.start], first[each.stop]) for each, items in batches)


def test_an_interruption_stops_the_other_threads_after_their_run():
    begun, interrupted, runs = threading.Event(), threading.Event(), []

    def work(thread, run):
        if thread == 0:
            begun.wait()
            interrupted.set()
            raise KeyboardInterrupt
        begun.set()
        interrupted.wait()
        runs.append(run)
        time.sleep(0.01)

    with pytest.raises(KeyboardInterrupt):
        sharing.share(work, np.full(2000, 10**7), threads=2)
    assert runs[0] == slice(1000, 1001) and len(runs) < 500


def test_coordinates_are_read_to_the_last_digit(tmp_path):
    way = "w-7 v2 dV Ta=b Nn9007199254740993x-0.0000001y-89.5,n-2x180y0,n3xy\n"
    (tmp_path / "a.opl").write_text(way)
    [block] = opl.read_blocks(tmp_path / "a.opl")
    assert block.objects[["id", "version", "point_count"]].tolist() == [(-7, 2, 3)]
    assert block.node.tolist() == [2**53 + 1, -2, 3]
    assert block.lon.tolist() == [-1, 1_800_000_000, opl.NOWHERE]
    assert block.lat.tolist() == [-895_000_000, 0, opl.NOWHERE]
