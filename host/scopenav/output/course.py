"""A course for a terminal, and what its rider should know of it."""

from itertools import accumulate

from ..base.sizes import format_size
from ..base.terminal import printable
from ..routing.courses.course import Course, Waypoint
from .directions import format_climb, format_distance, format_duration, list_steps

_MOST_STRETCHES = 10
_MOST_NAMES = 10
_ASIDE_M = 30
_LEAST_AGAINST_ONE_WAY_M = 20


def summarise_course(course: Course) -> str:
    length = f"{format_distance(course.distance_m)}, {format_duration(course.duration_s)}"
    climb = "" if course.ascent_m is None else f", {format_climb(course._route)}"
    share = min(course.matched_share, 0.999) if course.drawn else 1
    return f"{length}{climb}, {100 * share:.1f}% on the map's roads"


def describe_course(course: Course, path: str) -> str:
    written = f"Wrote {printable(path)}: {format_size(len(course._content))}"
    starts = accumulate((step.distance_m for step in course.instructions), initial=0.0)
    steps = zip(starts, list_steps(course._route), strict=False)
    # One at the very end comes before the arrival.
    last_m = course.distance_m - 0.05
    waypoints = ((min(each.start_m, last_m), _describe(each)) for each in course.waypoints)
    lines = [line for _, line in sorted([*steps, *waypoints], key=lambda each: each[0])]
    return "\n".join([summarise_course(course), *lines, written])


def _describe(waypoint: Waypoint) -> str:
    aside = f", {format_distance(waypoint.away_m)} away" * (waypoint.away_m >= _ASIDE_M)
    return (
        f"{'':12}Waypoint at {format_distance(waypoint.start_m)}: {printable(waypoint.name)}{aside}"
    )


def _first_few(names: list[str]) -> str:
    more = f", and {len(names) - _MOST_NAMES:,} more" * (len(names) > _MOST_NAMES)
    return printable(", ".join(names[:_MOST_NAMES])) + more


def course_notes(course: Course) -> list[str]:
    longest = sorted(course.drawn, key=lambda stretch: -stretch.distance_m)
    notes = [
        f"no road under {format_distance(stretch.distance_m)} from "
        f"{stretch.lat:.6f},{stretch.lon:.6f}, {format_distance(stretch.start_m)} in; kept as drawn"
        for stretch in sorted(longest[:_MOST_STRETCHES], key=lambda stretch: stretch.start_m)
    ]
    if rest := longest[_MOST_STRETCHES:]:
        length = format_distance(sum(stretch.distance_m for stretch in rest))
        notes.append(f"nor under {length} in shorter stretches, which --json lists")
    if course.against_one_way_m >= _LEAST_AGAINST_ONE_WAY_M:
        notes.append(f"goes against one-way roads for {format_distance(course.against_one_way_m)}")
    if len(course.tracks) > 1 and all(track.is_used for track in course.tracks):
        tracks = [
            f"{track.number} {track.name}".strip() + f" ({format_distance(track.distance_m)})"
            for track in course.tracks
        ]
        notes.append(
            f"joined its {len(tracks):,} tracks; --track-number picks one: {_first_few(tracks)}"
        )
    if not course.tracks and course.waypoints:
        notes.append("has only waypoints, so the course passes them in their order")
    if course.far_waypoints:
        notes.append(
            f"left out the waypoints that lie over 1 km away: {_first_few(course.far_waypoints)}"
        )
    if course.is_cut_off:
        notes.append("the file is cut off, so the course ends where it does")
    if count := course.skipped_points:
        what = "point that was" if count == 1 else "points that were"
        notes.append(f"skipped {count:,} {what} damaged, without a position, or far off the line")
    return notes
