"""Small images that between them use every section and every kind of instruction."""

import contextlib
import dataclasses
import functools
import struct
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np

from scopenav import build
from scopenav.builder.pipeline import Options, make_image
from scopenav.builder.readers import read_network
from scopenav.builder.synthetic import demo_region
from scopenav.builder.writer.atlas import overview_section, word_list
from scopenav.image.container import with_section
from scopenav.network import UNBOUNDED, Places, Report
from support.drawn import Drawing
from support.parish import write_parish
from support.random_networks import grid, tangle
from support.terrain import write_ground

PICTURE = """
A-------B---------C-----------D
         E       F            |
          G-----H             |
          |   a               |
I----J----K--b d----L----M----N
|    |    |   c     |    |    |
|  O |    |   |     |  P-Q    |
R--S-T----U---V-----W    |    X
|    |  e |   |   f  g   |
Y----Z----h---i----j-----k--l-m
                            n
"""

WAYS = {
    "ABCD": "highway=motorway, ref=M1",
    "BEG": "highway=motorway_link, oneway=yes, destination=Quay;Ferry",
    "HFC": "highway=motorway_link, oneway=yes",
    "KGH": "highway=primary, name=Quay Road",
    "DNX": "highway=primary, name=Überlandstraße",
    "AI": "highway=primary",
    "IJKb": "highway=primary, name=High Street",
    "bcdab": "highway=primary, junction=roundabout",
    "dLMN": "highway=primary, name=High Street East",
    "aH": "highway=secondary, name=Οδός Αθηνάς",
    "IRY": "highway=tertiary, name=中山路",
    "JTZ": "name=Mill Lane, oneway=yes",
    "KUh": "name=Mill Road",
    "cVi": "highway=secondary, name=Mill Road South",
    "RSTUVW": "name=🚲 Way",
    "SO": "highway=service, service=driveway",
    "LWgj": "name=Bent Street",
    "Wfj": "name=Bent Street",
    "MQk": "highway=tertiary, name=Long Acre",
    "QP": "highway=service",
    "Ueh": "highway=living_street",
    "YZhijklm": "highway=secondary, name=Shore Road",
    "lnm": "",
    "Xm": "route=ferry, motor_vehicle=yes, name=Night Ferry",
}

NODES = {
    "B": "highway=motorway_junction, ref=12a",
    "T": "highway=mini_roundabout, direction=clockwise",
    "J": "place=village, name=Millbrook",
    "Q": "place=hamlet, name=Høje",
    "P": "amenity=fuel, shop=kiosk, name=Mill Road 66",
    "O": "amenity=toilets",
}


@contextlib.contextmanager
def small_atlas():
    """Gives even a tiny map an overview, and keeps the table of foldings to its own letters."""
    with (
        mock.patch.object(overview_section, "_MOST_POINTS_IN_VIEW", 10),
        mock.patch.object(word_list, "_TYPED", [range(0xDF, 0xEE)]),
    ):
        yield


def ridges(east, south):
    return 40 * np.sin(east / 50) + south / 8


@small_atlas()
def town(origin=(48, 11), ground=None, **options):
    ban = "KUh", "h", "YZhijklm", "restriction=no_left_turn"
    drawing = Drawing(PICTURE, WAYS, NODES, restrictions=[ban], origin=origin, column_m=12)
    options = {"page_size": 128, "cell_size": 24, "scope": [(0, 1), (40, 8), (90, 20)]} | options
    with tempfile.TemporaryDirectory() as folder:
        image = Path(folder, "town.snav")
        if ground:
            options["elevation"] = write_ground(Path(folder, "ground.tif"), drawing, ground)
        build(drawing.write(Path(folder, "town.osm")), image, jobs=1, **options)
        return image.read_bytes()


@small_atlas()
def lattice(side, **options):
    """Has ids of more than 32 bits, and enough pages for a spatial index of two levels."""

    def level_of(u, v):
        return UNBOUNDED if (u // side if v == u + 1 else u % side) % 4 == 0 else 0

    network = grid(side, level_of, lambda u, v: 1 + u * v % 5)
    ids = np.arange(side * side, dtype=np.int64)[::-1] * 3_000_000_019
    network = dataclasses.replace(network, vertex_ids=ids, scope=(network.scope[0]._replace(nu=6),))
    return make_image(network, Options(page_size=128, cell_size=60, **options))


@functools.cache
def images():
    wide_scope = [(0, 1), (2**17, 8), (2**29, 20)]
    return {
        "town": town(),
        "town-s-reach": town(s_reach=True, cell_size=12),
        "town-bare": town(shapes=False, names=False, page_size=256),
        "town-on-hills": town(ground=ridges, profile="bike"),
        "town-on-hills-bare": town(ground=ridges, profile="foot", shapes=False),
        "town-on-the-date-line": town(origin=(-70, 179.995), scope=wide_scope),
        "lattice": lattice(13),
        "lattice-flat": lattice(9, hierarchy=False),
        "lattice-proved": with_section(lattice(5), "PROF", struct.pack("<2I", 4096, 32)),
        "lattice-fitted": with_section(lattice(5), "NEED", struct.pack("<2I", 4096, 32)),
        "lattice-s-reach": lattice(7, s_reach=True),
        **{
            f"tangle-{seed}": make_image(tangle(seed), Options(page_size=128, cell_size=6))
            for seed in (5, 9, 11)
        },
    }


@small_atlas()
def crowded_town():
    """Has more entries than a search's shortlists hold, and trees of two levels."""
    chance = np.random.default_rng(1)
    words = ["Mill", "Müller", "Road", "Οδός", "A1", "High", "(N 2)", "路"]
    names = [" ".join(chance.choice(words, chance.integers(1, 4))) for _ in range(400)]
    with tempfile.TemporaryDirectory() as folder:
        drawing = Drawing(PICTURE, WAYS, NODES, column_m=150).write(Path(folder, "town.osm"))
        network = read_network([drawing], report=Report())
    lat, lon = (
        chance.integers(a.min(), a.max(), 400, np.int32) for a in (network.lat, network.lon)
    )
    kind = chance.integers(0, 3, 400, np.uint8)
    places = Places(("town", "fuel", "food"), kind, names, lat, lon, (kind == 0) * np.uint16(300))
    return make_image(dataclasses.replace(network, places=places), Options(page_size=128))


@small_atlas()
def parish():
    """Has house numbers of every sort, boundaries, other names and a street without roads."""
    with tempfile.TemporaryDirectory() as folder:
        image = Path(folder, "parish.snav")
        build(write_parish(Path(folder, "parish.osm")), image, jobs=1, page_size=128)
        return image.read_bytes()


def atlases():
    return [
        *(images()[name] for name in ("town", "town-on-the-date-line", "lattice")),
        crowded_town(),
        parish(),
    ]


@functools.cache
def editions():
    """Pairs of an image and another build of the same map, which storage might have held before."""
    region = demo_region()
    slower = dataclasses.replace(region, weight=region.weight + (region.tail == 0))
    return {
        "demo": (make_image(region, Options()), make_image(slower, Options())),
        "town": (images()["town"], town(metric="distance")),
        "town-on-hills": (images()["town-on-hills"], images()["town"]),
        "town-s-reach": (images()["town-s-reach"], images()["town"]),
        "lattice": (images()["lattice"], lattice(12)),
    }
