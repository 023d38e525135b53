"""Graphs with their own ids and weights: the graph CSV and DIMACS."""

import bz2
import gzip
import random
import tracemalloc

import pytest

from scopenav.base.limits import MAX_DEGREE, MAX_VERTEX_ID, MAX_VERTICES, MAX_WEIGHT
from scopenav.builder.readers import read_network
from scopenav.network import UNBOUNDED, Metric, Report
from support.reading import content, read, refusal

HEADER = "from,to,weight,level,from_lat,from_lon,to_lat,to_lon\n"
CSV = f"""{HEADER}\
7,{MAX_VERTEX_ID},1200,inf,41.5,-8.25,-33.123456,151
{MAX_VERTEX_ID},0,5,2,-33.123456,151,0.000001,-180
0,0,1,0,0.000001,-180,0.000001,-180
7,{MAX_VERTEX_ID},1200,inf,41.5,-8.25,-33.123456,151
"""
ARCS = "c a comment\np sp 4 4\na 1 2 7\nc another\n\na 1 2 9\na 2 2 0\na\t2  3 4\n"
COORDINATES = "p aux sp co 4\nv 2 -73000000 41000000\nv 1 1 2\nv 3 179000000 -5\nv 4 0 0\n"


def each_line(change):
    return "".join(change(line) + "\n" for line in CSV.splitlines())


@pytest.fixture
def write(tmp_path):
    def write(name, data):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return tmp_path / name

    return write


def edges(network):
    ends = (network.vertex_ids[end].tolist() for end in (network.tail, network.head))
    return list(zip(*ends, network.weight.tolist(), strict=True))


def test_a_csv_keeps_its_ids_weights_and_levels(write):
    network = read(write("graph.csv", CSV))
    far = MAX_VERTEX_ID
    assert edges(network) == [(7, far, 1200), (far, 0, 5), (0, 0, 1), (7, far, 1200)]
    assert network.level.tolist() == [UNBOUNDED, 2, 0, UNBOUNDED]
    assert network.lat.tolist() == [1, 41_500_000, -33_123_456]
    assert network.lon.tolist() == [-180_000_000, -8_250_000, 151_000_000]
    assert (network.metric, network.scope, network.roads) == (Metric.GIVEN, None, None)


SAVED_AS = {
    "byte-order mark": CSV.encode("utf-8-sig"),
    "UTF-16": CSV.encode("utf-16"),
    "UTF-16 without a mark": CSV.encode("utf-16-be"),
    "code page": ("Straßen in Köln\n" + CSV).encode("cp1252"),
    "CRLF": CSV.replace("\n", "\r\n"),
    "CR": CSV.replace("\n", "\r"),
    "semicolons and decimal commas": CSV.replace(",", ";").replace(".", ","),
    "tabs": CSV.replace(",", "\t"),
    "quotes and decimal commas": each_line(
        lambda line: ",".join(f'"{cell.replace(".", ",")}"' for cell in line.split(","))
    ),
    "upper case": CSV.upper(),
    "spaces in names": CSV.replace("_lat", " Latitude"),
    "column order": each_line(lambda line: ",".join(line.split(",")[::-1])),
    "other columns": each_line(lambda line: f'"a note,\nin two lines",{line},').replace(
        '"a note,\nin two lines"', "note", 1
    ),
    "stray spaces": CSV.replace(",", " ,\xa0"),
    "empty rows": CSV.replace("\n", "\n\n,,,,,,,\n"),
    "title": "sep=,\nRoads, 2024 edition\n\n" + CSV,
    "no last line feed": CSV.strip(),
    "whole numbers with decimals": CSV.replace(",5,2,", ",5.0,2.0,"),
    "repeated header": CSV + HEADER,
    "gzip": gzip.compress(CSV.encode()),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_csv_as_people_save_it(write, form):
    assert content(read(write("saved.txt", SAVED_AS[form]))) == content(read(write("a.csv", CSV)))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,2,0,0,1,1,2,2", "weight '0' must be a whole number from 1 to"),
        ("1,2,2.5,0,1,1,2,2", "weight '2.5' must be a whole number"),
        ("1,2,1.000,0,1,1,2,2", "weight '1.000' could have decimals or thousands"),
        (f"1,2,{MAX_WEIGHT + 1},0,1,1,2,2", f"to {MAX_WEIGHT:,}"),
        (f"1,{MAX_VERTEX_ID + 1},1,0,1,1,2,2", f"to {MAX_VERTEX_ID:,}"),
        ("1,1.23E+11,1,0,1,1,2,2", "may have lost digits in a spreadsheet"),
        ("-1,2,1,0,1,1,2,2", "from '-1' must be"),
        ("1,2,1,7,1,1,2,2", "level '7' must be 0 to 6, or inf"),
        ("1,2,1,infra,1,1,2,2", "level 'infra' must be"),
        ("1,2,1,,1,1,2,2", "level is missing"),
        ("1,2,1,0,1,1,2", "to_lon is missing"),
        ("1,2,1,0,1,5,1,5,2,5,2,5", "has 12 fields, but the header has 8"),
        ("1,2,1,0,nan,1,2,2", "'nan' is not a number of degrees"),
        ("1,2,1,0,151,-33,2,2", "look swapped"),
        ("7,2,1,0,41.6,-8.25,2,2", "vertex 7 is at 41.600000,-8.250000 here, but at 41.500000"),
    ],
)
def test_a_bad_row_is_named(write, row, cause):
    path = write("graph.csv", CSV + row + "\n")
    assert refusal(path).startswith(f"{path}: line 6: ")
    assert cause in refusal(path)


