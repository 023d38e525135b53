"""From source files to a network."""

from collections.abc import Sequence
from pathlib import Path

from ...base.errors import InputError
from ...base.memory import release_freed_memory
from ...network import Network, Report
from ..geometry import Box
from .capacity import check_network
from .formats import Format, format_of

__all__ = ["read_network"]


def read_network(
    paths: Sequence[Path],
    *,
    profile: str | Path | None = None,
    metric: str | None = None,
    avoid: str | Sequence[str] = (),
    bbox: tuple[float, float, float, float] | None = None,
    report: Report,
    show_progress: bool = False,
    language: str | Sequence[str] = (),
    places: bool = True,
    addresses: bool = True,
    land: bool = True,
) -> Network:
    """Reads and merges maps of one kind. `bbox` is south, west, north and east, in degrees."""
    if not paths:
        raise InputError("there is no input file")
    formats = {path: format_of(path) for path in map(Path, paths)}
    first, kind = next(iter(formats.items()))
    for path, other in formats.items():
        if other.family != kind.family:
            raise InputError(
                f"{path}: {other.family} data cannot be merged with the {kind.family} data in "
                f"{first}, since they share no ids"
            )
    source = ", ".join(map(str, formats))
    box = None if bbox is None else Box.checked(bbox)

    # Each reader is imported when it is needed, since some load large libraries.
    from ...profiles import load_profile

    rules = load_profile(profile, metric, avoid)
    if kind in (Format.CSV, Format.DIMACS_ARCS, Format.DIMACS_COORDINATES):
        from .graphs.dimacs import read_dimacs
        from .graphs.graph_csv import read_graph_csv
        from .graphs.merging import merge_graphs

        if kind is Format.CSV:
            graphs = [read_graph_csv(path, show_progress) for path in formats]
        else:
            graphs = read_dimacs(formats, report, show_progress)
        report.skip(
            "options (profile, metric, avoid) that do not apply to a graph with its own weights",
            (profile is not None) + (metric is not None) + bool(avoid),
        )
        network = merge_graphs(graphs, source, box, report)
    elif kind is Format.SHAPEFILE:
        from .tiger import read_tiger

        network = read_tiger(list(formats), source, rules, box, report, show_progress)
    else:
        from .osm.naming import Naming
        from .osm.reader import read_osm

        naming = Naming(language)
        network = read_osm(formats, source, rules, box, report, naming, places, addresses, land)
    check_network(network, source)
    release_freed_memory()
    return network
