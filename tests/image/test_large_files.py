"""An image that stays in its file."""

import os

import pytest

import scopenav
from scopenav.builder.synthetic import demo_region
from scopenav.checks.verify import sample_ends, verify
from scopenav.image import file
from scopenav.image.container import Container, assemble
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.routing.map import Map
from support.built import image_of

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows reads an image whole")


@pytest.fixture(scope="module")
def whole():
    return image_of(demo_region())


@pytest.fixture
def path(whole, tmp_path, monkeypatch):
    monkeypatch.setattr(file, "LARGEST_READ_WHOLE", 0)
    (tmp_path / "map.snav").write_bytes(whole.content)
    return tmp_path / "map.snav"


def test_it_answers_alike_without_being_read_whole(whole, path):
    lazy, eager = scopenav.open(path, ram=2**15), Map(whole, 2**15)
    for ends in sample_ends(Contents(whole), 30):
        assert lazy.route(*ends).to_json() == eager.route(*ends).to_json()
    assert lazy.info() == eager.info()
    assert lazy.find("st") == eager.find("st") != []
    assert not lazy._image.is_in_memory
    assert len(list(verify(Image.load(path)))) == 3


def test_it_outlasts_a_new_build_in_its_place(whole, path):
    region = scopenav.open(path)
    path.with_name("new").write_bytes(b"another map")
    path.with_name("new").replace(path)
    assert region.route(0, 900).cost == Map(whole, 2**15).route(0, 900).cost


@pytest.mark.parametrize("is_cut", [True, False], ids=["cut short", "overwritten"])
def test_a_file_that_is_spoilt_while_open_gives_an_error(whole, path, is_cut):
    # The gaps keep the graph out of what opening reads.
    parts, spaced = Container.of(whole.content), {}
    for number, tag in enumerate(parts.sections):
        spaced |= {tag: parts.section(tag), f"X{number:03}": bytes(2**16)}
    path.write_bytes(assemble(spaced, whole.page_size, whole.flags))
    region, size = scopenav.open(path), path.stat().st_size
    path.write_bytes(b"" if is_cut else bytes(size))
    with pytest.raises(scopenav.RouteError, match=r"map\.snav") as raised:
        region.route(0, 900)
    assert raised.value.status == ("io_error" if is_cut else "corrupt_image")


def test_its_file_is_closed_with_it(path):
    descriptor = Image.load(path).descriptor
    with pytest.raises(OSError, match="Bad file descriptor"):
        os.fstat(descriptor)
