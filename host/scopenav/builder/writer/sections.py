"""Writes a preprocessed network as an image."""

import json
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...base.memory import release_freed_memory
from ...base.terminal import step
from ...image.container import PAGE_SIZES, ImageFlag, assemble
from ...image.parameters import Parameters
from ...lettering.typesetter import Typesetter
from ...network import Network
from ..costs.rounding import weight_precision
from ..preprocess.boundary import BoundaryGraph
from ..preprocess.cells import Cells
from ..preprocess.hierarchy import Hierarchy
from .atlas import OwnedRoads, index_names, write_index, write_overview
from .boundary_sections import boundary_address_bits, write_boundary, write_cells
from .details import Details
from .goal import fit_bound
from .graph_pages import GraphPages, VertexTooLargeError
from .height_section import write_heights
from .hierarchy_section import write_hierarchy
from .land_section import write_land
from .name_section import NameTable
from .plain_section import write_plain
from .ring_section import write_rings
from .road_section import trace_owned, write_roads
from .rows import Field, Rows, pack, width_of
from .segments import pair_edges
from .sign_sections import sign_names, write_mini_roundabouts, write_signs
from .spatial_index import write_tree
from .turn_section import write_turning

DEFAULT_PAGE_SIZE = 256


@dataclass(frozen=True)
class Preprocessed:
    network: Network
    """With its levels and scope."""
    details: Details
    cells: Cells
    boundary: BoundaryGraph
    hierarchy: Callable[[], Hierarchy] | None
    """It may have to wait, so it is called late."""
    s_reach: NDArray[np.uint32] | None
    """For each vertex: forward, backward and anti."""


def write_image(
    source: Preprocessed,
    *,
    page_size: int | None,
    names: bool,
    search: bool = True,
    typesetter: Typesetter,
) -> bytes:
    """Without a `page_size`, pages grow beyond the default if a vertex needs it."""

    def tick() -> None:
        advance(1)
        release_freed_memory()

    with step("Sections", 6) as advance:
        return _write(source, page_size, names, search, typesetter, tick)


