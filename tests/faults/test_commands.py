"""The commands on damaged images, and on forged ones whose checksums hold."""

import json
import random
from unittest import mock

import numpy as np
import pytest
import specimens
from forgery import forged, with_parameters, with_sections

from scopenav.image.container import Container
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from support.built import run


@pytest.fixture
def commands(capsys, tmp_path):
    """Runs each command on an image. Returns the output of each, or None where it refused."""
    path, written = tmp_path / "map.snav", tmp_path / "written"

    def outcome(command, *arguments):
        written.unlink(missing_ok=True)
        status, output, errors = run(capsys, command, path, *arguments)
        if not status:
            return output, written.exists() and written.read_bytes()
        assert errors.startswith(f"scopenav: {path}: ") and errors.count("\n") == 1
        assert not written.exists()
        return None

    def run_all(content, original):
        path.write_bytes(content)
        start, *_, target = Contents(Image.of(original)).vertices
        ends = "--from", f"{start['lat'] / 1e6},{start['lon'] / 1e6}", "--to-vertex", target["id"]
        return {
            "info": outcome("info"),
            "export": outcome("export", "--csv", written),
            "route": outcome("route", *ends, "--gpx", written),
            "view": outcome("route", *ends, "--html", written),
            "measure": outcome("measure", "--samples", 2, "--html", written),
            "verify": outcome("verify", "--routes", 4),
        }

    return run_all


def test_damage_to_any_page_is_refused_or_changes_nothing(commands):
    image, other = specimens.editions()["town"]
    right = commands(image, image)
    assert all(right.values())
    for at in range(0, len(image), 128):
        pages = b"\xff" * 128, bytes(128), other[at : at + 128], image[at - 128 : at]
        found = commands(image[:at] + pages[at // 128 % 4] + image[at + 128 :], image)
        assert found["verify"] is None
        assert all(found[command] in (None, right[command]) for command in right)


@pytest.mark.parametrize(
    "name", ["town", "town-on-hills", "town-s-reach", "lattice-s-reach", "tangle-11"]
)
def test_a_forged_image_gets_an_answer_or_one_message(commands, name):
    image, rng = specimens.images()[name], random.Random(1)
    tags = [*Container.of(image).sections, *["PARM", "GRPH"] * 5]
    outcomes = [commands(forged(image, tag, rng), image) for tag in tags]
    assert {bool(outcome["verify"]) for outcome in outcomes} == {False, True}


def test_edges_at_a_level_that_the_scope_lacks(commands):
    image = specimens.images()["town-s-reach"]
    found = commands(with_parameters(image, level_count=0), image)
    assert found["measure"] is found["export"] is found["verify"] is None


def zeroed(image, tag, start=0):
    section = Container.of(image).section(tag)
    return with_sections(image, **{tag: section[:start].ljust(len(section), b"\0")})


def with_metadata(image, **changed):
    metadata = json.loads(Container.of(image).section("META").rstrip(b"\0"))
    return with_sections(image, META=json.dumps(metadata | changed).encode())


def built_without_reach(_):
    with mock.patch("scopenav.builder.preprocess.boundary.bound_reach") as bound_reach:
        bound_reach.side_effect = lambda count, *edges, jobs: np.zeros(count, np.uint32)
        return specimens.lattice(13)


FORGERIES = {
    "miscounts the graph": lambda image: with_metadata(image, edges=5),
    "does not decode": lambda image: with_parameters(image, vertex_count=3),
    "weighs less than its lower bound": lambda image: with_parameters(image, bound_shift=0),
    "lower bound overflows": lambda image: with_parameters(image, bound_limit=2**31),
    "spatial index misses a road": lambda image: zeroed(image, "TREE", 8),
    "ids are out of order": lambda image: zeroed(image, "VIDS", 900),
    "misses a way into it": lambda image: zeroed(image, "CELL", 40),
    "does not unroll": lambda image: zeroed(image, "PATH"),
    "than its reach allows": built_without_reach,
}


@pytest.mark.parametrize("fault", FORGERIES)
def test_verify_finds_forged_structure_without_a_route(capsys, tmp_path, fault):
    (tmp_path / "map.snav").write_bytes(FORGERIES[fault](specimens.images()["lattice"]))
    status, _, errors = run(capsys, "verify", tmp_path / "map.snav", "--routes", 0)
    assert status == 1 and "its checksums hold, but" in errors and fault in errors
