"""The build: source file, network, scoped network, cells, boundary graph, image."""

import math
import os
import struct
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..base.cores import available_cores, using_threads
from ..base.errors import InputError
from ..base.files import StrPath, check_writable, write_atomically
from ..base.limits import MAX_BOUNDED_LEVELS, MAX_SCOPE_VALUE
from ..base.memory import release_freed_memory
from ..base.sizes import format_size, parse_size
from ..base.terminal import progress_bar, showing_steps
from ..image.container import PAGE_SIZES, Container, TooLargeError, with_section
from ..lettering.typesetter import Typesetter
from ..network import Network, Report, Scope, ScopeLevel
from ..profiles import load_profile
from .costs.turns import add_turn_costs
from .fitting.descent import MOST_CELL_GROWTH
from .fitting.drafts import Drafter
from .fitting.fitter import DoesNotFitError, Fitter
from .hills import add_heights
from .preprocess.boundary import build_boundary_graph
from .preprocess.cells import Cells, partition
from .preprocess.hierarchy import contracting
from .preprocess.s_reach import compute_s_reach
from .preprocess.scope import assign_scope, measure_stretch
from .readers import read_network
from .readers.capacity import describe_vertex
from .readers.elevation import Ground
from .writer.details import Details, take_details
from .writer.graph_pages import VertexTooLargeError
from .writer.sections import Preprocessed, write_image

DEFAULT_CELL_SIZE = 800
CELL_SIZE_WITHOUT_SHAPES = 3000
"""Smaller cells make a quicker search and a larger image. Without shapes, size is the point."""

_STAGES = 7
_SEARCHED = "GRPH", "CELL", "BNDY", "HIER"
"""The sections that decide what RAM a search needs."""


@dataclass(frozen=True)
class Options:
    """What a build does with a network. `build` describes each."""

    scope: Scope | None = None
    keep_levels: bool = False
    cell_size: int | None = None
    page_size: int | None = None
    shapes: bool = True
    names: bool = True
    search: bool = True
    s_reach: bool = False
    hierarchy: bool = True
    ram: int | None = None
    jobs: int = 1
    typesetter: Typesetter = field(default_factory=Typesetter, compare=False)

    def __post_init__(self) -> None:
        if self.page_size is not None and self.page_size not in PAGE_SIZES:
            sizes = ", ".join(map(str, PAGE_SIZES))
            raise InputError(f"the page size must be one of {sizes}, not {self.page_size}")
        for name, value in ("cell size", self.cell_size), ("number of jobs", self.jobs):
            if value is not None and value < 1:
                raise InputError(f"the {name} must be at least 1, not {value}")
        if self.ram is not None and self.s_reach:
            raise InputError("the RAM of a search with S-reach cannot be proved; leave out one")
        if self.scope is not None:
            _check_scope(self.scope)

    @property
    def edges_in_a_cell(self) -> int:
        return self.cell_size or (DEFAULT_CELL_SIZE if self.shapes else CELL_SIZE_WITHOUT_SHAPES)


def _check_scope(scope: Scope) -> None:
    if not 1 <= len(scope) <= MAX_BOUNDED_LEVELS:
        raise InputError(f"a scope has 1 to {MAX_BOUNDED_LEVELS} levels, not {len(scope)}")
    if not all(0 <= value <= MAX_SCOPE_VALUE for level in scope for value in level):
        raise InputError(f"scope values and handicaps must be from 0 to {MAX_SCOPE_VALUE:,}")
    if any(low.nu > high.nu for low, high in pairwise(scope)):
        raise InputError("scope values must not fall from one level to the next")


def _paths(given: StrPath | Sequence[StrPath]) -> list[Path]:
    return [Path(path) for path in ([given] if isinstance(given, str | os.PathLike) else given)]


