"""What a query took, whether or not it found a route."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass


@dataclass(frozen=True)
class Stats:
    """What a query took, from a cold cache. The same image and RAM give the same on every CPU."""

    peak_ram: int = 0
    scanned_cellular: int = 0
    scanned_boundary: int = 0
    max_queue_cellular: int = 0
    max_queue_boundary: int = 0
    cells_touched: int = 0
    page_reads: int = 0
    bytes_read: int = 0
    ram_state: int = 0
    ram_queues: int = 0
    ram_settled: int = 0
    ram_cache: int = 0

    @property
    def least_ram(self) -> int:
        """The least RAM in which the query ends as it did, if it had under 256 KiB."""
        return self.ram_state + self.ram_queues + self.ram_settled + self.ram_cache


def combine_stats(legs: Sequence[Stats]) -> Stats:
    """Legs run one after another, so their work adds up and their memory does not."""
    if len(legs) == 1:
        return legs[0]
    rows = [asdict(leg) for leg in legs]
    return Stats(
        **{
            key: (max if "ram" in key or "max" in key else sum)(row[key] for row in rows)
            for key in rows[0]
        }
    )
