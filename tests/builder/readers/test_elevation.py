"""Files of heights, as their publishers and GDAL write them, and files that are wrong."""

import bz2
import gzip
import random
import subprocess
import sys
import tracemalloc
import zipfile

import numpy as np
import pytest
import tifffile

from scopenav import InputError
from scopenav.builder.readers.elevation import Ground
from support.terrain import hgt_bytes, write_geotiff

BOX = 47.0, 9.0, 47.1, 9.1
STEP = 1 / 1200
LAT, LON = np.random.default_rng(1).uniform((47.01, 9.01), (47.09, 9.09), (500, 2)).T


def plane(lat, lon):
    """A whole number of metres at every post, and different along the two axes."""
    return 500 + 2400 * (lat - 47) + 1200 * (lon - 9)


def read(*paths, lat=LAT, lon=LON):
    return Ground(paths).heights(np.asarray(lat, float), np.asarray(lon, float))


def saved(path, content):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content)
    return path


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


@pytest.fixture(scope="module")
def tile():
    return hgt_bytes(plane, 47, 9)


TILES = {
    "plain": lambda folder, tile: saved(folder / "N47E009.hgt", tile),
    "gzip": lambda folder, tile: saved(folder / "N47E009.hgt.gz", gzip.compress(tile, 1)),
    "bzip2": lambda folder, tile: saved(folder / "n47e009.HGT.bz2", bz2.compress(tile, 1)),
    "nasa": lambda folder, tile: zipped(folder / "N47E009.SRTMGL3.hgt.zip", {"N47E009.hgt": tile}),
    "nasadem": lambda folder, tile: zipped(
        folder / "NASADEM_HGT_n47e009.zip", {"n47e009.num": b"1", "n47e009.hgt": tile}
    ),
    "sheet of tiles": lambda folder, tile: zipped(
        folder / "L32.zip",
        {"L32/N46E009.hgt": b"unread", "L32/N47E009.hgt": tile, "__MACOSX/._N47E009.hgt": b""},
    ),
}


@pytest.mark.parametrize("form", TILES)
def test_a_tile_is_read_alone_or_from_its_folder(tmp_path, tile, form):
    path = TILES[form](tmp_path, tile)
    saved(tmp_path / "readme.txt", b"not heights")
    saved(tmp_path / "more" / "N10E010.hgt", b"far away, so never opened")
    assert read(path) == pytest.approx(plane(LAT, LON), abs=0.01)
    assert np.array_equal(read(tmp_path), read(path))


@pytest.mark.parametrize(("name", "south", "west"), [("S31W052", -31, -52), ("S17E179", -17, 179)])
def test_tiles_in_other_quarters_and_of_other_sizes(tmp_path, name, south, west):
    def ground(lat, lon):
        return 1800 * (lat - south) + 3600 * (lon - west) - 100

    path = saved(tmp_path / f"{name}.hgt", hgt_bytes(ground, south, west, 1801))
    lat, lon = south + np.array([0, 0.3, 1]), west + np.array([0, 0.7, 1])
    assert read(path, lat=lat, lon=lon) == pytest.approx(ground(lat, lon), abs=0.01)


FORMS = {
    "strips": {},
    "one big-endian strip": {"dtype": "i2", "byteorder": ">", "rowsperstrip": 1000},
    "lzw": {"dtype": "i2", "compression": "lzw", "predictor": 2, "rowsperstrip": 7},
    "copernicus": {"compression": "zlib", "predictor": 3, "tile": (32, 48), "keys": {1025: 2}},
    "plain tiles": {"tile": (16, 16), "dtype": "f8"},
    "bigtiff": {"bigtiff": True, "compression": "zstd", "dtype": "u2"},
}


@pytest.mark.parametrize("form", FORMS)
def test_the_forms_of_a_geotiff(tmp_path, form):
    options = FORMS[form]
    is_whole = options.get("dtype", "f")[0] != "f"
    path = write_geotiff(tmp_path / "a.tif", plane, BOX, STEP, **options)
    assert read(path) == pytest.approx(plane(LAT, LON), abs=0.51 if is_whole else 0.01)