def _write(
    source: Preprocessed,
    page_size: int | None,
    names: bool,
    search: bool,
    typesetter: Typesetter,
    tick: Callable[[], object],
) -> bytes:
    network, boundary = source.network, source.boundary
    grid, styles = source.details.grid, source.details.styles
    assert network.scope is not None
    shapes = len(grid.first_bend) > 0
    parameters = Parameters(
        unit_shift=grid.unit_shift,
        south=grid.south,
        west=grid.west,
        weight_precision=weight_precision(network),
        level_count=len(network.scope),
        scope=network.scope,
        boundary_address_bits=boundary_address_bits(boundary),
    )
    fit_bound(network, grid, parameters)
    parameters.style_bits = width_of(styles.count - 1)
    tick()
    segments = pair_edges(network, styles.of_edge)
    pages = GraphPages(network, segments, grid, source.cells, boundary, source.s_reach)
    page_size = _fill_pages(pages, page_size, parameters)
    tick()

    # In the order of their use, so that a reader of slow storage seeks little.
    sections = dict.fromkeys(
        ("PARM", "META", "STYL", "KIND", "TREE", "CELL", "BNDY", "PATH", "GRPH", "HIER"), b""
    )
    sections["STYL"], sections["KIND"] = styles.section, styles.kinds
    sections["CELL"] = write_cells(network, pages, parameters)
    sections["BNDY"], sections["PATH"], addresses = write_boundary(
        boundary, segments, pages, parameters
    )
    sections["GRPH"] = pages.encode(addresses)
    sections["TURN"] = write_turning(network, pages.handle, parameters)
    sections["PLAI"] = write_plain(network, source.details.is_plain, pages.order, names)
    rings = write_rings(network, pages.handle, parameters)
    edge, name = segments.edge[pages.owned >> 1], None
    del segments
    tick()
    lines = trace_owned(network, edge, grid, pages)
    sections["TREE"] = write_tree(lines, grid, pages, parameters)
    table, indexed = NameTable(), index_names(network) if search and names else []
    if network.roads is not None and styles.of_edge is not None:
        texts = network.roads.names
        of_roads = network.roads.name[network.roads.edge_road[edge]] * np.int32(names)
        of_signs = sign_names(network, names)
        table.add_used(texts, of_roads)
        table.add_used(texts, of_signs)
        table.add(indexed)
        table.add(name for layer in network.land if search and names for name in layer.names)
        sections["NAME"] = table.write(parameters)
        name, signed = (table.numbers_of_used(texts, used) for used in (of_roads, of_signs))
        sections["SIGN"] = write_signs(network, pages.handle, styles.of_edge, signed, parameters)
        sections["MINI"] = write_mini_roundabouts(network, pages.handle, parameters)
        sections["RING"] = rings
        outlines = (lines, grid) if shapes else None
        sections["ROAD"] = write_roads(pages, styles.of_edge[edge], name, outlines, parameters)
    tick()
    if network.heights is not None:
        sections["HGHT"] = write_heights(network.heights, pages.order, pages.first_vertex)
    if network.vertex_ids is not None:
        sections["VIDS"] = _write_ids(network.vertex_ids[pages.order], parameters)
    if source.hierarchy is not None:
        sections["HIER"] = write_hierarchy(source.hierarchy(), boundary, pages)
    first_owned = pages.first_owned
    del pages  # the atlas would otherwise set the peak of the build's memory
    tick()
    if search:
        owned = OwnedRoads(network, grid, lines, first_owned, edge, name)
        sections["OVER"] = write_overview(owned, styles, parameters.name_bits)
        numbers = table.numbers if names else None
        sections["LAND"] = write_land(network.land, numbers, parameters.name_bits)
        if name is not None and indexed:
            sections |= write_index(owned, table, parameters)
        sections["GLYF"], sections["FORM"], _ = typesetter.for_map(table.shown().values())
    else:
        sections["FORM"] = typesetter.for_bare_map(table.shown().values())
    sections["META"] = _write_metadata(source)
    sections["PARM"] = parameters.pack()
    flags = (
        ImageFlag.SHAPES * shapes
        | ImageFlag.NAMES * (parameters.name_count > 0)
        | ImageFlag.S_REACH * (source.s_reach is not None)
        | ImageFlag.HEIGHTS * (network.heights is not None)
    )
    return assemble(sections, page_size, flags)


def _fill_pages(pages: GraphPages, page_size: int | None, parameters: Parameters) -> int:
    sizes = [page_size] if page_size else [s for s in PAGE_SIZES if s >= DEFAULT_PAGE_SIZE]
    while True:
        size = sizes.pop(0)
        try:
            pages.fill(size, parameters)
        except VertexTooLargeError:
            if not sizes:
                raise
        else:
            return size


def _write_ids(ids: NDArray[np.int64], parameters: Parameters) -> bytes:
    """The id at each index, then the indices in the order of their ids."""
    width = max(width_of(ids.max()), 1)
    parameters.id_low_bits, parameters.id_high_bits = min(width, 32), max(width - 32, 0)
    ranked = Field(np.argsort(ids), parameters.index_bits)
    return pack(Rows(len(ids), [Field(ids, width)]), Rows(len(ids), [ranked]))


def _write_metadata(source: Preprocessed) -> bytes:
    network = source.network
    metadata = {
        "vertices": network.vertex_count,
        "edges": network.edge_count,
        "cells": source.cells.count,
        "boundary_vertices": len(source.boundary.vertices),
        "boundary_edges": len(source.boundary.tail),
        "profile": network.profile or "",
        "metric": network.metric.value,
        "credit": network.credit,
    }
    return json.dumps(metadata, separators=(",", ":")).encode()
