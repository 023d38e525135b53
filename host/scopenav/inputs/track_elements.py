"""What a format of tracks in XML does with its elements."""

import abc
from collections import Counter

from .fixes import MAX_POINTS
from .track_contents import MAX_WAYPOINTS, TrackFile

_MOST = {"waypoints": MAX_WAYPOINTS, "placemarks": 200_000}


class Refusal(Exception):
    """Holds the cause, to which the reader adds the file and the line."""


class Elements(abc.ABC):
    """Tags come in small letters, and without a prefix."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def count(self, kind: str) -> None:
        self._counts[kind] += 1
        most, what = (_MOST[kind], kind) if kind in _MOST else (MAX_POINTS, "points")
        if self._counts[kind] > most:
            raise Refusal(f"has more than {most:,} {what}")

    def takes_text(self, tag: str, text: list[str]) -> bool:
        """May take what an open element has so far out of `text`, so that it can be any size."""
        return False

    @abc.abstractmethod
    def start(self, tag: str, parent: str, attributes: dict[str, str]) -> None: ...

    @abc.abstractmethod
    def end(self, tag: str, parent: str, text: list[str]) -> None: ...

    @abc.abstractmethod
    def contents(self) -> TrackFile: ...
