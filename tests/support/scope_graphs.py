"""Small networks with levels, and the paper's search in plain Python."""

import heapq
import random
from collections import defaultdict

import numpy as np

from scopenav.network import UNBOUNDED, Network, ScopeLevel
from support.scope_checks import arcs_of

INF = UNBOUNDED
SCOPE = (ScopeLevel(0, 1), ScopeLevel(6, 2), ScopeLevel(15, 5))


def network_of(edges, scope=SCOPE, locked=None):
    """Takes rows of tail, head, weight and level."""
    tail, head, weight, level = np.array(edges, np.int32).reshape(-1, 4).T.copy()
    count = max(tail.max(initial=0), head.max(initial=0)) + 1
    lat, lon = np.divmod(np.arange(count, dtype=np.int32), 40)
    locked = None if locked is None else np.array(locked, bool)
    return Network(lat, lon, tail, head, weight, level.astype(np.uint8), scope, locked=locked)


def both_ways(roads):
    return [edge for a, b, *rest in roads for edge in ((a, b, *rest), (b, a, *rest))]


def grid(side, level=0):
    rng = random.Random(side)
    across = [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    down = [(v, v + side) for v in range(side * side - side)]
    return both_ways((a, b, rng.randint(8, 12), level) for a, b in across + down)


def random_network(seed):
    """Has one-ways, loops, parallel and locked edges, and mostly several components."""
    rng = random.Random(seed)
    count, top = rng.randint(1, 60), rng.randint(1, 3)
    edges, locked = [], []
    for _ in range(rng.randint(count, 3 * count)):
        a = rng.randrange(count)
        b = (a + rng.randint(-3, 3)) % count
        is_locked = rng.random() < 0.15
        level = rng.randrange(min(2, top)) if is_locked else rng.choice([*range(top), 0, INF])
        for ends in [(a, b), (b, a)][: rng.randint(1, 2)]:
            edges.append((*ends, rng.randint(1, 9), level))
            locked.append(is_locked)
    return network_of(edges, SCOPE[:top], locked)


def s_dijkstra(network, source, backward=False):
    """Returns the distance and the sigma of each vertex that the search reaches."""
    out = defaultdict(list)
    rows = zip(arcs_of(network), network.weight.tolist(), network.level.tolist(), strict=True)
    for (a, b), weight, level in rows:
        out[b if backward else a].append((a if backward else b, weight, level))
    distance, sigma, queue = {source: 0}, {source: [0] * len(network.scope)}, [(0, source)]
    while queue:
        so_far, u = heapq.heappop(queue)
        for v, weight, level in out[u] if so_far == distance[u] else ():
            if level != INF and sigma[u][level] > network.scope[level].nu:
                continue
            handicap = max((onward for _, _, onward in out[v]), default=0)
            sums = [
                sigma[u][i] + (weight if level > i else kappa if handicap > i else 0)
                for i, (_, kappa) in enumerate(network.scope)
            ]
            if v not in distance or so_far + weight < distance[v]:
                distance[v], sigma[v] = so_far + weight, sums
                heapq.heappush(queue, (distance[v], v))
            elif so_far + weight == distance[v]:
                sigma[v] = list(map(min, sigma[v], sums))
    return distance, sigma


def cost(network, source, target):
    there, back = s_dijkstra(network, source)[0], s_dijkstra(network, target, backward=True)[0]
    return min((there[v] + back[v] for v in there if v in back), default=None)