def build(
    inputs: StrPath | Sequence[StrPath],
    output: StrPath,
    *,
    profile: StrPath | None = None,
    metric: str | None = None,
    elevation: StrPath | Sequence[StrPath] | None = None,
    avoid: str | Sequence[str] = (),
    font: StrPath | Sequence[StrPath] | None = None,
    scope: Sequence[tuple[int, int]] | None = None,
    keep_levels: bool = False,
    cell_size: int | None = None,
    page_size: int | None = None,
    shapes: bool = True,
    names: bool = True,
    search: bool = True,
    language: str | Sequence[str] = (),
    addresses: bool = True,
    land: bool = True,
    s_reach: bool = False,
    ram: int | str | None = None,
    bbox: tuple[float, float, float, float] | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> Report:
    """Builds an image from one map or several, and reports what it kept, skipped and repaired.

    The options are those of `scopenav build`. `scope` lists (nu, kappa) for each bounded level;
    `bbox` is south, west, north and east. `output` is replaced only by a whole image.
    """
    paths, height_paths = _paths(inputs), _paths(elevation or ())
    profile = None if profile is None else os.fspath(profile)
    options = Options(
        scope=None if scope is None else tuple(ScopeLevel(*level) for level in scope),
        keep_levels=keep_levels,
        cell_size=cell_size,
        page_size=page_size,
        shapes=shapes,
        names=names,
        search=search,
        s_reach=s_reach,
        ram=None if ram is None else parse_size(ram),
        jobs=available_cores() if jobs is None else jobs,
        typesetter=Typesetter(_paths(font or ())),
    )
    check_writable(output, inputs=[*paths, *height_paths, *_paths(font or ())])
    ground = Ground(height_paths) if height_paths else None
    report = Report()
    stages = _STAGES + s_reach + bool(ground)
    with (
        progress_bar(stages, "Reading", unit="stage", show=progress) as bar,
        showing_steps(progress),
        using_threads(options.jobs),
    ):

        def announce(stage: str) -> None:
            bar.update()
            bar.set_description(stage)
            release_freed_memory()

        def read() -> Network:
            network = read_network(
                paths,
                profile=profile,
                metric=metric,
                avoid=avoid,
                bbox=bbox,
                report=report,
                show_progress=progress,
                language=language,
                places=search and names,
                addresses=addresses,
                land=search and land,
            )
            rules = load_profile(profile, metric, avoid)
            if ground:
                announce("Heights")
                network = add_heights(network, ground, rules.hills, report)
            return add_turn_costs(network, rules, report)

        # No name holds the network here, so that each part of it can go once it has been used.
        source = ", ".join(map(str, paths))
        image = make_image(read(), options, report, source, announce, progress)
        announce("Writing")
        write_atomically(output, image)
    report.image_bytes = len(image)
    return report


def make_image(
    network: Network,
    options: Options,
    report: Report | None = None,
    source: str = "the network",
    announce: Callable[[str], None] = lambda stage: None,
    progress: bool = False,
) -> bytes:
    """The same network and options give the same bytes, whatever `options.jobs` is."""
    jobs, report = options.jobs, report or Report()
    announce("Assigning scope")
    network, details = take_details(network, options.shapes, options.names)
    release_freed_memory()
    network = assign_scope(
        network,
        scope=options.scope,
        keep_levels=options.keep_levels,
        jobs=jobs,
        report=report,
    )
    announce("Measuring stretch")
    report.stretch = measure_stretch(network, jobs=jobs)
    if options.ram is not None:
        announce(f"Fitting to {format_size(options.ram)}")
        return _fit(network, details, options, options.ram, report, source, progress)
    announce("Cutting cells")
    cells = partition(network, cell_size=options.edges_in_a_cell, jobs=jobs)
    return _pack(network, details, cells, options, report, source, announce)


def _fit(
    network: Network,
    details: Details,
    options: Options,
    ram: int,
    report: Report,
    source: str,
    progress: bool,
) -> bytes:
    def pack_draft(scoped: Network, cells: Cells) -> bytes:
        bare = replace(options, names=False, search=False)
        return _pack(scoped, replace(details, is_plain=None), cells, bare, Report(), source)

    usual = options.edges_in_a_cell
    largest = options.cell_size or min(MOST_CELL_GROWTH * usual, network.edge_count)
    drafter = Drafter(details.grid, pack_draft, options.jobs, progress)
    try:
        draft, proof = Fitter(ram, drafter, not options.keep_levels).fit(network, usual, largest)
    except DoesNotFitError as error:
        raise InputError(
            f"{source}: does not fit in {format_size(ram)} of RAM; the least bound that was "
            f"proved is {error.enough:,} bytes, so give --ram {math.ceil(error.enough / 1024)}K"
        ) from None
    for what, count in draft.report.repaired.items():
        report.repair(what, count)
    report.ram_bound = proof.ram_bound
    report.enlarged_cell_size = draft.cell_size if draft.cell_size > usual else None
    report.stretch_before_fitting = report.stretch
    report.stretch = measure_stretch(draft.network, jobs=options.jobs)
    assert network.scope and draft.network.scope
    if draft.network.scope != network.scope:
        report.scope_kept = draft.network.scope[-1].nu / max(network.scope[-1].nu, 1)
    image = _pack(draft.network, details, draft.cells, options, report, source)
    final = Container.of(image)
    if any(final.section(tag) != draft.contents.container.section(tag) for tag in _SEARCHED):
        raise AssertionError("the image is not the one that was proved")
    return with_section(image, "NEED", struct.pack("<2I", proof.ram_bound, proof.queue_bound))


def _pack(
    network: Network,
    details: Details,
    cells: Cells,
    options: Options,
    report: Report,
    source: str,
    announce: Callable[[str], None] = lambda stage: None,
) -> bytes:
    """From a scoped network and its cells to its image."""
    jobs = options.jobs
    announce("Boundary graph")
    boundary = build_boundary_graph(network, cells, jobs=jobs)
    report.kept |= {
        what: count
        for what, count in (
            ("vertices", network.vertex_count),
            ("directed edges", network.edge_count),
            ("cells", cells.count),
            ("edges of the boundary graph", len(boundary.tail)),
        )
        if count
    }
    s_reach = None
    if options.s_reach:
        announce("S-reach")
        values = compute_s_reach(network, jobs=jobs)
        s_reach = np.minimum(np.stack((values.forward, values.backward, values.anti), 1), 2**31 - 1)
    announce("Packing pages")
    has_hierarchy = options.hierarchy and not options.s_reach
    try:
        with contracting(boundary, jobs) if has_hierarchy else nullcontext() as hierarchy:
            image = write_image(
                Preprocessed(network, details, cells, boundary, hierarchy, s_reach),
                page_size=options.page_size,
                names=options.names,
                search=options.search,
                typesetter=options.typesetter,
            )
        report.skipped |= options.typesetter.lacking
        return image
    except TooLargeError as error:
        raise InputError(f"{source}: is too large: {error}") from None
    except VertexTooLargeError as error:
        raise InputError(
            f"{source}: {describe_vertex(network, error.vertex)} has too many edges for a page of "
            f"{options.page_size} bytes; use larger pages, or leave the size to the builder"
        ) from None
