"""Faults from the field, kept beside the maps with their right answers."""

import json

import scopenav
from support.built import run_json


def route_checks(route):
    steps = route.get("instructions", [])
    names, types = {step["name"] for step in steps}, {step["type"] for step in steps}
    return {
        "uses": lambda wanted: names >= set(wanted),
        "avoids": lambda banned: steps and not names & set(banned),
        "types": lambda wanted: types >= set(wanted),
        "no_types": lambda banned: steps and not types & set(banned),
        "min_m": lambda least: steps and route["distance_m"] >= least,
        "max_m": lambda most: steps and route["distance_m"] <= most,
        "min_instructions": lambda least: len(steps) >= least,
        "ends_on": lambda name: steps and steps[-1]["name"] == name,
    }


def follow_checks(rows):
    arrival = next((row["fix"] for row in rows if row.get("state") == "arrived"), None)
    return {
        "first_arrival_from_fix": lambda least: (
            rows and arrival is None if least is None else arrival and arrival >= least
        ),
        "reroutes": lambda wanted: any(row.get("rerouted") for row in rows) == wanted,
        "vias_left": lambda count: {row.get("vias_left") for row in rows} == {count},
        "fixes": lambda count: len(rows) == count,
    }


def test_every_case_holds(maps, tmp_path, capsys):
    folder, image = maps.parent / "cases" / "field", tmp_path / "case.snav"
    cases = json.loads((folder / "cases.json").read_text("utf-8"))
    failures = []
    for case in cases:
        scopenav.build(folder / case["map"], image, profile=case["profile"])
        ends = [f"--{end}={case[end]}" for end in ("from", "to", "via") if end in case]
        if "track" in case:
            _, rows = run_json(capsys, "follow", image, *ends, "--track", folder / case["track"])
            checks = follow_checks(rows)
        else:
            checks = route_checks(run_json(capsys, "route", image, *ends)[1][0])
        failures += [
            f"{case['fault']}: {key}"
            for key, right in case["right"].items()
            if not checks[key](right)
        ]
    assert cases and failures == []
