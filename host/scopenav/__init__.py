"""Exact offline route planning for microcontrollers.

    scopenav.build("porto.osm.pbf", "porto.snav")
    route = scopenav.open("porto.snav", ram="32K").route((41.1496, -8.6109), (41.2370, -8.6700))

The names in `__all__` are the public API. The modules behind them may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .errors import DeviceError, InputError, RouteError, ScopenavError

if TYPE_CHECKING:
    from .builder import build
    from .following import Follower, Progress
    from .instructions import Instruction, Manoeuvre
    from .link import Device
    from .map import Map, open
    from .network import Report
    from .route import Route, Stats

__all__ = [
    "Device",
    "DeviceError",
    "Follower",
    "InputError",
    "Instruction",
    "Manoeuvre",
    "Map",
    "Progress",
    "Report",
    "Route",
    "RouteError",
    "ScopenavError",
    "Stats",
    "build",
    "open",
]

# Loaded on first use, so that routing does not wait for the builder's libraries.
_MODULES = {
    "Device": "link",
    "Follower": "following",
    "Instruction": "instructions",
    "Manoeuvre": "instructions",
    "Map": "map",
    "Progress": "following",
    "Report": "network",
    "Route": "route",
    "Stats": "route",
    "build": "builder",
    "open": "map",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f".{_MODULES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return list(__all__)
