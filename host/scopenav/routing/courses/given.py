"""The line that a course is to be made of, from a file or from a list of positions."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...base.errors import InputError
from ...base.files import StrPath
from ...inputs.fixes import MAX_POINTS
from ...inputs.positions import Position
from ...inputs.track_contents import Mark, Track, TrackFile
from ...inputs.tracks import Fix, Skipped, read_track_file
from .cleaning import without_stray_segments
from .course import Findings, TrackOfFile
from .file import MAGIC, damaged, load_course
from .reading import CourseReader, metres_between
from .sphere import Floats, lengths, spots_of, steps_of

LEAST_EXTENT_M = 20
_SPACING_M = 30
_MOST_BETWEEN = 200


@dataclass
class Given:
    name: str
    """For messages."""
    points: Floats
    heights_m: Floats
    marks: list[Mark] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)
    has_only_places: bool = False


def take_track(track: StrPath | Iterable[Position], track_number: int | None) -> Given:
    if isinstance(track, str | os.PathLike):
        given = _read(track, track_number)
    elif track_number not in (None, 1):
        raise InputError(f"a list of positions has no track {track_number}")
    else:
        points = _spots(track, "the track")
        given = Given("the track", points, np.full(len(points), np.nan))
    if not (lengths(given.points - given.points[:1]) >= LEAST_EXTENT_M).any():
        raise going_nowhere(given.name)
    return given


def going_nowhere(name: str) -> InputError:
    return InputError(
        f"{name}: goes nowhere; a course needs points that lie {LEAST_EXTENT_M} m apart"
    )


def _read(path: StrPath, track_number: int | None) -> Given:
    name, skipped = str(path), Skipped()
    file = _track_of_course(path) if _is_course(path) else read_track_file(path, skipped)
    count = len(file.tracks)
    if track_number is not None and track_number not in range(1, count + 1):
        has = {0: "only waypoints", 1: "only one"}.get(count, f"tracks 1 to {count}")
        raise InputError(f"{name}: has no track {track_number}, but {has}")
    findings = Findings(is_cut_off=skipped.is_cut_off)
    findings.skipped_points = skipped.damaged - skipped.is_cut_off + skipped.without_fix
    if not count:
        points = _spots((mark.position for mark in file.marks), name)
        marks = [mark._replace(is_in_order=True) for mark in file.marks]
        return Given(name, points, np.full(len(points), np.nan), marks, findings, True)
    lines, heights, breaks, size = [], [], [], 0
    for number, track in enumerate(file.tracks, 1):
        line = _spots((fix.position for fix in track.fixes), name)
        is_used = track_number in (None, number)
        length_m = round(float(steps_of(line).sum()), 1)
        findings.tracks.append(TrackOfFile(number, track.name, length_m, is_used))
        if is_used:
            lines.append(line)
            heights.append(np.array(track.heights, np.float64))
            breaks += [size + at for at in (0, *track.breaks)]
            size += len(line)
    points = np.concatenate(lines)
    kept = without_stray_segments(points, breaks)
    findings.skipped_points += size - len(points[kept])
    return Given(name, points[kept], np.concatenate(heights)[kept], file.marks, findings)


def _spots(track: Iterable[Position], name: str) -> Floats:
    try:
        lat, lon = np.array([(lat, lon) for lat, lon in track], float).reshape(-1, 2).T
        if not ((abs(lat) <= 90) & (abs(lon) <= 180)).all():
            raise ValueError
    except (TypeError, ValueError):
        raise InputError(f"{name} is not a list of (latitude, longitude) in degrees") from None
    return spots_of(lat, lon)


def _is_course(path: StrPath) -> bool:
    try:
        if str(path) == "-" or not Path(path).is_file():
            return False
        with Path(path).open("rb") as stream:
            return stream.read(len(MAGIC)) == MAGIC
    except (OSError, ValueError):
        return False  # reading it as a track will tell why


def _track_of_course(path: StrPath) -> TrackFile:
    """So that a course can be made again for a new map, or be given its other direction."""
    reader, track = CourseReader(load_course(path)), Track()
    for piece in reader.pieces():
        if len(track.fixes) > MAX_POINTS:
            raise InputError(f"{path}: is too long to be made again; give its track")
        if not track.fixes:
            track.add(Fix(piece.start), reader.height_m(0))
        # Without these, a long drawn piece would pass for a step between places.
        for between in _between(piece.start, piece.end):
            track.add(Fix(between))
        track.add(Fix(piece.end), reader.height_m(piece.distance_m))
    if not track.fixes:
        raise damaged(path)
    marks = [Mark(each.position, each.name, "", True) for each in reader.waypoints()]
    return TrackFile([track], marks)


def _between(start: Position, end: Position) -> list[Position]:
    count = min(int(metres_between(start, end) // _SPACING_M), _MOST_BETWEEN)
    north, east = end[0] - start[0], math.remainder(end[1] - start[1], 360)
    shares = (step / (count + 1) for step in range(1, count + 1))
    return [(start[0] + s * north, math.remainder(start[1] + s * east, 360)) for s in shares]
