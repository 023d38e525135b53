"""Connected components, without scipy, whose import takes longer than a town's whole build."""

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Integers
from .inner_loops import checked, lib, pointer


def components(
    vertex_count: int, tail: Integers, head: Integers, *, strong: bool
) -> NDArray[np.int32]:
    """Labels each vertex with its component. The labels count from 0."""
    label = np.empty(vertex_count, np.int32)
    ends = (pointer(np.ascontiguousarray(end, np.int32)) for end in (tail, head))
    arguments = vertex_count, len(tail), *ends, pointer(label)
    if strong:
        checked(lib.components_strong(*arguments))
    else:
        lib.components_weak(*arguments)
    return label
