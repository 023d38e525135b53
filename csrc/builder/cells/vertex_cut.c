/* Max-flow with capacities on vertices. Vertex v is two nodes: flow enters at 2v and leaves from
 * 2v + 1. Links have no limit, so a minimum cut consists of vertices. */
#include "private/vertex_cut.h"

#include <stdlib.h>

enum { FORWARD, BACKWARD };
enum { THROUGH = -1 }; /* the step between a vertex's two nodes, in place of an arc's index */
#define UNREACHED INT32_MAX

typedef struct {
    int32_t to, twin;
    int32_t flow[2]; /* sent and received */
} arc;

typedef struct {
    int32_t node, step;
} path_entry;

typedef struct {
    const cut_problem *problem;
    int32_t *first_arc;
    arc *arcs;
    uint8_t *through;
    int32_t *hops; /* of each node, from the terminals last spread from */
    int32_t *queue;
    path_entry *path;
} flow_network;

static void connect_arcs(flow_network *net) {
    const cut_problem *problem = net->problem;
    int32_t *next = net->first_arc + 1;
    for (int32_t i = 0; i < problem->link_count; i++) {
        next[problem->ends[i][0] + 1]++;
        next[problem->ends[i][1] + 1]++;
    }
    for (int32_t v = 0; v < problem->vertex_count; v++)
        next[v + 1] += next[v];
    for (int32_t i = 0; i < problem->link_count; i++) {
        int32_t u = problem->ends[i][0], v = problem->ends[i][1];
        int32_t there = next[u]++, back = next[v]++;
        net->arcs[there] = (arc){v, back, {0, 0}};
        net->arcs[back] = (arc){u, there, {0, 0}};
    }
}

/* Counts hops in the residual network, forward from the sources or backward from the sinks. */
static void spread(flow_network *net, int direction) {
    const cut_problem *problem = net->problem;
    int32_t *hops = net->hops, *queue = net->queue, queued = 0;
    for (int32_t v = 0; v < problem->vertex_count; v++) {
        hops[2 * v] = hops[2 * v + 1] = UNREACHED;
        if (problem->terminal[v] & (CUT_SOURCE << direction)) {
            hops[2 * v + direction] = 0;
            queue[queued++] = 2 * v + direction;
        }
    }
    for (int32_t at = 0; at < queued; at++) {
        int32_t node = queue[at], v = node >> 1, other = ~node & 1, next = hops[node] + 1;
        bool entering = other != direction;
        if (hops[node ^ 1] == UNREACHED &&
            (entering ? net->through[v] < problem->cost[v] : net->through[v] > 0)) {
            hops[node ^ 1] = next;
            queue[queued++] = node ^ 1;
        }
        if (entering && !net->through[v])
            continue;
        for (int32_t a = net->first_arc[v]; a < net->first_arc[v + 1]; a++) {
            int32_t to = 2 * net->arcs[a].to + other;
            if (hops[to] == UNREACHED && (!entering || net->arcs[a].flow[other] > 0)) {
                hops[to] = next;
                queue[queued++] = to;
            }
        }
    }
}

/* Returns the residual neighbour of a node that is nearest the sinks, or node -1. */
static path_entry best_step(const flow_network *net, int32_t node) {
    int32_t v = node >> 1, other = ~node & 1, least = UNREACHED;
    path_entry best = {-1, THROUGH};
    if (net->hops[node ^ 1] < least &&
        (other ? net->through[v] < net->problem->cost[v] : net->through[v] > 0)) {
        least = net->hops[node ^ 1];
        best.node = node ^ 1;
    }
    for (int32_t a = net->first_arc[v]; a < net->first_arc[v + 1]; a++) {
        int32_t to = 2 * net->arcs[a].to + other;
        if (net->hops[to] < least && (!other || net->arcs[a].flow[1] > 0)) {
            least = net->hops[to];
            best = (path_entry){to, a};
        }
    }
    return best;
}

static int32_t step_room(const flow_network *net, path_entry entry) {
    int32_t v = entry.node >> 1;
    if (entry.step == THROUGH)
        return entry.node & 1 ? net->problem->cost[v] - net->through[v] : net->through[v];
    return entry.node & 1 ? net->arcs[entry.step].flow[1] : INT32_MAX;
}

static void augment(flow_network *net, int32_t length) {
    int32_t amount = INT32_MAX;
    for (int32_t i = 1; i < length; i++) {
        int32_t room = step_room(net, net->path[i]);
        amount = room < amount ? room : amount;
    }
    for (int32_t i = 1; i < length; i++) {
        path_entry entry = net->path[i];
        int leaving = entry.node & 1;
        if (entry.step == THROUGH) {
            net->through[entry.node >> 1] += (uint8_t)(leaving ? amount : -amount);
        } else {
            arc *along = &net->arcs[entry.step];
            along->flow[leaving] += leaving ? -amount : amount;
            net->arcs[along->twin].flow[!leaving] = along->flow[leaving];
        }
    }
}

/* Sends flow along one path found depth first. Unlike Dinic's algorithm this takes paths of any
 * length, so a few rounds suffice. Nodes that lead nowhere stay closed for the round. */
static bool send_from(flow_network *net, int32_t source) {
    int32_t *path_hops = net->queue, length = 0;
    path_entry entry = {2 * source, THROUGH};
    if (net->hops[entry.node] == UNREACHED)
        return false;
    for (;;) {
        if (entry.node >= 0) {
            path_hops[length] = net->hops[entry.node];
            net->hops[entry.node] = UNREACHED;
            net->path[length++] = entry;
            if (path_hops[length - 1] == 0)
                break;
        } else if (--length <= 0) {
            return false;
        }
        entry = best_step(net, net->path[length - 1].node);
    }
    augment(net, length);
    for (int32_t i = 0; i < length; i++)
        net->hops[net->path[i].node] = path_hops[i];
    return true;
}

static void find_sides(flow_network *net) {
    const cut_problem *problem = net->problem;
    for (bool sent = true; sent;) {
        sent = false;
        spread(net, BACKWARD);
        for (int32_t v = 0; v < problem->vertex_count; v++)
            while (problem->terminal[v] & CUT_SOURCE && send_from(net, v))
                sent = true;
    }
    for (int32_t v = 0; v < problem->vertex_count; v++)
        problem->side[v] = net->hops[2 * v] != UNREACHED ? CUT_SINK : 0;
    spread(net, FORWARD);
    for (int32_t v = 0; v < problem->vertex_count; v++)
        problem->side[v] |= net->hops[2 * v + 1] != UNREACHED ? CUT_SOURCE : 0;
}

bool vertex_cut_solve(const cut_problem *problem) {
    size_t vertices = (size_t)problem->vertex_count + 2;
    flow_network net = {
        .problem = problem,
        .first_arc = calloc(vertices, sizeof(int32_t)),
        .arcs = malloc((2 * (size_t)problem->link_count + 1) * sizeof(arc)),
        .through = calloc(vertices, 1),
        .hops = malloc(2 * vertices * sizeof(int32_t)),
        .queue = malloc(2 * vertices * sizeof(int32_t)),
        .path = malloc(2 * vertices * sizeof(path_entry)),
    };
    bool allocated = net.first_arc && net.arcs && net.through && net.hops && net.queue && net.path;
    if (allocated) {
        connect_arcs(&net);
        find_sides(&net);
    }
    free(net.first_arc);
    free(net.arcs);
    free(net.through);
    free(net.hops);
    free(net.queue);
    free(net.path);
    return allocated;
}
