"""Measures the project's goals. Exits with 1 if one is missed, or could not be measured.

    python -m benchmarks [--list] [PART ...]

SCOPENAV_MAPS names the folder of maps, which docs/contributing.md lists, and SCOPENAV_MOSAICS
that of the mosaics. SCOPENAV_IMAGES may name a folder that keeps the images between runs.
"""

import argparse
import pkgutil
import sys
import tempfile
import traceback
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from .bench import Bench, Figure, Missing


class Goal(NamedTuple):
    part: str
    name: str
    measure: str
    """module:function. It takes a Bench and `arguments`, and yields each Figure."""
    arguments: tuple[object, ...] = ()


_TOWNS = "porto", "milan", "imperial-ca", "liechtenstein"
_CITY_KIB = {"car": 14, "bike": 20, "foot": 20}
_TOWN_KIB = {"car": 16, "bike": 24, "foot": 24}
_COUNTRY_KIB = {
    ("belgium", "car"): 16,
    ("portugal", "car"): 16,
    ("belgium", "bike"): 28,
    ("portugal", "bike"): None,
}

GOALS = [
    Goal("size", "an image beside Routino's map", "engine_goals:size_beside_routino"),
    Goal("size", "the bytes of an edge", "engine_goals:bare_size"),
    Goal("realism", "times beside the taxis'", "engine_goals:taxi_times"),
    *(
        Goal("realism", f"lengths beside OSRM's, {t}", "engine_goals:lengths_beside_osrm", (t,))
        for t in _TOWNS
    ),
    *(
        Goal("fitted", f"RAM and stretch, {t}, {p}", "engine_goals:fitted_town", (t, p, kib))
        for t in _TOWNS
        for p, kib in (_CITY_KIB if t in ("porto", "milan") else _TOWN_KIB).items()
    ),
    Goal("fitted", "RAM, ny", "engine_goals:fitted_graph", ("ny",)),
    Goal("fitted", "RAM, world-highways", "engine_goals:fitted_graph", ("world-highways",)),
    Goal("speed", "porto beside Routino", "build_goals:beside_routino", ("porto", 2, 5)),
    Goal("speed", "belgium beside Routino", "build_goals:beside_routino", ("belgium", 1, 1)),
    Goal("speed", "porto with --ram", "build_goals:fitted_town"),
    Goal("speed", "belgium with --ram", "build_goals:fitted_country"),
    Goal("speed", "opening an image", "build_goals:opening"),
    *(
        Goal("countries", f"{what}, {name}, {profile}", f"engine_goals:{how}", (name, profile, kib))
        for (name, profile), kib in _COUNTRY_KIB.items()
        for what, how in (("RAM and stretch", "fitted_country"), ("margin", "margin_of_country"))
        if kib or what != "margin"
    ),
    Goal("countries", "portugal from a card", "engine_goals:portugal_from_a_card"),
    Goal("queries", "a query beside Routino's", "engine_goals:queries_beside_routino"),
    Goal("queries", "a query beside OSRM's", "engine_goals:queries_beside_osrm"),
    Goal("m0", "a query's instructions", "engine_goals:m0_instructions"),
    Goal("m0", "a query's reads", "engine_goals:flash_read"),
    Goal("atlas", "what search and views add to an image", "engine_goals:atlas_size"),
    Goal("atlas", "the reads of views and searches", "engine_goals:atlas_reading"),
    Goal("addresses", "finding addresses", "addresses:goals"),
    Goal("addresses", "searches in a country", "search_speed:goals"),
    *(
        Goal("land", f"{what}, {town}", f"land:{function}", (town,))
        for function, what in (
            ("truth", "frames beside the source"),
            ("size", "what land adds to an image"),
            ("reads", "a frame's reads with land"),
            ("frames", "a frame's instructions with land"),
        )
        for town in ("monaco", "liechtenstein", "newport-wales", "imperial-ca")
    ),
    Goal("frames", "a frame's instructions", "engine_goals:frame_instructions"),
    *(
        Goal("guidance", f"instructions, {', '.join(case)}", "travel_goals:instructions", case)
        for case in product(("porto", "milan"), ("car", "bike"))
    ),
    *(
        Goal("turns", f"{name}, {', '.join(case)}", f"turns:{function}", case)
        for name, function in (
            ("beside an exact search", "beside_exact_search"),
            ("with the core of 0.2", "with_released_core"),
        )
        for case in product(("porto", "milan"), ("car", "bike"))
    ),
    *(Goal("turns", f"fewer turns, {t}", "turns:beside_release", (t,)) for t in ("porto", "milan")),
    *(
        Goal("turns", f"legal turns and exits, {t}", "turns:audit", (t,))
        for t in ("porto", "milan", "newport-wales")
    ),
    *(
        Goal("turns", f"starts that face away, {t}", "turn_audit:turns", (t,))
        for t in ("porto", "milan", "newport-wales")
    ),
    *(
        Goal("detours", f"blocked roads, {t}, {profile}", "detours:detours", (t, profile))
        for t in ("porto", "milan")
        for profile in ("car", "bike")
    ),
    Goal("guidance", "no false reroute", "travel_goals:false_reroutes"),
    Goal("guidance", "arrivals despite a receiver's faults", "travel_goals:faulty_drives"),
    Goal("guidance", "the taxis' arrivals", "travel_goals:taxi_arrivals"),
    Goal("hills", "climbs and their bytes, bike", "hills:climbs", ("bike",)),
    Goal("hills", "climbs and their bytes, foot", "hills:climbs", ("foot",)),
    Goal("hills", "no false climb in tunnels", "hills:tunnels"),
    Goal("hills", "no step between tiles", "hills:seam"),
    Goal("courses", "round trips as courses", "travel_goals:round_trips"),
    Goal("courses", "taxi trips as courses", "travel_goals:taxi_courses"),
    Goal("courses", "time and memory to make a course", "courses:effort"),
    Goal("cues", "the timing of cues, with exact fixes", "cues:timing", (0,)),
    Goal("cues", "the timing of cues, with drifting fixes", "cues:timing", (3,)),
    Goal("journal", "the size and the error of rides", "journal:rides"),
    Goal("journal", "a cut in every write and erase", "journal:cuts"),
    Goal("scaling", "the growth of builds, pages and views", "engine_goals:growth"),
    Goal("country", "a country's RAM", "engine_goals:country_ram"),
    Goal("country", "a country on emulated boards", "engine_goals:country_on_boards"),
]


