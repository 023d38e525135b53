"""The core under each kind of fault, in a guarded and misaligned block, with ASan and UBSan.

sweep.c checks every answer. These tests check that the faults struck where they should."""

import pytest
import specimens
from sanitized import sweep

STAGES = "opening", "searching", "unrolling", "naming", "browsing", "following"


@pytest.fixture
def endings(harness):
    def run(fault, trips, images_a_trip=0):
        found = set()
        for image, other in specimens.editions().values():
            found |= sweep(harness("sweep"), fault, trips, image, other, images_a_trip).keys()
        return found - {("following", "ok")}

    return run


def test_each_read_fails_in_turn(endings):
    assert endings("reads", 2) == {(stage, "io_error") for stage in STAGES}


def test_the_ram_rises_from_nothing(endings):
    assert endings("ram", 2) == {
        (s, "out_of_memory") for s in ("opening", "searching", "following")
    }


def test_a_query_is_cancelled_before_each_call(endings):
    assert endings("cancel", 2) == {
        (s, "cancelled") for s in ("searching", "unrolling", "following")
    }


def test_calls_come_in_any_order(endings):
    assert {status for _, status in endings("order", 4)} == {"ok", "bad_call", "cancelled"}


def test_a_damaged_image_never_gives_a_wrong_answer(endings):
    assert endings("damage", 5, 200) >= {(stage, "corrupt_image") for stage in STAGES}
