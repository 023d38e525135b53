"""The heights section: what each grade does to the pace, and the height of every vertex."""

import numpy as np

from ...base.arrays import Integers, offsets
from ...network import GRADES, Heights
from .rows import Field, Nested, Rows, pack, reduce_groups, width_of, widths_of

STEPS_A_METRE = 5
SEA_LEVEL = 4096
"""In steps."""
_SECOND_A_METRE = 2**11


def write_heights(heights: Heights, order: Integers, first_vertex: Integers) -> bytes:
    """`order` lists the vertices page by page."""
    steps = np.rint(heights.of_vertex[order] * STEPS_A_METRE).astype(np.int64)
    steps += SEA_LEVEL
    counts = np.diff(first_vertex)
    lowest = reduce_groups(np.minimum, steps, first_vertex, 0)
    above = steps - lowest.repeat(counts)
    width = widths_of(reduce_groups(np.maximum, above, first_vertex, 0))
    vertices = Rows(len(above), [Field(above, width.repeat(counts))])
    pages = Rows(
        len(counts), [Field(lowest, 16), Field(width, 5), Nested(vertices, offsets(counts))]
    )

    # Seconds a metre are tenths of a second a decimetre.
    paces = np.clip(np.rint(heights.extra_pace * _SECOND_A_METRE), -(2**15), 2**15 - 1).astype(
        np.int64
    )
    assert len(paces) in (0, len(GRADES))
    table = Rows(len(paces), [Field(paces & 0xFFFF, 16)])
    head_bits = 16 + 16 * len(paces)
    address_bits = 0
    while width_of(head_bits + pages.count * address_bits + pages.starts[-1]) > address_bits:
        address_bits += 1
    addresses = pages.starts[:-1] + head_bits + pages.count * address_bits
    head = Rows(1, [Field(address_bits, 8), Field(len(paces), 8)])
    return pack(head, table, Rows(pages.count, [Field(addresses, address_bits)]), pages)
