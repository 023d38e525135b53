/* Exact anti-S-reach, by tracing the optimal routes between all pairs of vertices. The recursion is
 * no deeper than the graph has vertices, and this is for small graphs only. */
#include "s_reach.h"

#include <stdlib.h>
#include <string.h>

#include "private/rules.h"

enum { UNSEEN, BLOCKED, CLEAR, COUNTED };

/* The search from one end of a route. */
typedef struct half {
    const struct half *other;
    const s_reach_graph *graph;
    const int64_t *distance;
    const uint8_t *admitted;
    uint8_t *state;
} half;

/* Whether an arc out of v in the other direction's graph ends a shortest walk to v in this one. */
static bool arrives_by(const half *h, int32_t v, int64_t arc) {
    const s_reach_graph *turned = h->other->graph;
    int32_t u = turned->arcs->head[arc];
    return h->distance[u] + turned->arcs->weight[arc] == h->distance[v] &&
           admits(h->admitted[u], turned->level[arc]);
}

/* Whether some shortest walk to v has no vertex that is saturated for both ends. */
static bool is_clear(const half *h, int32_t v) {
    const arcs_graph *turned = h->other->graph->arcs;
    if (!h->admitted[v] && !h->other->admitted[v])
        return false;
    if (h->state[v] == UNSEEN) {
        bool clear = h->distance[v] == 0;
        for (int64_t arc = turned->first_out[v]; !clear && arc < turned->first_out[v + 1]; arc++)
            clear = arrives_by(h, v, arc) && is_clear(h, turned->head[arc]);
        h->state[v] = clear ? CLEAR : BLOCKED;
    }
    return h->state[v] != BLOCKED;
}

static void count_walks(const half *h, int32_t v, int64_t cost, uint32_t *anti) {
    const arcs_graph *turned = h->other->graph->arcs;
    if (h->state[v] == COUNTED)
        return;
    h->state[v] = COUNTED;
    raise_to(&anti[v], 2 * h->distance[v] < cost ? h->distance[v] : cost - h->distance[v]);
    for (int64_t arc = turned->first_out[v]; arc < turned->first_out[v + 1]; arc++)
        if (arrives_by(h, v, arc) && is_clear(h, turned->head[arc]))
            count_walks(h, turned->head[arc], cost, anti);
}

/* Lists the vertices at which an optimal route can change halves, and returns their count. */
static int32_t find_meetings(const half *from, const half *to, int32_t *meetings) {
    int64_t cost = UNREACHED - 1;
    int32_t found = 0;
    for (int32_t v = 0, count = from->graph->arcs->vertex_count; v < count; v++) {
        int64_t through = from->distance[v] + to->distance[v];
        if (through <= cost) {
            found = through < cost ? 0 : found;
            cost = through;
            meetings[found++] = v;
        }
    }
    return found;
}

static void choose_end(half *h, const s_reach_table *table, int32_t end) {
    size_t count = (size_t)table->graph->arcs->vertex_count;
    h->distance = table->distance + (size_t)end * count;
    h->admitted = table->admitted + (size_t)end * count;
    memset(h->state, UNSEEN, count);
}

int32_t s_reach_raise_exact_anti(const s_reach_table *forward, const s_reach_table *backward,
                                 int32_t first_source, int32_t end_source, uint32_t *anti) {
    int32_t count = forward->graph->arcs->vertex_count;
    half from = {.graph = forward->graph, .state = malloc((size_t)count + 1)};
    half to = {.other = &from, .graph = backward->graph, .state = malloc((size_t)count + 1)};
    from.other = &to;
    int32_t *meetings = malloc(((size_t)count + 1) * sizeof *meetings);
    bool allocated = from.state && to.state && meetings;
    for (int32_t source = first_source; allocated && source < end_source; source++)
        for (int32_t target = 0; target < count; target++) {
            choose_end(&from, forward, source);
            choose_end(&to, backward, target);
            for (int32_t i = find_meetings(&from, &to, meetings); i-- > 0;) {
                int32_t v = meetings[i];
                if (is_clear(&from, v) && is_clear(&to, v)) {
                    count_walks(&from, v, from.distance[v] + to.distance[v], anti);
                    count_walks(&to, v, from.distance[v] + to.distance[v], anti);
                }
            }
        }
    free(from.state);
    free(to.state);
    free(meetings);
    return allocated ? 0 : -1;
}