def _formatted(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"


def _line(figure: Figure) -> str:
    limits = ("at least", figure.least), ("at most", figure.most)
    goal = " and ".join(f"{word} {_formatted(n)}" for word, n in limits if n is not None)
    verdict = f"  {'meets' if figure.holds else 'MISSES'} {goal}" if goal else ""
    return f"{figure.what:<56}{_formatted(figure.value):>11}{verdict}"


def _shortfall(goal: Goal, bench: Bench) -> str | None:
    """Prints the goal's figures. Returns a line for the summary, unless the goal is met."""
    figures, name = [], f"{goal.name} (part {goal.part})"
    try:
        for row in pkgutil.resolve_name(f"{__package__}.{goal.measure}")(bench, *goal.arguments):
            figures.append(Figure(*row))
            print(_line(figures[-1]), flush=True)
    except Missing as need:
        return f"NOT MEASURED: {name}: needs {need}"
    # One fault must not cost the rest of a run of over an hour.
    except Exception as error:
        traceback.print_exc()
        return f"NOT MEASURED: {name}: failed with {error!r}"
    if not any(figure.has_goal for figure in figures):
        return f"NOT MEASURED: {name}: gave no figure with a goal"
    return None if all(figure.holds for figure in figures) else f"MISSED: {name}"


def run(goals: Sequence[Goal]) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        shortfalls = [line for goal in goals if (line := _shortfall(goal, bench))]
    print(f"\nGoals met: {len(goals) - len(shortfalls)} of {len(goals)}", *shortfalls, sep="\n")
    return int(bool(shortfalls))


def main() -> int:
    parts = list(dict.fromkeys(goal.part for goal in GOALS))
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--list", action="store_true", help="name the goals, and measure nothing")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {min(unknown)}; there are {', '.join(parts)}")
    goals = [goal for goal in GOALS if goal.part in (arguments.parts or parts)]
    if arguments.list:
        print(*(f"{goal.part:<12}{goal.name}" for goal in goals), sep="\n")
        return 0
    # Simulated travellers and receivers are the tests' own.
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    return run(goals)


if __name__ == "__main__":
    sys.exit(main())
