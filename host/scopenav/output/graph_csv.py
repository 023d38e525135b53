"""A routing graph as the CSV that `scopenav build` reads back."""

from ..base.files import StrPath, atomic_writer
from ..network import MICRODEGREES, UNBOUNDED, Network

_HEADER = b"from,to,weight,level,from_lat,from_lon,to_lat,to_lon\n"
_ROWS_PER_WRITE = 50_000


def write_graph_csv(network: Network, path: StrPath) -> None:
    assert network.level is not None and network.vertex_ids is not None
    levels = [*map(str, range(UNBOUNDED)), "inf"]
    with atomic_writer(path) as stream:
        stream.write(_HEADER)
        for first in range(0, network.edge_count, _ROWS_PER_WRITE):
            rows = slice(first, first + _ROWS_PER_WRITE)
            ends = network.tail[rows], network.head[rows]
            columns = [
                *(network.vertex_ids[end].tolist() for end in ends),
                network.weight[rows].tolist(),
                [levels[level] for level in network.level[rows].tolist()],
                *(
                    (a[end] / MICRODEGREES).tolist()
                    for end in ends
                    for a in (network.lat, network.lon)
                ),
            ]
            lines = map("{},{},{},{},{:.6f},{:.6f},{:.6f},{:.6f}\n".format, *columns)
            stream.write("".join(lines).encode())
