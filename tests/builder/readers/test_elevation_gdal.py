"""Debian's GDAL writes each form of file, and says what heights it holds."""

import json
import os
import shlex
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
import tifffile

import scopenav
from scopenav import InputError
from scopenav.builder.readers.elevation import Ground
from support.drawn import Drawing
from support.needs import program
from support.terrain import hgt_bytes, write_geotiff

BOX, STEP = (47.0, 9.0, 47.04, 9.05), 1 / 1200
VOID = 9
# By the names that GDAL reports.
METRES = {"": 1, "m": 1, "metre": 1, "dm": 0.1, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
METRES |= {"foot": 0.3048, "US survey foot": 1200 / 3937, "British foot (1936)": 0.3048007491}
IN_UTM = "-a_ullr 500000 5210000 506000 5205200"


def samples(lat, lon):
    """From 20 to 250, so that a byte holds them, with a void in the north-west."""
    rolling = np.rint(135 + 115 * np.sin(300 * lat) * np.cos(170 * lon))
    return np.where((lat > 47.025) & (lon < 9.02), VOID, rolling)


class Gdal:
    """One process of its own Python does all the work, since each of its tools is slow to start."""

    def __init__(self):
        tool = Path(program("gdal_edit.py", "gdal-bin"))
        python = tool.read_text().splitlines()[0].removeprefix("#!").split()
        self._process = subprocess.Popen(
            [*python, Path(__file__).with_name("gdal_oracle.py")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={key: value for key, value in os.environ.items() if key != "PYTHONPATH"},
        )

    def run(self, folder, line):
        print(json.dumps([str(folder), *shlex.split(line)]), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def heights(self, folder, name):
        """Returns the latitude, longitude and metres of the middle of every sample."""
        told = self.run(folder, f"read {name}")
        metres = np.array(told["values"], float) * METRES[told["unit"]]
        return np.array(told["lat"]), np.array(told["lon"]), metres

    def close(self):
        self._process.communicate()


@pytest.fixture(scope="module")
def gdal():
    oracle = Gdal()
    yield oracle
    oracle.close()


def made(gdal, folder, recipe):
    """A recipe is the options of gdal_translate, then any further commands after semicolons."""
    write_geotiff(folder / "in.tif", samples, BOX, STEP, dtype="i2")
    options, *commands = recipe.split(";")
    for line in f"gdal_translate {options} in.tif out.tif", *commands:
        gdal.run(folder, line)
    return folder / "out.tif"


def assert_equal_to_gdal(gdal, path, given=None):
    lat, lon, expected = gdal.heights(path.parent, path.name)
    assert np.nanmax(expected) - np.nanmin(expected) > 0.2
    found = Ground([given or path]).heights(lat, lon)
    np.testing.assert_allclose(found, expected, rtol=2e-6, atol=1e-3)
    return expected


FORMS = [
    *(f"-ot {kind}" for kind in ("Byte", "UInt16", "Int32", "UInt32", "Int64", "Float64")),
    *(f"-co COMPRESS={name}" for name in ("LZW", "PACKBITS", "DEFLATE", "LZMA", "ZSTD")),
    *(f"-co COMPRESS=LERC{then} -co BLOCKYSIZE=20" for then in ("", "_DEFLATE", "_ZSTD")),
    "-co COMPRESS=DEFLATE -co PREDICTOR=2 -co ENDIANNESS=BIG -co BIGTIFF=YES",
    "-ot Float32 -co COMPRESS=ZSTD -co PREDICTOR=3 -co TILED=YES -co BLOCKXSIZE=32",
    "-ot Byte -co COMPRESS=JPEG -co BLOCKYSIZE=32",
    "-ot Byte -co COMPRESS=JPEG -co TILED=YES -co BLOCKXSIZE=32 -co BLOCKYSIZE=32",
    "-ot Float32 -co NBITS=16",
    "-ot UInt16 -co NBITS=12",
    "-of COG -co BLOCKSIZE=128",
    "-mo AREA_OR_POINT=Point",
    "-a_ullr 9 47 9.05 47.04",
    "-a_ullr -70.05 -33 -70 -33.04",
    "-a_srs EPSG:4269",
    "-b 1 -b 1 -b 1",
    "-b 1 -b 1 -scale_2 0 1 5 7 -co INTERLEAVE=BAND; gdal_edit.py -scale 2 3 out.tif",
    # Scales, offsets and units
    "-a_scale 0.1 -a_offset 400",
    "-a_offset -50",
    "-a_srs EPSG:4326+5773 -a_scale 0.1",
    "-a_srs EPSG:4326+3855 -a_scale 0.5 -a_offset 300 -mo AREA_OR_POINT=Point",
    "-a_srs EPSG:4326+5773 -a_scale 0.1 -b 1 -b 1",
    "-a_srs EPSG:4979 -a_scale 0.1",
    "-a_srs EPSG:4326+8050 -a_scale 10 -a_offset 70",
    "-a_srs EPSG:4326+8050 -co GEOTIFF_VERSION=1.0",
    *(f"-a_srs EPSG:4326+{code}" for code in (5702, 5754, 6130, 6360, 8050, 8052, 8228)),
    *(f"; gdal_edit.py -units {unit} out.tif" for unit in ("m", "dm", "cm", "mm", "ft")),
    "-a_srs EPSG:4326+8050; gdal_edit.py -units dm out.tif",
    "-a_scale 0.1; gdal_edit.py -a_srs EPSG:4326+5773 out.tif",
    # Files beside it
    "-a_scale 0.1 -a_offset 20 -co PROFILE=GeoTIFF",
    "-co PROFILE=BASELINE -co TFW=YES; remove out.tif.aux.xml",
    "; gdal_edit.py -ro -scale 0.1 -offset 5 -units ft out.tif",
    "-a_scale 3; gdal_edit.py -ro -scale 0.1 out.tif",
    "-a_srs EPSG:4326+5773; gdal_edit.py -ro -scale 0.1 -units dm out.tif",
    "; gdal_edit.py -ro -a_ullr 10 48.04 10.05 48 out.tif",
    # Blocks of zeros that are left out
    "-scale 9 10 0 1 -co SPARSE_OK=YES -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16",
]
WITH_VOIDS = [
    f"-a_scale 2 -a_nodata {VOID} -co PROFILE=BASELINE",
    f"-a_nodata {VOID}",
    f"-a_nodata {VOID} -a_srs EPSG:4326+5773 -a_scale 0.1 -a_offset 100",
    f"-a_nodata {VOID} -co SPARSE_OK=YES -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16",
    f"-a_nodata 1; gdal_edit.py -ro -a_nodata {VOID} out.tif",
    *(
        f"; gdalwarp -srcnodata {VOID} {options} in.tif out.tif"
        for options in (
            "-ot Float32 -dstnodata 0.1",
            "-ot Float64 -dstnodata 0.1",
            "-ot Float32 -dstnodata nan -co COMPRESS=LERC_DEFLATE",
            "-ot UInt16 -dstalpha -dstnodata None",
            "-ot Byte -dstalpha -dstnodata None -co INTERLEAVE=BAND",
            "-ot UInt16 -dstalpha -dstnodata None -co INTERLEAVE=BAND -co COMPRESS=LZW",
        )
    ),
    *(
        f"-a_nodata {VOID}; set GDAL_TIFF_INTERNAL_MASK {inside};"
        "gdal_translate -mask mask,1 -a_nodata none out.tif in.tif; gdal_translate in.tif out.tif"
        for inside in ("YES", "NO")
    ),
]


@pytest.mark.parametrize("recipe", FORMS + WITH_VOIDS)
def test_heights_equal_gdals(gdal, tmp_path, recipe):
    expected = assert_equal_to_gdal(gdal, made(gdal, tmp_path, recipe))
    assert np.isnan(expected).any() == (recipe in WITH_VOIDS)


@pytest.mark.parametrize(
    "system", ["4267", "4301+5773", "4207", "4267 -co PROFILE=BASELINE", "4269"]
)
def test_an_old_datum_is_read_and_the_build_says_how_to_convert_it(gdal, tmp_path, system):
    path = made(gdal, tmp_path, f"-a_srs EPSG:{system}")
    assert_equal_to_gdal(gdal, path)
    source = Drawing("a--b", {"ab": ""}, origin=(47.01, 9.02)).write(tmp_path / "map.osm")
    report = scopenav.build(source, tmp_path / "map.snav", elevation=path, jobs=1)
    told = [line for line in report.repaired if f"{path}; convert it with: gdalwarp" in line]
    assert len(told) == (system != "4269")


def test_an_srtm_tile_equals_gdals(gdal, tmp_path):
    (tmp_path / "N47E009.hgt").write_bytes(hgt_bytes(samples, 47, 9))
    gdal.run(tmp_path, "gdal_translate -srcwin 0 1150 60 51 N47E009.hgt out.tif")
    assert_equal_to_gdal(gdal, tmp_path / "out.tif", tmp_path / "N47E009.hgt")


def test_a_negative_scale_still_has_north_up(gdal, tmp_path):
    with tifffile.TiffFile(made(gdal, tmp_path, ""), mode="r+") as file:
        file.pages.first.tags["ModelPixelScaleTag"].overwrite((STEP, -STEP, 0))
    assert_equal_to_gdal(gdal, tmp_path / "out.tif")


def test_files_beside_a_zipped_file_count_too(gdal, tmp_path):
    path = made(gdal, tmp_path, "-a_scale 0.1 -co PROFILE=BASELINE")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in "out.tif", "out.tif.aux.xml":
            archive.write(tmp_path / name, f"folder/{name}")
    assert_equal_to_gdal(gdal, path, tmp_path / "a.zip")


def test_feet_in_the_system_of_an_aux_xml(gdal, tmp_path):
    """GDAL reports this system, but not its unit as the band's."""
    path = made(gdal, tmp_path, "-a_srs EPSG:4326+8050 -co PROFILE=BASELINE")
    lat, lon, feet = gdal.heights(tmp_path, "in.tif")
    assert Ground([path]).heights(lat, lon) == pytest.approx(0.3048 * feet, abs=1e-3)


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        ("; gdal_edit.py -units fathom out.tif", "its unit is 'fathom'"),
        ("; gdal_edit.py -ro -units '0.1 m' out.tif", r"aux.xml: its unit is '0.1 m'"),
        ("-a_srs EPSG:4326+5715", r"holds depths \(EPSG:5715\)"),
        ("-a_srs EPSG:4326+5715 -co PROFILE=BASELINE", "holds depths"),
        ("-a_srs EPSG:4326+5773 -a_scale 0.1 -co GEOTIFF_VERSION=1.0", "a scale of 0.1 and"),
        ("-a_srs EPSG:4806", "not degrees from Greenwich"),
        ("-a_srs EPSG:4807 -co PROFILE=BASELINE", "not degrees from Greenwich"),
        (f"-a_srs EPSG:32632 {IN_UTM} -co PROFILE=BASELINE", "is in a projection"),
        ("-ot CInt16", "its samples are not heights"),
    ],
)
def test_what_is_not_read_is_refused_by_name(gdal, tmp_path, recipe, message):
    path = made(gdal, tmp_path, recipe)
    with pytest.raises(InputError, match=message) as refusal:
        Ground([path])
    assert str(refusal.value).startswith(str(path))


@pytest.mark.parametrize(
    ("options", "metres"),
    [
        ("-a_srs EPSG:32631", 1),
        ("-a_srs EPSG:32631 -ot Byte", 1),
        ("-a_srs EPSG:32631 -ot UInt16 -a_scale 0.1 -co PROFILE=GeoTIFF", 0.1),
        ("-a_srs EPSG:32631+8050 -a_scale 2", 2 * 0.3048),
    ],
)
def test_the_advised_conversion_keeps_heights_and_adds_no_ground(gdal, tmp_path, options, metres):
    # Far from its zone's meridian, the grid lies askew in degrees.
    askew = "-a_ullr 900000 5210000 906000 5205200 -scale 0 255 200 200"
    with pytest.raises(InputError, match="convert it with: gdalwarp") as refusal:
        Ground([made(gdal, tmp_path, f"{options} {askew}")])
    advice = str(refusal.value).partition("convert it with: ")[2]
    advice = advice.replace("OUT.tif", "warped.tif").replace("IN.tif", "out.tif")
    subprocess.run(advice.split(), cwd=tmp_path, check=True, capture_output=True)
    lat, lon, expected = gdal.heights(tmp_path, "warped.tif")
    found = Ground([tmp_path / "warped.tif"]).heights(lat, lon)
    np.testing.assert_allclose(found, expected, atol=1e-3)
    assert 0.02 < np.isnan(found).mean() < 0.5
    assert found[~np.isnan(found)] == pytest.approx(200 * metres, abs=1e-3)
