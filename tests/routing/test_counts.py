"""Keeps the image, and a query's reads, RAM and instructions, from growing unnoticed."""

import json

import pytest

from benchmarks.counts import RECORD, measure_counts
from support.needs import program

# The timer that counts instructions also sees a few of the serial port's interrupts.
INSTRUCTION_NOISE = 1.002


@pytest.mark.parametrize("on_m0", [False, True])
def test_no_count_has_grown(on_m0):
    if on_m0:
        program("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")
        program("qemu-system-arm", "qemu-system-arm")
    recorded = json.loads(RECORD.read_text())
    grown = {
        what: f"from {recorded[what]} to {count}"
        for what, count in measure_counts(on_m0=on_m0).items()
        if count > recorded[what] * (INSTRUCTION_NOISE if "instructions" in what else 1)
    }
    assert not grown, "if that is the price of something better, run 'make counts'"
