"""The paper's conditions on a scope, checked by code that the builder does not share."""

from collections import Counter, defaultdict

import numpy as np

from scopenav.builder.preprocess.scope import assign_scope, distribution
from scopenav.network import UNBOUNDED, Report


def assign(network, scope=None, keep_levels=False, jobs=1, report=None):
    return assign_scope(
        network, scope=scope, keep_levels=keep_levels, jobs=jobs, report=report or Report()
    )


def flood(start, neighbours, barred=()):
    seen, stack = {start}, [start]
    while stack:
        fresh = {v for v in neighbours[stack.pop()] if v not in seen and v not in barred}
        seen |= fresh
        stack += fresh
    return seen


def strong_components(arcs):
    """Maps each end of an arc to a vertex that names its component, by Kosaraju's method."""
    out, into = defaultdict(list), defaultdict(list)
    for a, b in arcs:
        out[a].append(b)
        into[b].append(a)
    seen, finished, stack = set(), [], [(vertex, False) for vertex in out]
    while stack:
        vertex, is_done = stack.pop()
        if is_done:
            finished.append(vertex)
        elif vertex not in seen:
            seen.add(vertex)
            stack += [(vertex, True), *((v, False) for v in out[vertex] if v not in seen)]
    component = {}
    for vertex in reversed(finished):
        if vertex not in component:
            component |= dict.fromkeys(flood(vertex, into, component), vertex)
    return component


def arcs_of(network, chosen=slice(None)):
    return list(zip(network.tail[chosen].tolist(), network.head[chosen].tolist(), strict=True))


def levels_of(network):
    return [*range(1, len(network.scope)), UNBOUNDED]


def is_proper(network):
    component = strong_components(arcs_of(network))
    for level in levels_of(network):
        arcs = arcs_of(network, network.level >= level)
        arcs = [(a, b) for a, b in arcs if component[a] == component[b]]
        pieces = set(strong_components(arcs).values())
        if len(pieces) > len({component[piece] for piece in pieces}):
            return False
    return True


def largest_area(network, level):
    """The most edges that are connected without touching the level, where it could reach."""
    open_edges = np.ones(network.edge_count, bool) if network.locked is None else ~network.locked
    whole = strong_components(arcs_of(network))
    part = strong_components(arcs_of(network, open_edges))
    touched = {end for arc in arcs_of(network, network.level >= level) for end in arc}
    served = {whole[vertex] for vertex in touched}
    main = {whole[name]: name for name, _ in reversed(Counter(part.values()).most_common())}
    reachable = {part[vertex] for vertex in touched if vertex in part}
    reachable |= {name for component, name in main.items() if component not in served}
    free = {vertex for vertex, name in part.items() if name in reachable} - touched
    neighbours = defaultdict(list)
    for a, b in arcs_of(network):
        if a in free and b in free and whole[a] == whole[b]:
            neighbours[a].append(b)
            neighbours[b].append(a)
    largest = 0
    while free:
        area = flood(free.pop(), neighbours)
        free -= area
        largest = max(largest, sum(len(neighbours[vertex]) for vertex in area) // 2)
    return largest


def is_well_distributed(network):
    top = len(network.scope)
    return all(
        largest_area(network, level) <= distribution.area_limit(min(level, top), top)
        for level in levels_of(network)
    )