def test_a_packed_geotiff_and_the_mask_beside_it(tmp_path):
    content = write_geotiff(tmp_path / "a.tif", plane, BOX, STEP).read_bytes()
    mask = write_geotiff(tmp_path / "b.tif", lambda lat, lon: 0 * lat, BOX, STEP / 2).read_bytes()
    for path in (
        saved(tmp_path / "a.tif.gz", gzip.compress(content)),
        zipped(tmp_path / "a.zip", {"N47E009_num.tif": mask, "N47E009_dem.tif": content}),
    ):
        assert read(path) == pytest.approx(plane(LAT, LON), abs=0.01)


def test_scales_offsets_and_feet(tmp_path):
    items = '<Item role="scale">0.1</Item><Item sample="0" role="offset">400</Item>'
    scaled = write_geotiff(
        tmp_path / "a.tif",
        lambda lat, lon: 10 * (plane(lat, lon) - 400),
        BOX,
        STEP,
        tags=[(42112, "s", 0, f"<GDALMetadata>{items}</GDALMetadata>")],
    )
    feet = write_geotiff(
        tmp_path / "b.tif", lambda *at: plane(*at) / 0.3048, BOX, STEP, keys={4099: 9002}
    )
    for path in scaled, feet:
        assert read(path) == pytest.approx(plane(LAT, LON), abs=0.01)


def test_four_files_meet_without_a_seam(tmp_path):
    for south in 47.0, 47.05:
        for west in 9.0, 9.05:
            box = south, west, south + 0.05, west + 0.05
            write_geotiff(tmp_path / f"{south}-{west}.tif", plane, box, STEP)
    across = np.linspace(-STEP, STEP, 21)
    lat, lon = (axis.ravel() for axis in np.meshgrid(47.05 + across, 9.05 + across))
    assert read(tmp_path, lat=lat, lon=lon) == pytest.approx(plane(lat, lon), abs=0.01)


def test_a_file_that_spans_longitude_180(tmp_path):
    box = -17, 179.9, -16.9, 180.1
    path = write_geotiff(tmp_path / "a.tif", lambda lat, lon: 1000 * (lon - 179.9), box, STEP)
    assert read(path, lat=[-16.95] * 2, lon=[179.95, -179.95]) == pytest.approx([50, 150], abs=0.01)


@pytest.mark.parametrize(
    ("void", "declared"),
    [(0, "0"), (-32768, None), (-9999, None), (np.nan, "nan"), (-3.4028235e38, "-3.4028235e+38")],
)
def test_a_void_has_no_height_until_a_coarser_file_fills_it(tmp_path, tile, void, declared):
    def holed(lat, lon):
        return np.where(lon < 9.05, void, plane(lat, lon) + 10)

    tags = [(42113, "s", 0, declared)] if declared else []
    fine = write_geotiff(tmp_path / "a.tif", holed, BOX, STEP / 2, tags=tags)
    coarse = saved(tmp_path / "N47E009.hgt", tile)
    inside, outside = LON < 9.049, LON > 9.051
    alone = read(fine)
    assert np.isnan(alone[inside]).all()
    assert np.nanmax(np.abs(alone - plane(LAT, LON) - 10)) < 1.5
    for paths in (fine, coarse), (coarse, fine):
        above = read(*paths) - plane(LAT, LON)
        assert above[inside] == pytest.approx(0, abs=0.01)
        assert above[outside] == pytest.approx(10, abs=0.01)


@pytest.mark.parametrize("options", [{"tile": (64, 64), "compression": "zlib"}, {}])
def test_only_what_lies_under_the_map_is_loaded(tmp_path, options):
    path = write_geotiff(tmp_path / "a.tif", plane, (46.5, 8.5, 47.5, 9.5), STEP, **options)
    read(path)
    tracemalloc.start()
    heights = read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert heights == pytest.approx(plane(LAT, LON), abs=0.01)
    assert peak < 1200 * 1200 * 4 / 8


def picture(path, shape):
    tifffile.imwrite(path, np.zeros(shape, np.uint8))
    return path


def geotiff(folder, ground=plane, box=BOX, step=STEP, **options):
    return write_geotiff(folder / "a.tif", ground, box, step, **options)


def cut(path, share=0.5):
    return saved(path, path.read_bytes()[: int(path.stat().st_size * share)])


