"""Checks the heights, which no route's cost depends on."""

import numpy as np
from numpy.typing import NDArray

from ..builder.writer.height_section import SEA_LEVEL, STEPS_A_METRE
from ..image.container import ImageFlag
from ..image.contents import Contents
from ..network import GRADES
from .indexes import Bits

_LOWEST_M, _HIGHEST_M = -520, 9020


def height_fault(contents: Contents) -> str | None:
    is_announced = bool(contents.image.flags & ImageFlag.HEIGHTS)
    if is_announced != ("HGHT" in contents.container.sections):
        return "its flags and its sections disagree on whether it has heights"
    if not is_announced:
        return None
    section = Bits(contents.container.section("HGHT"))
    try:
        address_bits, pace_count = section.field(8), section.field(8)
        if address_bits > 32 or pace_count not in (0, len(GRADES)):
            raise EOFError
        if section.fields(pace_count, 16)[pace_count // 2 :][:1].any():
            return "its hills slow the flat down"
        metres = _heights(contents, section, address_bits)
    except EOFError:
        return "its heights do not decode"
    if metres.min() < _LOWEST_M or metres.max() > _HIGHEST_M:
        return "a vertex lies higher or lower than any land"
    return None


def _heights(contents: Contents, section: Bits, address_bits: int) -> NDArray[np.float64]:
    """The pages' items follow each other, so each address must be where the last item ended."""
    counts = np.bincount(contents.vertices["handle"] >> contents.parameters.slot_bits)
    steps = []
    for address, count in zip(section.fields(len(counts), address_bits), counts, strict=True):
        if address != section.at:
            raise EOFError
        lowest, width = section.field(16), section.field(5)
        steps.append(lowest + section.fields(int(count), width))
    return (np.concatenate(steps) - SEA_LEVEL) / STEPS_A_METRE
