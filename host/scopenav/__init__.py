"""Exact offline route planning for microcontrollers.

    scopenav.build("porto.osm.pbf", "porto.snav")
    route = scopenav.open("porto.snav", ram="32K").route((41.1496, -8.6109), (41.2370, -8.6700))

The names in `__all__` are the public API. The modules behind them may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .base.errors import DeviceError, InputError, RouteError, ScopenavError

if TYPE_CHECKING:
    from .base.stats import Stats
    from .builder.pipeline import build
    from .devices.link import Device
    from .network import Report
    from .routing.atlas import Place, Road
    from .routing.courses.course import Course
    from .routing.courses.following import CourseFollower
    from .routing.following import Follower, Progress
    from .routing.instructions import Instruction, Manoeuvre
    from .routing.land import Land
    from .routing.map import Map, open
    from .routing.route import Route

__all__ = [
    "Course",
    "CourseFollower",
    "Device",
    "DeviceError",
    "Follower",
    "InputError",
    "Instruction",
    "Land",
    "Manoeuvre",
    "Map",
    "Place",
    "Progress",
    "Report",
    "Road",
    "Route",
    "RouteError",
    "ScopenavError",
    "Stats",
    "build",
    "open",
]

# Loaded on first use, so that routing does not wait for the builder's libraries.
_MODULES = {
    "Course": "routing.courses.course",
    "CourseFollower": "routing.courses.following",
    "Device": "devices.link",
    "Follower": "routing.following",
    "Instruction": "routing.instructions",
    "Land": "routing.land",
    "Manoeuvre": "routing.instructions",
    "Map": "routing.map",
    "Place": "routing.atlas",
    "Progress": "routing.following",
    "Report": "network",
    "Road": "routing.atlas",
    "Route": "routing.route",
    "Stats": "base.stats",
    "build": "builder.pipeline",
    "open": "routing.map",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f".{_MODULES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return list(__all__)
