"""A board's map is credited in the files that its routes go into."""

import json
from dataclasses import replace

import pytest

from scopenav.builder.pipeline import Options, make_image
from scopenav.builder.synthetic import road_network
from scopenav.devices.link import Device, protocol
from scopenav.devices.link.protocol import Command, Status
from support.built import run, run_json

CREDIT = "© Surveyors of Ünterland, " * 12 + "ODbL"  # longer than a page and a payload
ROUTE = "route", "--port", "fake", "--from-vertex", 1, "--to-vertex", 9


def write_map(folder, page_size=128):
    path = folder / "credited.snav"
    network = replace(road_network(500, 1), credit=CREDIT)
    path.write_bytes(make_image(network, Options(page_size=page_size)))
    return path


@pytest.mark.parametrize("page_size", [128, 1024])
def test_every_file_has_the_credit(capsys, plug_in, tmp_path, page_size):
    plug_in(write_map(tmp_path, page_size))
    gpx, html, geojson = (tmp_path / name for name in ("gpx", "html", "geojson"))
    assert run(capsys, *ROUTE, "--gpx", gpx, "--html", html, "--geojson", geojson)[0] == 0
    assert CREDIT in gpx.read_text("utf-8")
    assert CREDIT in html.read_text("utf-8")
    assert json.loads(geojson.read_bytes())["attribution"] == CREDIT
    assert run_json(capsys, "measure", "--port", "fake", "--samples", 1)[1][0]["credit"] == CREDIT


def test_a_damaged_credit_is_named(capsys, plug_in, tmp_path):
    board = plug_in(write_map(tmp_path))
    board.flash[board.flash.raw.index(b"Surveyors")] = b"P"
    status, _, errors = run(capsys, *ROUTE, "--gpx", tmp_path / "gpx")
    assert status != 0 and "fake: is damaged in its metadata" in errors
    assert not (tmp_path / "gpx").exists()


def test_reading_stays_inside_the_map_and_the_payload(plug_in, tmp_path):
    def read(offset, size):
        return device._session.call(Command.READ, protocol.READ.pack(offset, size))

    device = Device(plug_in(None))
    assert read(0, 1).status == Status.NO_MAP
    device.flash(path := write_map(tmp_path))
    content, largest = path.read_bytes(), device.identity.payload_bytes
    assert read(len(content) - largest, largest) == (Status.OK, content[-largest:])
    for offset, size in (0, largest + 1), (len(content) - 1, 2), (2**32 - 1, 2):
        assert read(offset, size) == (Status.BAD_CALL, b"")
