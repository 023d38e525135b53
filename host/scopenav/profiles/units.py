"""The values of OpenStreetMap's tags for speeds, durations, sizes and weights."""

import functools
import re

_KMH_PER_MPH = 1.609344
_KMH_PER_UNIT = {"mph": _KMH_PER_MPH, "knots": 1.852} | dict.fromkeys(("", "km/h", "kmh", "kph"), 1)
_HIGHEST_PLAUSIBLE_LIMIT = 200

# Limits in km/h by the part of a zone code after the country, then the countries that differ.
_ZONES = {
    "none": 140,
    "walk": 6,
    "living_street": 10,
    "bicycle_road": 30,
    "urban": 50,
    "rural": 90,
    "trunk": 100,
    "motorway": 130,
    "nsl_restricted": 30 * _KMH_PER_MPH,
    "nsl_single": 60 * _KMH_PER_MPH,
    "nsl_dual": 70 * _KMH_PER_MPH,
}
_NATIONAL_ZONES = {
    **dict.fromkeys(("at:rural", "de:rural"), 100),
    **dict.fromkeys(("ch:rural", "dk:rural", "fi:rural", "fr:rural", "li:rural"), 80),
    **dict.fromkeys(("nl:rural", "no:rural"), 80),
    **dict.fromkeys(("be-vlg:rural", "se:rural"), 70),
    **dict.fromkeys(("by:urban", "ru:urban"), 60),
    **dict.fromkeys(("be:motorway", "ch:motorway", "es:motorway", "pt:motorway"), 120),
    **dict.fromkeys(("gb:motorway", "uk:motorway"), 70 * _KMH_PER_MPH),
    "be-bru:urban": 30,
    "de:motorway": _ZONES["none"],
    "ru:motorway": 110,
}

_NUMBER = r"(\d{1,6}(?:[.,]\d{1,6})?)"

_FOOT, _INCH, _POUND = 0.3048, 0.0254, 0.00045359237
# To metres, tonnes and km/h. A grade such as 3+ counts as its number.
_BASE_UNITS = {
    **dict.fromkeys(("", "+", "-", "%", "m", "meter", "meters", "metre", "metres"), 1),
    **dict.fromkeys(("t", "ton", "tons", "tonne", "tonnes"), 1),
    **dict.fromkeys(("'", "ft", "foot", "feet"), _FOOT),
    **dict.fromkeys(('"', "in", "inch", "inches"), _INCH),
    **dict.fromkeys(("lb", "lbs"), _POUND),
    **{"mm": 0.001, "cm": 0.01, "km": 1000, "yd": 3 * _FOOT, "mi": 5280 * _FOOT},
    **{"kg": 0.001, "cwt": 112 * _POUND, "st": 2000 * _POUND, "lt": 2240 * _POUND},
    **_KMH_PER_UNIT,
}
_PLAIN_MARKS = str.maketrans("\u2032\u2019\u00b4\u2033\u201d\xa0", "'''\"\" ")


@functools.lru_cache(maxsize=1024)
def speed_limit(text: str | None) -> float | None:
    """Returns a limit in km/h, the lowest of a list, or None for zero and nonsense."""
    limits = (_single_limit(part.strip()) for part in re.split("[;|]", (text or "").lower()))
    return min((limit for limit in limits if 0 < limit <= _HIGHEST_PLAUSIBLE_LIMIT), default=None)


def _single_limit(text: str) -> float:
    if match := re.fullmatch(_NUMBER + r"\s*([a-z/]*)", text):
        return _number(match[1]) * _KMH_PER_UNIT.get(match[2], 0)
    if match := re.fullmatch(r"([a-z-]+):(?:zone:?)?(\d{1,3})", text):
        return int(match[2]) * (_KMH_PER_MPH if match[1] in ("gb", "uk", "us") else 1)
    return _NATIONAL_ZONES.get(text) or _ZONES.get(text.rpartition(":")[2], 0)


@functools.lru_cache(maxsize=1024)
def quantity(text: str | None) -> float | None:
    """Returns a number in metres, tonnes or km/h, the lowest of a list or a range, or None."""
    plain = (text or "").lower().translate(_PLAIN_MARKS).replace("''", '"')
    numbers = (_single_quantity(part.strip()) for part in re.split("[;|]", plain))
    return min((number for number in numbers if number is not None), default=None)


def _single_quantity(text: str) -> float | None:
    feet_and_inches = rf"{_NUMBER} ?(?:'|ft|feet)[ -]?{_NUMBER} ?(?:\"|in|inch|inches)?"
    if match := re.fullmatch(feet_and_inches, text):
        return round(_number(match[1]) * _FOOT + _number(match[2]) * _INCH, 6)
    # Pounds and kilograms come in thousands.
    text = re.sub(r"(?<=\d)[,. ](?=\d{3} ?(?:lb|kg))", "", text)
    text = re.sub(r"^\.(?=\d)", "0.", text)
    match = re.fullmatch(rf"(?:~ ?|grade)?(-?){_NUMBER}(?: ?- ?{_NUMBER})? *(\D*)", text)
    unit = _BASE_UNITS.get(match[4].rstrip(".")) if match else None
    if not match or unit is None:
        return None
    return round(_number(match[2]) * unit, 6) * (-1 if match[1] else 1)


def duration_seconds(text: str) -> float | None:
    """Reads minutes, H:MM, H:MM:SS or an ISO 8601 period. Returns None for zero and nonsense."""
    forms = (
        (rf"{_NUMBER}\s*(?:min|mins|minutes)?", (60,)),
        (rf"{_NUMBER}:{_NUMBER}(?::{_NUMBER})?", (3600, 60, 1)),
        (
            rf"p?(?:{_NUMBER}d)?t?(?:{_NUMBER} ?h)? ?(?:{_NUMBER}m)?(?:{_NUMBER}s)?",
            (86400, 3600, 60, 1),
        ),
    )
    for pattern, units in forms:
        if match := re.fullmatch(pattern, text.strip().lower()):
            parts = zip(match.groups("0"), units, strict=True)
            return sum(_number(count) * unit for count, unit in parts) or None
    return None


def _number(text: str) -> float:
    return float(text.replace(",", "."))
