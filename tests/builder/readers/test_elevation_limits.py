"""Downloads with more in them than heights, and small files that unpack to huge ones."""

import gzip
import struct
import subprocess
import sys
import tarfile
import zipfile
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile

from scopenav import InputError
from scopenav.builder.readers.elevation import Ground, source
from scopenav.builder.readers.elevation.units import metres_by_name
from support.terrain import write_geotiff

BOX, STEP = (47.0, 9.0, 47.1, 9.1), 1 / 1200
MIB = 1 << 20


def flat(path, metres=500, step=STEP, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    return write_geotiff(path, lambda lat, lon: metres + 0 * lat, BOX, step, **options)


def height(path):
    return Ground([path]).heights(np.array([47.05]), np.array([9.05]))[0]


def test_a_copernicus_download_as_a_folder_a_zip_and_a_tar(tmp_path):
    name = "Copernicus_DSM_10_N47_00_E009_00"
    product = tmp_path / "download" / name
    flat(product / "DEM" / f"{name}_DEM.tif")
    # These are finer, so they would win if they were taken for heights.
    for other in "AUXFILES/{}_WBM", "AUXFILES/{}_ACM", "PREVIEW/{}_DEM_QL", "PREVIEW/{}_grey":
        flat(product / f"{other.format(name)}.tif", 3, STEP / 2, dtype="u1")
    for picture in f"PREVIEW/{name}_DEM_ABS_QL.tif", "relief.tif":
        tifffile.imwrite(product / picture, np.zeros((9, 9, 3), np.uint8))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for file in product.rglob("*.tif"):
            archive.write(file, file.relative_to(product.parent))
    assert height(product.parent) == height(tmp_path / "a.zip") == 500

    with tarfile.open(tmp_path / "a.tar", "w") as tar:
        tar.add(product, name)
    with pytest.raises(InputError, match=r"a\.tar: is a tar archive; unpack it"):
        height(tmp_path / "a.tar")


def test_a_folder_of_nothing_but_pictures_names_one(tmp_path):
    tifffile.imwrite(tmp_path / "terrain-rgb.tif", np.zeros((9, 9, 3), np.uint8))
    with pytest.raises(InputError, match=r"terrain-rgb\.tif: is a picture in colours"):
        height(tmp_path)


def deflated_zeros(mebibytes):
    """After a full flush, each further MiB deflates to the same bytes."""
    packer = zlib.compressobj()
    start, more = (packer.compress(bytes(MIB)) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2))
    return start + more * (mebibytes - 1)


def with_block(path, block, compression, side=128):
    flat(path, compression="zlib", tile=(128, 128))
    offset = path.stat().st_size
    with path.open("ab") as file:
        file.write(block)
    tags = {"TileOffsets": offset, "TileByteCounts": len(block), "Compression": compression}
    with tifffile.TiffFile(path, mode="r+") as file:
        for name, value in (tags | {"TileWidth": side, "TileLength": side}).items():
            file.pages.first.tags[name].overwrite(value, dtype="I")
    return path


def lerc_of_side(side):
    block = bytearray(imagecodecs.lerc_encode(np.zeros((128, 128), np.float32)))
    struct.pack_into("<2I", block, 14, side, side)
    return bytes(block)


def jpeg_of_side(side):
    block = bytearray(imagecodecs.jpeg8_encode(np.zeros((128, 128), np.uint8)))
    struct.pack_into(">2H", block, block.index(b"\xff\xc0") + 5, side, side)
    return bytes(block)


def png_of_side(side):
    block = bytearray(imagecodecs.png_encode(np.zeros((128, 128), np.uint8)))
    struct.pack_into(">2I", block, 16, side, side)
    struct.pack_into(">I", block, 29, zlib.crc32(block[12:29]))
    return bytes(block)


def jpeg_2000_of_side(side):
    block = bytearray(imagecodecs.jpeg2k_encode(np.zeros((128, 128), np.uint8)))
    struct.pack_into(">2I", block, block.index(b"\xff\x4f\xff\x51") + 8, side, side)
    return bytes(block)


@pytest.mark.parametrize("layout", [{"rowsperstrip": 50}, {"tile": (48, 48)}])
@pytest.mark.parametrize("compression", ["png", "jpeg2000", "jpegxl"])
def test_heights_that_are_compressed_as_a_picture(tmp_path, compression, layout):
    def slope(lat, lon):
        return np.rint(5000 * (lat - 47) + 3000 * (lon - 9) + 100)

    plain = write_geotiff(tmp_path / "plain.tif", slope, BOX, STEP, dtype="u2")
    options = {"dtype": "u2", "compression": compression} | layout
    packed = write_geotiff(tmp_path / "packed.tif", slope, BOX, STEP, **options)
    points = np.linspace(47.001, 47.099, 50), np.linspace(9.001, 9.099, 50)
    assert Ground([packed]).heights(*points) == pytest.approx(Ground([plain]).heights(*points))


