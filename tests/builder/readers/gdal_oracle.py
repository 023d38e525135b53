"""Runs under GDAL's own Python. Each line is a folder and a command, and gets a line in answer."""

import json
import os
import sys
from pathlib import Path

import numpy as np
from osgeo import gdal
from osgeo_utils import gdal_edit


def read(name):
    dataset = gdal.Open(name)
    band = dataset.GetRasterBand(1)
    values = band.ReadAsArray().astype(float) * (band.GetScale() or 1) + (band.GetOffset() or 0)
    values[band.GetMaskBand().ReadAsArray() == 0] = np.nan
    west, across, _, north, _, down = dataset.GetGeoTransform()
    row, column = np.indices(values.shape).reshape(2, -1) + 0.5
    return {
        "lat": (north + row * down).tolist(),
        "lon": (west + column * across).tolist(),
        "values": values.ravel().tolist(),
        "unit": band.GetUnitType(),
    }


def run(command, *words):
    if command == "read":
        return read(*words)
    if command == "gdal_translate":
        gdal.Translate(words[-1], words[-2], options=list(words[:-2]))
    elif command == "gdalwarp":
        Path(words[-1]).unlink(missing_ok=True)
        gdal.Warp(words[-1], words[-2], options=list(words[:-2]))
    elif command == "gdal_edit.py":
        assert gdal_edit.main([command, *words]) == 0
    elif command == "set":
        gdal.SetConfigOption(*words)
    else:
        assert command == "remove"
        Path(*words).unlink()
    return None


if __name__ == "__main__":
    gdal.UseExceptions()
    for line in sys.stdin:
        folder, *command = json.loads(line)
        os.chdir(folder)
        print(json.dumps(run(*command)), flush=True)
