"""Lists of numbers, each coded in groups of the width that suits it."""

import numpy as np

from ....base.arrays import Integers, offsets
from ..rows import Field, number, widths_of


def best_groups(
    values: Integers, first: Integers, most: int, where: Integers | int = 1
) -> Integers:
    """Returns for each list the width of a group that codes it in the fewest bits."""
    bits = (np.maximum(widths_of(values), 1) * where).astype(np.int8)
    widths = range(1, most + 1)
    sizes = [np.diff(offsets(-(-bits // width))[first]) * (width + 1) for width in widths]
    best: Integers = np.argmin(sizes, axis=0) + 1
    return best


def in_groups(values: Integers, group: Integers) -> Field:
    """Takes a width for each value. One of width 0 is left out."""
    codes, sizes = np.zeros((2, len(values)), np.int64)
    for width in np.unique(group[group > 0]).tolist():
        alike = group == width
        field = number(values[alike], width)
        codes[alike], sizes[alike] = field.values, field.sizes
    return Field(codes, sizes)