IN_LITTLE_MEMORY = """
import pathlib, sys, tracemalloc, numpy
if sys.argv[1] == "plain":
    sys.modules["imagecodecs"] = None
from scopenav import InputError
from scopenav.builder.readers.elevation import Ground, geotiff
tracemalloc.start()
for path in sys.argv[2:]:
    try:
        print(Ground([pathlib.Path(path)]).heights(*numpy.array([[47.05], [9.05]])))
    except InputError as error:
        print(error)
assert tracemalloc.get_traced_memory()[1] < 32 << 20
"""


@pytest.mark.parametrize("codecs", ["plain", "all"])
def test_a_block_that_inflates_without_end_is_refused_in_little_memory(tmp_path, codecs):
    bomb = deflated_zeros(3000)
    assert len(bomb) < 4 * MIB
    cases = [
        ("unpacks to more than the 65,536 bytes", bomb, 8, 128),
        ("has a block of 3,211,715,584 bytes, but the limit is", bomb, 8, 28336),
        ("has a block of 1,073,741,824 bytes, but the limit is", bomb[:MIB], 8, 16384),
    ]
    if codecs == "all":
        zstandard = imagecodecs.zstd_encode(bytes(MIB)) * 3000
        cases += [
            ("unpacks to more than", bomb, 34887, 128),
            ("is cut off or damaged", zstandard, 34887, 128),
            ("is cut off or damaged", zstandard, 50000, 128),
            ("is cut off or damaged", lerc_of_side(28336), 34887, 128),
            ("its compression, WEBP, is not one for heights", bomb, 50001, 128),
            ("is cut off or damaged", jpeg_of_side(60000), 7, 128),
            ("is cut off or damaged", png_of_side(60000), 34933, 128),
            ("a picture is larger than its block", jpeg_2000_of_side(60000), 34712, 128),
        ]
    paths = [with_block(tmp_path / f"{n}.tif", *case[1:]) for n, case in enumerate(cases)]
    command = [sys.executable, "-c", IN_LITTLE_MEMORY, codecs, *paths]
    lines = subprocess.check_output(command, text=True).splitlines()
    for line, path, (message, *_) in zip(lines, paths, cases, strict=True):
        assert line.startswith(f"{path}: ")
        assert message in line


@pytest.fixture
def written(monkeypatch):
    """Counts the bytes that go to temporary files, in place of writing them."""

    class Counter:
        count = 0

        def write(self, chunk):
            self.count += len(chunk)

        def tell(self):
            return self.count

        def __enter__(self):
            return self

        def __exit__(self, *error):
            pass

    counter = Counter()
    monkeypatch.setattr(source.tempfile, "TemporaryFile", lambda: counter)
    return counter


def test_a_zipped_file_that_is_too_large_is_not_unpacked(tmp_path, written):
    with (
        zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("huge.tif", "w") as member,
    ):
        member.write(b"II*\0")
        for _ in range(130):
            member.write(bytes(MIB))
    with pytest.raises(InputError, match=r"a\.zip: huge\.tif: unpacks to more than 134,217,728"):
        height(tmp_path / "a.zip")
    assert written.count == 0


def test_a_stream_is_unpacked_only_up_to_the_limit(tmp_path, written):
    path = tmp_path / "a.tif.gz"
    path.write_bytes(gzip.compress(b"II*\0") + gzip.compress(bytes(MIB)) * 1000)
    with pytest.raises(InputError, match=r"a\.tif\.gz: unpacks to more than 134,217,728"):
        height(path)
    assert written.count <= 129 * MIB


@pytest.mark.parametrize(
    "content",
    [
        "<PAMDataset>",
        "<PAMDataset><GeoTransform>1, 2</GeoTransform></PAMDataset>",
        "<PAMDataset><PAMRasterBand band='1'><Scale>tenth</Scale></PAMRasterBand></PAMDataset>",
        "<PAMDataset><PAMRasterBand band='1'><Scale>0</Scale></PAMRasterBand></PAMDataset>",
        "<?xml version='1.0' encoding='unheard-of'?><PAMDataset/>",
    ],
)
def test_a_damaged_aux_xml_is_named(tmp_path, content):
    (tmp_path / "a.tif.aux.xml").write_text(content)
    with pytest.raises(InputError, match=r"a\.tif\.aux\.xml: is damaged"):
        height(flat(tmp_path / "a.tif"))


@pytest.mark.parametrize(
    ("unit", "metres"),
    [("Meters", 1), ("m a.s.l.", 1), ("metres above sea level", 1), ("decimetre", 0.1)]
    + [(name, 1200 / 3937) for name in ("Foot_US", "us-ft", "ftUS")]
    + [("international feet", 0.3048), ("unknown", None)],
)
def test_units_as_publishers_spell_them(unit, metres):
    assert metres_by_name("a.tif", unit) == metres
