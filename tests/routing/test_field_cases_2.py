"""Faults from the field in version 0.2, kept beside the maps with their right answers."""

import json

from support.built import run
from support.drawn import metres


def away_from(place, position):
    return metres((place["lat"], place["lon"]), tuple(map(float, position.split(","))))


def checks_on(rows):
    """For each key of a case's right answer, whether the rows that a command printed agree."""
    first = rows[0]
    steps = first.get("instructions", [])
    types = {step["type"] for step in steps}
    arrivals = [row["fix"] for row in rows if row.get("state") == "arrived"]
    u_turns = [row["next"] for row in rows if row.get("next", {}).get("type") == "u_turn"]
    return {
        "first_name": lambda part: part in first["name"],
        "first_within_m": lambda near: away_from(first, near[0]) <= near[1],
        "max_reroutes": lambda most: sum(row["rerouted"] for row in rows) <= most,
        "first_arrival_from_fix": lambda least: arrivals and arrivals[0] >= least,
        "no_u_turn_within_m": lambda near: all(away_from(u, near[0]) > near[1] for u in u_turns),
        "min_m": lambda least: first["distance_m"] >= least,
        "max_m": lambda most: first["distance_m"] <= most,
        "min_ascent_m": lambda least: (first["ascent_m"] or 0) >= least,
        "max_ascent_m": lambda most: (first["ascent_m"] or 0) <= most,
        "types": lambda wanted: types >= set(wanted),
        "no_types": lambda banned: steps and not types & set(banned),
        "exits": lambda right: (
            {s["exit"] for s in steps if s["type"] == "roundabout"} == set(right)
        ),
    }


def test_every_case_holds(maps, tmp_path, capsys, monkeypatch):
    folder = maps.parent / "cases" / "field-2"
    cases = json.loads((folder / "cases.json").read_text("utf-8"))
    files = {"IMAGE": tmp_path / "case.snav", "COURSE": tmp_path / "case.course"}
    monkeypatch.chdir(folder)
    failures = []
    for case in cases:
        for words in ["build", case["map"], "-o", "IMAGE", *case["build"]], *case["commands"]:
            status, output, errors = run(capsys, *(files.get(word, word) for word in words))
            assert status == 0, (case["fault"], errors)
        checks = checks_on([json.loads(line) for line in output.splitlines()])
        failures += [
            (case["fault"], key) for key, right in case["right"].items() if not checks[key](right)
        ]
    assert cases and failures == []
