"""Where along a course its waypoints are passed."""

import re
from collections.abc import Sequence

import numpy as np

from ...inputs.track_contents import Mark
from .course import Waypoint
from .roads import Pieces
from .sphere import Floats, spots_of

FARTHEST_M = 1000
_MOST_PASSES = 100
_AS_NEAR_M = 30
"""A pass counts if it is no more than this farther away than the nearest."""
_LEAST_APART_M = 200
_TURN = re.compile(
    r"(?i)(turn|keep|bear|slight|sharp|u|[ _-])*(left|right|middle|straight|turn)(.fork)?"
)


def backward(marks: Sequence[Mark]) -> list[Mark]:
    """A planner's own turn prompts would mislead one who rides the other way."""
    return [mark for mark in reversed(marks) if not _is_turn(mark)]


def place(
    marks: Sequence[Mark], spots: Floats, along_m: Floats
) -> tuple[list[Waypoint], list[str]]:
    """Returns the waypoints in their order, and the names of those that lie too far away."""
    if not marks:
        return [], []
    pieces = Pieces(spots[:-1], spots[1:])
    found: list[tuple[float, int, float]] = []
    too_far, done_m, last_turn = [], 0.0, None
    for number, mark in enumerate(marks):
        passes = _passes(pieces, along_m, spots_of(*np.array([mark.position]).T))
        if not passes:
            too_far.append(_name_of(mark))
        elif mark.is_in_order:
            # Two turns on one spot, one after the other, belong to two passes.
            is_again = _is_turn(mark) and last_turn == mark.position
            last_turn = mark.position if _is_turn(mark) else None
            from_m = done_m + (1 if is_again else -_AS_NEAR_M)
            ahead = [each for each in passes if each[0] >= from_m]
            passes = ahead[:1] or passes[-1:]
            done_m = passes[0][0]
        found += [(at_m, number, away_m) for at_m, away_m in passes]
    found.sort()
    # The core finds a waypoint by its distance, so no two may share one.
    count, end_dm = len(found), round(along_m[-1] * 10)
    places = np.rint([10 * at_m for at_m, *_ in found]) - np.arange(count)
    places = np.minimum(np.maximum.accumulate(places), end_dm - count + 1) + np.arange(count)
    return [
        Waypoint(_name_of(mark), _kind_of(mark), *mark.position, at_dm / 10, round(away_m, 1))
        for at_dm, (_, number, away_m) in zip(places.tolist(), found, strict=True)
        for mark in [marks[number]]
        if at_dm >= 0
    ], too_far


def _passes(pieces: Pieces, along_m: Floats, spot: Floats) -> list[tuple[float, float]]:
    """Returns how far along each is, and how far from the spot."""
    for radius_m in 100, FARTHEST_M:
        _, piece, away, share = pieces.pairs(spot, np.array([radius_m]))
        if len(away) and away.min() + _AS_NEAR_M <= radius_m:
            break
    if not len(away):
        return []
    is_near = away <= away.min() + _AS_NEAR_M
    piece, away = piece[is_near], away[is_near]
    at_m = along_m[piece] + share[is_near] * (along_m[piece + 1] - along_m[piece])
    runs = np.split(np.arange(len(piece)), np.flatnonzero(np.diff(at_m) > _LEAST_APART_M) + 1)
    nearest = [run[away[run].argmin()] for run in runs[:_MOST_PASSES]]
    return [(float(at_m[each]), float(away[each])) for each in nearest]


def _is_turn(mark: Mark) -> bool:
    return bool(_TURN.fullmatch(mark.kind or mark.name))


def _kind_of(mark: Mark) -> str:
    return mark.kind.lower().replace("_", " ")


def _name_of(mark: Mark) -> str:
    kind = _kind_of(mark)
    return mark.name or (kind.capitalize() if kind not in ("", "generic") else "Waypoint")
