"""Tells whether a condition such as `2018 May 07-2018 Jun 22` is over.

Anything that is not plainly a past date may still hold, since that is the safe reading.
"""

import re
from datetime import date

YEAR = r"20(?:0[5-9]|[1-9]\d)"
"""From OpenStreetMap's own beginnings, so that a time such as 1900-2000 is no span of years."""

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"(?:{'|'.join(_MONTHS)})"
_DAY_NAME = r"(?:mo|tu|we|th|fr|sa|su|ph|sh)"
_HOUR = r"\d\d?:\d\d"
_TIMES = re.compile(rf"{_HOUR}(?:\s*-\s*{_HOUR})?|\b{_DAY_NAME}(?:\s*-\s*{_DAY_NAME})?\b|24/7")
_DATE = re.compile(rf"({YEAR})? ?(?:({_MONTH})[a-z]*\.?)? ?(\d\d?)?")
# A comma also ends a rule: after its hours, unless more follow, or between a weekday and a date.
_RULE_END = re.compile(rf";|(?<=:\d\d) ?,(?! ?{_HOUR})|(?<=\b{_DAY_NAME}) ?,(?= ?{YEAR})")

_Date = tuple[int | None, int | None, int | None]


def is_over(condition: str, today: date) -> bool:
    """`condition` is in small letters."""
    rules = _RULE_END.split(" ".join(condition.split()))
    ends = [_last_day(rule) for rule in rules if rule.strip()]
    return bool(ends) and all(end and end < today.timetuple()[:3] for end in ends)


def _last_day(rule: str) -> tuple[int, int, int] | None:
    rule = _TIMES.sub(" ", _in_usual_form(rule))
    ends: list[tuple[int, int, int]] = []
    year = month = None
    for span in filter(str.strip, rule.split(",")):
        dates = [_date(part) for part in span.split("-")]
        if len(dates) > 2:
            return None
        day = None
        for place, found in enumerate(dates):
            if found is None:
                return None
            # A date takes from the one before it whatever it leaves out at its start.
            own_year, own_month, own_day = found
            new_month = own_month or (None if own_year else month)
            runs_back = (new_month or 12, own_day or 31) < (month or 1, day or 1)
            year = own_year or (year and year + (runs_back and (place > 0 or bool(ends))))
            month, day = new_month, own_day
        if not year:
            return None
        ends.append((year, month or 12, day or 31))
    return max(ends, default=None)


def _in_usual_form(rule: str) -> str:
    """Mappers also write 2018-05-07, 07.05.2018, 7 May 2018 and May 7 2018."""

    def spelt(year: str, month: str, day: str) -> str:
        return f"{year} {_MONTHS[int(month) - 1] if 1 <= int(month) <= 12 else '?'} {day}"

    rule = rule.replace("\u2013", "-")
    rule = re.sub(rf"\b(\d\d?)\.(\d\d?)\.({YEAR})", lambda m: spelt(m[3], m[2], m[1]), rule)
    rule = re.sub(rf"({YEAR})[-/.](\d\d)[-/.](\d\d)\b", lambda m: spelt(*m.groups()), rule)
    rule = re.sub(rf"(?<![\d:])(\d\d?) ({_MONTH})[a-z]*\.? ({YEAR})", r"\3 \2 \1", rule)
    return re.sub(rf"(?<!\d )\b({_MONTH})[a-z]*\.? (\d\d?),? ({YEAR})", r"\3 \1 \2", rule)


def _date(text: str) -> _Date | None:
    match = _DATE.fullmatch(text.strip(" :"))
    if not match or not any(match.groups()):
        return None
    year, month, day = match.groups()
    number = _MONTHS.index(month) + 1 if month else None
    return int(year) if year else None, number, int(day) if day else None