def enormous_block(folder):
    path = geotiff(folder, box=(47, 9, 47.1, 9.1), compression="zlib", tile=(128, 128))
    with tifffile.TiffFile(path, mode="r+") as file:
        for name in "TileWidth", "TileLength":
            file.pages.first.tags[name].overwrite(32768)
    return path


WRONG = {
    "cannot read: No such file": lambda folder, tile: folder / "N47E009.hgt",
    "holds no heights": lambda folder, tile: folder,
    "is neither an SRTM .hgt tile nor a GeoTIFF": lambda folder, tile: saved(folder / "a.tif", b""),
    "name it after its south-west corner": lambda folder, tile: saved(folder / "alps.hgt", tile),
    "has 1,442,401 bytes, but an SRTM tile has": lambda *given: cut(TILES["plain"](*given)),
    "has more than 103,708,802 bytes": lambda folder, tile: saved(
        folder / "N47E009.hgt.gz", gzip.compress(bytes(2**20), 1) * 100
    ),
    r"gz: is cut off or damaged": lambda *given: cut(TILES["gzip"](*given)),
    r"zip: is cut off or damaged": lambda *given: cut(TILES["nasa"](*given)),
    r"tif: is cut off or damaged": lambda folder, tile: cut(geotiff(folder)),
    "misses the map; it covers 46.00,9.00,47.00,10.00 .* needs N47E009": lambda folder, tile: saved(
        folder / "N46E009.hgt", tile
    ),
    "has only voids": lambda folder, tile: geotiff(folder, lambda lat, lon: 0 * lat - 9999),
    "is in the projection EPSG:2056, not in degrees; convert it with: gdalwarp": (
        lambda folder, tile: geotiff(folder, keys={1024: 1, 3072: 2056})
    ),
    "its coordinates are not degrees": lambda folder, tile: geotiff(
        folder, box=(5.2e6, 5e5, 5.201e6, 5.01e5), step=50
    ),
    "its angles are not degrees": lambda folder, tile: geotiff(folder, keys={2054: 9105}),
    "does not say where it lies": lambda folder, tile: picture(folder / "a.tif", (9, 9)),
    "is a picture in colours": lambda folder, tile: picture(folder / "a.tif", (9, 9, 3)),
    "has a block of 4,294,967,296 bytes, but the limit is": lambda folder, tile: enormous_block(
        folder
    ),
}


@pytest.mark.parametrize("message", WRONG)
def test_a_wrong_file_is_refused_by_name(tmp_path, tile, message):
    path = WRONG[message](tmp_path, tile)
    with pytest.raises(InputError, match=message) as refusal:
        read(path)
    assert str(refusal.value).startswith(str(path))


WITHOUT_CODECS = """
import sys, pathlib, numpy
sys.modules["imagecodecs"] = None
from scopenav import InputError
from scopenav.builder.readers.elevation import Ground
for path in sys.argv[1:]:
    try:
        print(Ground([pathlib.Path(path)]).heights(*numpy.array([[47.05], [9.05]]))[0].round())
    except InputError as error:
        print(error)
"""


def test_only_some_compressions_need_the_extra(tmp_path):
    forms = (
        {},
        {"dtype": "i2", "compression": "zlib", "predictor": 2},
        FORMS["lzw"],
        FORMS["copernicus"],
    )
    paths = [
        write_geotiff(tmp_path / f"{n}.tif", plane, BOX, STEP, **form)
        for n, form in enumerate(forms)
    ]
    lines = subprocess.check_output(
        [sys.executable, "-c", WITHOUT_CODECS, *paths], text=True
    ).splitlines()
    assert lines[:2] == ["680.0"] * 2
    assert lines[2:] == [
        f"{path}: its compression needs more: pip install 'scopenav[geotiff]'" for path in paths[2:]
    ]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", ["strips", "lzw", "copernicus"])
def test_a_damaged_header_never_ends_in_a_traceback(tmp_path, form, capfd):
    content = geotiff(tmp_path, **FORMS[form]).read_bytes()
    rng, refused = random.Random(1), 0
    for _ in range(100):
        damaged = bytearray(content)
        for _ in range(3):
            damaged[rng.randrange(4, 450)] = rng.randrange(256)
        try:
            assert read(saved(tmp_path / "b.tif", damaged)).shape == LAT.shape
        except InputError:
            refused += 1
    assert 0 < refused < 100
    assert capfd.readouterr() == ("", "")
