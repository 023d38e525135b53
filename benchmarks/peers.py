"""Other routers, built and queried in the same run as ours."""

import ctypes
import ctypes.util
import importlib
import importlib.util
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from scopenav.inputs.positions import Position

_ROUTINO_DATA = Path("/usr/share/routino")
_ROUTINO_QUICKEST = 1
_ROUTINO_LIST_EVERY_POINT = 1024


def seconds_to_run(*command: object) -> float:
    started = time.perf_counter()
    subprocess.run([str(part) for part in command], check=True, capture_output=True)
    return time.perf_counter() - started


def _size(files: Sequence[Path]) -> int:
    return sum(path.stat().st_size for path in files)


class Routino:
    """Debian's `routino` and `libroutino-dev`."""

    name = "Routino"

    def __init__(self, source: Path, folder: Path) -> None:
        self._source, self._folder = source, folder
        folder.mkdir(exist_ok=True)

    @staticmethod
    def is_installed() -> bool:
        return bool(shutil.which("planetsplitter") and ctypes.util.find_library("routino"))

    def build(self) -> float:
        tagging = f"--tagging={_ROUTINO_DATA / 'tagging-drive.xml'}"
        folder = f"--dir={self._folder}"
        return seconds_to_run("planetsplitter", tagging, folder, "--loggable", self._source)

    def map_bytes(self) -> int:
        return _size(list(self._folder.glob("*.mem")))

    def open(self) -> None:
        library = self._library = ctypes.CDLL(ctypes.util.find_library("routino"))
        for name in "LoadDatabase GetProfile GetTranslation FindWaypoint CalculateRoute".split():  # noqa: SIM905
            getattr(library, f"Routino_{name}").restype = ctypes.c_void_p
        library.Routino_ParseXMLProfiles(bytes(_ROUTINO_DATA / "profiles.xml"))
        library.Routino_ParseXMLTranslations(bytes(_ROUTINO_DATA / "translations.xml"))
        self._map = ctypes.c_void_p(library.Routino_LoadDatabase(bytes(self._folder), None))
        self._profile = ctypes.c_void_p(library.Routino_GetProfile(b"motorcar"))
        self._words = ctypes.c_void_p(library.Routino_GetTranslation(b"en"))
        if library.Routino_ValidateProfile(self._map, self._profile):
            raise RuntimeError("Routino refuses its own car profile")

    def route(self, start: Position, target: Position) -> bool:
        library, context = self._library, (self._map, self._profile)
        ends = [
            library.Routino_FindWaypoint(*context, *map(ctypes.c_double, end))
            for end in (start, target)
        ]
        if not all(ends):
            return False
        options = _ROUTINO_QUICKEST | _ROUTINO_LIST_EVERY_POINT
        waypoints = (ctypes.c_void_p * 2)(*ends)
        route = library.Routino_CalculateRoute(*context, self._words, waypoints, 2, options, None)
        library.Routino_DeleteRoute(ctypes.c_void_p(route))
        return bool(route)


class Osrm:
    """PyPI's `osrm-bindings`, which needs Python 3.12, with contraction hierarchies."""

    name = "OSRM"

    def __init__(self, source: Path, folder: Path) -> None:
        folder.mkdir()
        self._source = Path(shutil.copy(source, folder / "map.osm.pbf"))
        self._map = folder / "map.osrm"
        self._osrm: Any = importlib.import_module("osrm")

    @staticmethod
    def is_installed() -> bool:
        return importlib.util.find_spec("osrm") is not None

    def build(self) -> float:
        profile = Path(self._osrm.__file__).parent / "share" / "profiles" / "car.lua"
        tool = sys.executable, "-m", "osrm"
        extracting = seconds_to_run(*tool, "extract", "-p", profile, self._source)
        return extracting + seconds_to_run(*tool, "contract", self._map)

    def map_bytes(self) -> int:
        return _size(list(self._map.parent.glob("map.osrm*")))

    def open(self) -> None:
        self._router = self._osrm.OSRM(str(self._map))

    def route(self, start: Position, target: Position, instructions: bool = True) -> bool:
        ends = [start[::-1], target[::-1]]
        request = self._osrm.RouteParameters(coordinates=ends, overview="full", steps=instructions)
        try:
            self._router.Route(request)
        except RuntimeError:
            return False
        return True
