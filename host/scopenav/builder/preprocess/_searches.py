"""What the stages that search in C have in common: adjacency arrays and threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ...base.terminal import step
from ...network import UNBOUNDED, Network
from ..grouping import grouped
from ..inner_loops import ffi, pointer

Result = TypeVar("Result")


class Arcs:
    """A graph as C searches it. Arc a is edge `order[a]` of the arrays given."""

    def __init__(
        self,
        vertex_count: int,
        tail: NDArray[np.integer],
        head: NDArray[np.integer],
        weight: NDArray[np.integer],
    ) -> None:
        first_out, self.order = grouped(tail, vertex_count)
        self._arrays = (  # the struct does not keep them alive
            pointer(first_out.astype(np.int64)),
            pointer(head[self.order].astype(np.int32, copy=False)),
            pointer(weight[self.order].astype(np.int64, copy=False)),
        )
        self.struct = ffi.new("arcs_graph *", (vertex_count, *self._arrays))


def unbounded_edges(network: Network) -> NDArray[np.bool_]:
    if network.level is None:
        raise ValueError("the network has no scope levels yet")
    return np.asarray(network.level == UNBOUNDED)


def in_runs(
    label: str, work: Callable[[slice], Result], count: int, jobs: int, run: int
) -> list[Result]:
    """Calls `work` on runs of about `run` out of `count` items, and returns its results in order.

    The runs do not depend on `jobs`. They are short so that Ctrl-C need not wait for long.
    """
    parts = count // run + 1
    runs = [slice(*ends) for ends in pairwise(count * i // parts for i in range(parts + 1))]

    def counted(own: slice) -> Result:
        result = work(own)
        advance(own.stop - own.start)
        return result

    with step(label, count) as advance:
        if jobs == 1 or parts == 1:
            return [counted(each) for each in runs]
        with ThreadPoolExecutor(jobs) as pool:
            return list(pool.map(counted, runs))