def test_a_bad_row_far_into_a_file_is_named(write):
    path = write("graph.csv", HEADER + "1,2,1,0,1,1,2,2\n" * 70_000 + "1,2,x,0,1,1,2,2\n")
    assert "line 70002: weight 'x'" in refusal(path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER, "has a header but no edges"),
        (CSV.replace("to_lon", "x"), "line 1: the header lacks to_lon"),
        (CSV.replace("level", "weight"), "line 1: there are two columns named weight"),
        (CSV.removeprefix(HEADER), "has no header"),
    ],
)
def test_a_bad_header(write, text, cause):
    assert cause in refusal(write("graph.csv", text))


def test_a_csv_without_levels(write):
    assert read(write("a.csv", CSV.replace("level", "remark"))).level is None
    assert read(write("b.csv", HEADER + "1,2,1,,1,1,2,2\n")).level is None


def test_graphs_merge_by_id_and_share_repeated_edges(write):
    first = write("a.csv", HEADER + "1,2,5,0,1,1,2,2\n1,2,5,0,1,1,2,2\n")
    second = write("b.csv", HEADER + "2,3,6,0,2,2,3,3\n1,2,5,0,1,1,2,2\n")
    assert edges(read(first, second)) == [(1, 2, 5), (1, 2, 5), (2, 3, 6)]
    assert edges(read(first, second, bbox=(1.5, 1.5, 4, 4))) == [(2, 3, 6)]
    assert "vertex 2 is at" in refusal(first, write("c.csv", HEADER + "2,3,6,0,9,9,3,3\n"))


def test_the_limit_on_degree(write):
    rows = [f"0,{vertex},1,0,0,0,1,1\n" for vertex in range(1, MAX_DEGREE + 2)]
    assert read(write("a.csv", HEADER + "".join(rows[1:]))).edge_count == MAX_DEGREE
    assert "vertex 0 has a degree of 251" in refusal(write("b.csv", HEADER + "".join(rows)))


def test_the_limit_on_the_cost_of_a_route(write):
    def chain(*steps):
        return write("a.csv", HEADER + "".join(f"{s},{MAX_WEIGHT},0,0,0,0,0\n" for s in steps))

    assert read(chain("1,2", "1,2", "2,3", "4,3")).edge_count == 4
    assert "from vertex 9 to vertex 3 costs 3,221,225,469" in refusal(chain("1,2", "2,3", "9,1"))


@pytest.mark.parametrize(
    ("arcs", "coordinates", "pack"),
    [
        ("map.gr", "map.co", bytes),
        ("map.gr.gz", "map.co.gz", gzip.compress),
        ("USA-road-t.NY.gr.bz2", "USA-road-d.NY.co.bz2", bz2.compress),
    ],
)
def test_dimacs(write, arcs, coordinates, pack):
    paths = [write(arcs, pack(ARCS.encode())), write(coordinates, pack(COORDINATES.encode()))]
    report = Report()
    network = read_network(paths[:1], report=report)
    assert edges(network) == [(1, 2, 7), (1, 2, 9), (2, 2, 1), (2, 3, 4)]
    assert network.lat.tolist() == [2, 41_000_000, -5, 0]
    assert network.lon.tolist() == [1, -73_000_000, 179_000_000, 0]
    assert (network.level, report.repaired) == (None, {"weights of 0 raised to 1": 1})
    assert content(read(*reversed(paths))) == content(network)


@pytest.mark.parametrize(
    ("arcs", "coordinates", "cause"),
    [
        (ARCS.replace("a 1 2 9\n", ""), COORDINATES, "announces 4 arcs, but has 3; it may be cut"),
        (ARCS.replace("1 2 9", "1 5 9"), COORDINATES, "line 6: head 5 must be from 1 to 4"),
        (ARCS.replace("1 2 9", "1 2 -9"), COORDINATES, "line 6: weight -9 must be from 0"),
        (ARCS.replace("1 2 9", "1 2"), COORDINATES, "line 6: expected 'a TAIL HEAD WEIGHT'"),
        (ARCS.replace("p sp 4 4\n", ""), COORDINATES, "line 2: expected 'p sp VERTICES ARCS'"),
        (f"p sp {MAX_VERTICES + 1} 1\n", COORDINATES, f"the limit is {MAX_VERTICES:,}"),
        ("p sp 4 0\n", COORDINATES, "has no arcs"),
        (ARCS, COORDINATES.replace("v 4", "v 3"), "vertex 3 more than once, and lacks vertex 4"),
        (ARCS, COORDINATES.replace("179000000 -5", "-5 179000000"), "look swapped"),
        (ARCS, "p aux sp co 1\nv 1 0 0\n", "has 1 vertices, but"),
    ],
)
def test_bad_dimacs(write, arcs, coordinates, cause):
    write("map.co", coordinates)
    assert cause in refusal(write("map.gr", arcs))


def test_dimacs_needs_both_files(write):
    assert "put a.co beside it" in refusal(write("a.gr", ARCS))
    assert "name the .gr file" in refusal(write("b.co", COORDINATES))


def test_memory_for_each_edge_of_a_csv(write):
    generator, count = random.Random(0), 200_000
    ids = [generator.getrandbits(60) for _ in range(count // 2)]
    rows = (f"{ids[n // 2]},{ids[n // 2 - 1 - n % 2]},5,1,1.5,2.5,1.5,2.5\n" for n in range(count))
    path = write("large.csv", HEADER + "".join(rows))
    read(write("small.csv", CSV))  # loads the modules
    tracemalloc.start()
    try:
        assert read(path).edge_count == count
        assert tracemalloc.get_traced_memory()[1] < 150 * count
    finally:
        tracemalloc.stop()
