"""Heights on real maps."""

import numpy as np

import scopenav
from benchmarks import hills
from scopenav.checks.verify import verify
from scopenav.image.file import Image


def built(maps, folder, source, profile="bike"):
    image = folder / "hilly.snav"
    scopenav.build(maps / source, image, profile=profile, elevation=maps / "elevation")
    return image


def test_liechtenstein(maps, real_image, tmp_path):
    image = built(maps, tmp_path, "liechtenstein.osm.pbf")
    errors = hills.climb_errors(image, maps / "elevation" / "N47E009.hgt.gz", 300)
    assert len(errors) > 250
    assert np.mean(errors <= 15) >= 0.99
    assert 1 < hills.valley_climb(image) < 5
    assert image.stat().st_size <= 1.45 * real_image("liechtenstein", "bike").stat().st_size
    assert list(verify(Image.load(image), 10))[-1] == "10 routes equal the reference search"


def test_monacos_tunnels_do_not_cross_its_hills(maps, tmp_path):
    image = built(maps, tmp_path, "monaco.osm.pbf", "car")
    climbs = hills.needless_climbs(image)
    assert len(climbs) > 10
    assert max(climbs) < 1


def test_a_seam_between_tiles_is_no_step(maps, tmp_path):
    seam, beside = hills.grades_at_seam(built(maps, tmp_path, "north-bayreuth.osm.gz"))
    assert 0 < seam < 2 * beside
