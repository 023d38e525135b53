"""Lists items by a small key in linear time, which numpy cannot."""

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Integers
from .inner_loops import lib, pointer


def grouped(keys: Integers, key_count: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Returns `first` and `order`: those of key k are order[first[k]:first[k + 1]], ascending."""
    first, order = np.zeros(key_count + 1, np.int32), np.empty(len(keys), np.int32)
    own = pointer(np.ascontiguousarray(keys, np.int32))
    lib.grouping_sort(own, len(keys), key_count, pointer(first), pointer(order))
    return first, order
