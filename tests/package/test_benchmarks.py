"""`make bench` passes only for goals that it measured and found met."""

import inspect
import math
import os
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.__main__ import GOALS, Goal, run
from benchmarks.bench import Figure, Missing

ROOT = Path(__file__).parents[2]


def test_every_goal_has_a_measurement_and_a_name_of_its_own():
    for goal in GOALS:
        measure = pkgutil.resolve_name(f"benchmarks.{goal.measure}")
        inspect.signature(measure).bind("bench", *goal.arguments)
    assert len({goal.name for goal in GOALS}) == len(GOALS)
    assert {"guidance", "hills", "courses"} <= {goal.part for goal in GOALS}


def test_without_maps_each_goal_is_named_and_none_passes(tmp_path):
    parts = "size", "realism", "fitted", "queries", "guidance", "hills", "scaling", "country"
    environment = {key: value for key, value in os.environ.items() if "SCOPENAV" not in key}
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks", *parts],
        cwd=ROOT,
        env=environment | {"SCOPENAV_MAPS": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (1, "")
    assert "Goals met: 0 of" in done.stdout
    for goal in GOALS:
        is_named = f"NOT MEASURED: {goal.name} (part {goal.part}): needs " in done.stdout
        assert is_named == (goal.part in parts)


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        ([Figure("a", 5, 5), Figure("b", 5, least=5), ("c", 9, None)], "Goals met: 2 of 2"),
        ([Figure("a", 6, 5)], "MISSED: tried"),
        ([Figure("a", 4, least=5)], "MISSED: tried"),
        ([Figure("a", math.nan, 5)], "MISSED: tried"),
        ([Figure("a", 5)], "NOT MEASURED: tried"),
        ([Figure("a", 5, 5), Missing("a peer")], "NOT MEASURED: tried (part any): needs a peer"),
        ([ZeroDivisionError()], "NOT MEASURED: tried (part any): failed with ZeroDivisionError"),
    ],
)
def test_the_verdict_on_a_goal_and_the_next_still_runs(monkeypatch, capsys, rows, verdict):
    def measure(bench, *rows):
        for row in rows:
            if isinstance(row, Exception):
                raise row
            yield row

    monkeypatch.setattr("benchmarks.bench.measure", measure, raising=False)
    tried = Goal("any", "tried", "bench:measure", tuple(rows))
    status = run([tried, Goal("any", "next", "bench:measure", (Figure("the next", 1, 1),))])
    printed = capsys.readouterr().out
    assert verdict in printed
    assert "the next" in printed
    assert status == (0 if verdict.startswith("Goals met") else 1)
