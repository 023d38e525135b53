"""Files of heights, made from a function of latitude and longitude."""

import numpy as np
import tifffile

from scopenav.builder.hills import add_heights
from scopenav.builder.pipeline import Options, make_image
from scopenav.builder.readers.elevation import Ground
from scopenav.builder.synthetic import demo_region
from scopenav.network import Report
from scopenav.profiles.hills import Rider
from support.drawn import METRES_PER_DEGREE


def hgt_bytes(height_at, south, west, side=1201):
    lat, lon = np.linspace(south + 1, south, side), np.linspace(west, west + 1, side)
    return np.rint(height_at(*np.meshgrid(lat, lon, indexing="ij"))).astype(">i2").tobytes()


def write_geotiff(path, height_at, box, step, dtype="f4", keys=None, tags=(), **options):
    """`box` is south, west, north and east. `keys` changes the GeoKeys, by their numbers."""
    south, west, north, east = box
    keys = {1024: 2, 1025: 1, 2048: 4326} | (keys or {})
    middle = 0.5 if keys[1025] == 1 else 0
    lat = north - (np.arange(round((north - south) / step)) + middle) * step
    lon = west + (np.arange(round((east - west) / step)) + middle) * step
    directory = [1, 1, 0, len(keys)]
    for key, value in sorted(keys.items()):
        directory += [key, 0, 1, value]
    placement = [
        (33550, "d", 3, (step, step, 0)),
        (33922, "d", 6, (0, 0, 0, west, north, 0)),
        (34735, "H", len(directory), directory),
    ]
    heights = height_at(*np.meshgrid(lat, lon, indexing="ij")).astype(dtype)
    tifffile.imwrite(path, heights, extratags=[*placement, *tags], **options)
    return path


def write_ground(path, drawing, height_at, step_m=10):
    """Lays ground under a drawing. `height_at` takes metres east and south of its top left."""
    lat, lon = np.transpose(list(drawing.positions.values()))
    lon = np.unwrap(lon, period=360)
    top, left = lat.max(), lon.min()
    east_metres = METRES_PER_DEGREE * np.cos(np.radians(top))

    def by_degrees(lat, lon):
        return height_at((lon - left) * east_metres, (top - lat) * METRES_PER_DEGREE) + 0 * lat

    box = lat.min() - 0.002, left - 0.002, top + 0.002, lon.max() + 0.002
    return write_geotiff(path, by_degrees, box, step_m / METRES_PER_DEGREE)


def hilly_demo(folder):
    """Builds the demo region for a bike over rolling ground, as hilly.snav."""

    def rolling(lat, lon):
        return 200 + 60 * np.sin(300 * lat) * np.cos(200 * lon)

    region, image = demo_region(), folder / "hilly.snav"
    lat, lon = region.lat / 1e6, region.lon / 1e6
    box = lat.min() - 0.01, lon.min() - 0.01, lat.max() + 0.01, lon.max() + 0.01
    ground = Ground([write_geotiff(folder / "rolling.tif", rolling, box, 5e-4)])
    image.write_bytes(make_image(add_heights(region, ground, Rider(), Report()), Options()))
    return image
