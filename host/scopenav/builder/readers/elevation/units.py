"""The units in which files give heights. Codes are those of the EPSG dataset, version 10.076."""

import re

from ....base.errors import InputError
from ....inputs.decoding import quoted

_FOOT, _US_FOOT, _BRITISH_FOOT = 0.3048, 1200 / 3937, 0.3048007491

_BY_CODE = {1025: 0.001, 1033: 0.01, 9001: 1.0, 9002: _FOOT, 9003: _US_FOOT, 9095: _BRITISH_FOOT}
# Every other vertical system gives heights in metres.
_BY_SYSTEM = {
    **dict.fromkeys((6130, 6131, 6132, 8050, 8228), _FOOT),
    **dict.fromkeys((5702, 6360, 8052), _US_FOOT),
    5754: _BRITISH_FOOT,
}
_DEPTH_SYSTEMS = {
    *(5336, 5612, 5614, 5706, 5715, 5734, 5739, 5789, 5831, *range(5861, 5868), 5873),
    *(6357, 6358, 6359, 7976, 8051, 8053, 8358, 8378, 8897, 9287, 9288, 9672),
}
_BY_WORD = {
    r"m|met(er|re)s?|metros?|masl|mamsl": 1.0,
    r"dm|decimet(er|re)s?": 0.1,
    r"cm|centimet(er|re)s?": 0.01,
    r"mm|millimet(er|re)s?": 0.001,
    r"km|kilomet(er|re)s?": 1000.0,
    r"ftus|usft|usfeet": _US_FOOT,
    r"ft|foot|feet": _FOOT,
}
_SAYS_NOTHING = ("", "1", "unknown", "undefined", "unspecified", "none", "elevation", "height")
_ADVICE = "if it holds heights, name their unit with: gdal_edit.py -units m FILE.tif"


def metres_by_name(name: str, unit: str) -> float | None:
    """Takes free text, such as "US survey foot" or "m a.s.l.". Returns None if it names nothing."""
    text = unit.strip().lower()
    if text in _SAYS_NOTHING:
        return None
    words = re.findall(r"[a-z]+", text)
    # "0.1 m" and "m/s" hold a unit that is not theirs.
    if not re.match(r"[\d.]", text) and "/" not in text:
        for word in words:
            for pattern, metres in _BY_WORD.items():
                if re.fullmatch(pattern, word):
                    return _US_FOOT if metres == _FOOT and "us" in words else metres
    raise InputError(f"{name}: its unit is {quoted(unit)}, not m, dm, cm, mm or ft; {_ADVICE}")


def metres_by_code(name: str, system: int | None, unit: int | None) -> float | None:
    """A vertical system fixes its own unit, unless the file defines it or it is in metres."""
    if system in _DEPTH_SYSTEMS:
        raise depths(name, f"EPSG:{system}")
    if system in _BY_SYSTEM:
        return _BY_SYSTEM[system]
    if unit and unit not in _BY_CODE:
        raise InputError(f"{name}: its unit is EPSG:{unit}, not m, dm, cm, mm or ft; {_ADVICE}")
    return _BY_CODE.get(unit or 0)


def depths(name: str, system: str) -> InputError:
    return InputError(f"{name}: holds depths ({system}), not heights")
