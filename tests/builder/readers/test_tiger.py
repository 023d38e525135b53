"""TIGER/Line EDGES shapefiles."""

import zipfile

import pytest
import shapefile

from scopenav.network import UNBOUNDED
from support.drawn import Drawing
from support.reading import DrawnNetwork, content, read, refusal

# The county border runs along cf.
LAND = Drawing(
    """
    a-b-c---d
    |   |   |
    e---f---g
    """,
    {},
    origin=(36, -76),
)
WEST = {"abc": "S1200", "ae": "S1400", "ef": "S1710", "cf": "S1400", "ec": "H3010"}
EAST = {"cf": "S1400", "cd": "S1100", "dg": "S1740", "fg": "S1400"}


def county(stem, edges, encoding="utf-8"):
    with shapefile.Writer(stem, shapefile.POLYLINE, encoding=encoding) as writer:
        for name in ("TLID", "TNIDF", "TNIDT"):
            writer.field(name, "N", 10)
        for name in ("MTFCC", "ROADFLG", "FULLNAME"):
            writer.field(name, "C", 40)
        for letters, code in edges.items():
            writer.line([[LAND.at(letter)[::-1] for letter in letters]])
            # These ids differ only above their low 32 bits, or not at all.
            ends = (divmod(ord(letter) - 97, 3) for letter in (letters[0], letters[-1]))
            nodes = [high + (low << 32) for high, low in ends]
            is_road = "Y" if code[0] == "S" else "N"
            writer.record(LAND.way_id(letters), *nodes, code, is_road, f"Cañon {letters}")
    return stem.with_suffix(".shp")


def zipped(shp):
    with zipfile.ZipFile(shp.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        for suffix in (".shp", ".dbf", ".shx"):
            archive.write(shp.with_suffix(suffix), f"county/edges{suffix}")
    return shp.with_suffix(".zip")


def test_counties_join_into_one_network(tmp_path):
    paths = [county(tmp_path / "west", WEST), zipped(county(tmp_path / "east", EAST))]
    land = DrawnNetwork(LAND, *paths)
    assert (land.route("e", "g"), land.route("d", "a")) == ("eabcfg", "dcba")
    assert land.edges.count("cf") == 1
    assert land.report.skipped["edges that two counties share"] == 1
    network = land.network
    assert [network.level[land.edge(step)] for step in ("ab", "cd", "dg")] == [3, UNBOUNDED, 0]
    assert network.locked[land.edge("dg")]
    assert "Cañon abc" in network.roads.names
    assert DrawnNetwork(LAND, *paths, profile="foot").route("e", "g") == "efg"


def test_zipped_or_not_and_in_either_encoding(tmp_path):
    plain, older = county(tmp_path / "new", WEST), county(tmp_path / "old", WEST, "latin-1")
    for path in (zipped(plain), plain.with_suffix(".dbf"), older):
        assert content(read(path)) == content(read(plain))


def test_a_roads_file_is_told_from_an_edges_file(tmp_path):
    with shapefile.Writer(tmp_path / "roads", shapefile.POLYLINE) as writer:
        writer.field("LINEARID", "C", 22)
        writer.line([[(0, 0), (1, 1)]])
        writer.record("1")
    assert "ROADS file, which has no node ids; use the county's EDGES" in refusal(
        tmp_path / "roads.shp"
    )


def test_a_shapefile_without_its_table(tmp_path):
    path = county(tmp_path / "west", WEST)
    path.with_suffix(".dbf").unlink()
    assert "needs west.dbf beside it" in refusal(path)


@pytest.mark.parametrize("suffix", [".shp", ".dbf", ".zip"])
def test_a_file_that_is_cut_off(tmp_path, suffix):
    path = zipped(county(tmp_path / "east", EAST)).with_suffix(suffix)
    data = path.read_bytes()
    for size in range(8, len(data) - 2, 7):
        path.write_bytes(data[:size])
        assert "cut off" in refusal(path)


def test_a_real_county(maps):
    network = read(maps / "tl_2020_37143_edges.zip")
    assert 3500 < network.edge_count < 4700
    assert 36e6 < network.lat.min() < network.lat.max() < 36.5e6
    assert "Ocean Hwy N" in network.roads.names
