/* S-Dijkstra from each source, and what its shortest admissible walks say of reach. */
#include "s_reach.h"

#include <string.h>

#include "../graph/private/heap.h"
#include "private/rules.h"

typedef struct {
    int64_t distance;
    int32_t search;       /* the label is void unless this is the present search */
    uint8_t admitted;     /* a bit for each bounded level; none if it is saturated */
    bool needed : 1;      /* it is the source, or follows an unsaturated vertex */
    bool by_bounded : 1;  /* a shortest walk to it ends in a bounded edge */
    bool saturates : 1;   /* it is saturated, or leads to a vertex that is */
    bool unsaturates : 1; /* the same for unsaturated */
} label;

typedef struct {
    const s_reach_graph *graph;
    label *labels;
    uint32_t *sigma; /* level_count for each vertex, valid at the levels that it admits */
    uint32_t *rest;  /* for each vertex, a bound on how far an unsaturated route goes on */
    int32_t *settled, settled_count;
    heap queue;
    int32_t number;
    int64_t needed; /* queued vertices that are needed */
} search;

static search open_search(const s_reach_graph *graph) {
    size_t vertices = (size_t)graph->arcs->vertex_count + 1;
    search s = {
        .graph = graph,
        .labels = calloc(vertices, sizeof(label)),
        .sigma = malloc((vertices * (size_t)graph->level_count + 1) * sizeof(uint32_t)),
        .rest = malloc(vertices * sizeof(uint32_t)),
        .settled = malloc(vertices * sizeof(int32_t)),
    };
    s.queue.failed = !s.labels || !s.sigma || !s.rest || !s.settled;
    return s;
}

static int32_t close_search(search *s) {
    free(s->labels);
    free(s->sigma);
    free(s->rest);
    free(s->settled);
    free(s->queue.entries);
    return s->queue.failed ? -1 : 0;
}

static uint32_t *sigma_of(const search *s, int32_t v) {
    return s->sigma + (size_t)v * (size_t)s->graph->level_count;
}

/* Merges the sigma that an arc out of u brings into that of its head, level by level. */
static void merge_sigma(search *s, int32_t u, int64_t arc) {
    const s_reach_graph *graph = s->graph;
    int32_t v = graph->arcs->head[arc];
    const int64_t *first_out = graph->arcs->first_out + v;
    int highest_turn = first_out[0] < first_out[1] ? graph->level[first_out[0]] : 0;
    const uint32_t *from = sigma_of(s, u);
    uint32_t *to = sigma_of(s, v), weight = (uint32_t)graph->arcs->weight[arc];
    unsigned before = s->labels[u].admitted, after = s->labels[v].admitted;
    for (int i = 0; i < graph->level_count; i++) {
        if (!(before >> i & 1))
            continue;
        uint32_t handicap = highest_turn > i ? graph->kappa[i] : 0;
        uint32_t sum = from[i] + (graph->level[arc] > i ? weight : handicap);
        if (sum <= graph->nu[i] && (!(after >> i & 1) || sum < to[i])) {
            to[i] = sum;
            after |= 1u << i;
        }
    }
    s->labels[v].admitted = (uint8_t)after;
}

static void scan(search *s, int32_t u) {
    const arcs_graph *arcs = s->graph->arcs;
    const label from = s->labels[u];
    for (int64_t arc = arcs->first_out[u]; arc < arcs->first_out[u + 1]; arc++) {
        int level = s->graph->level[arc];
        if (!admits(from.admitted, level)) {
            if (!from.admitted)
                break;
            continue;
        }
        int64_t distance = from.distance + arcs->weight[arc];
        label *to = &s->labels[arcs->head[arc]];
        if (to->search != s->number || distance < to->distance) {
            s->needed -= to->search == s->number && to->needed;
            *to = (label){.distance = distance, .search = s->number};
            heap_push(&s->queue, distance, arcs->head[arc]);
        }
        if (distance == to->distance && from.admitted) {
            s->needed += !to->needed;
            to->needed = true;
            to->by_bounded |= level != S_REACH_UNBOUNDED;
            merge_sigma(s, u, arc);
        }
    }
}

/* Settles the unsaturated vertices and those that follow them, or with `whole`, all. Saturated
 * labels go on meanwhile, since one may come back and beat an unsaturated one. */
static void run(search *s, int32_t source, bool whole) {
    int levels = s->graph->level_count;
    s->labels[source] =
        (label){.search = ++s->number, .admitted = (uint8_t)((1 << levels) - 1), .needed = true};
    memset(sigma_of(s, source), 0, (size_t)levels * sizeof(uint32_t));
    s->needed = 1;
    s->settled_count = 0;
    s->queue.count = 0;
    heap_push(&s->queue, 0, source);
    while (s->queue.count && (s->needed || whole)) {
        heap_entry entry = heap_pop(&s->queue);
        if (entry.key != s->labels[entry.vertex].distance)
            continue;
        s->needed -= s->labels[entry.vertex].needed;
        s->settled[s->settled_count++] = entry.vertex;
        scan(s, entry.vertex);
    }
}

/* Learns from the vertices behind u where its shortest walks lead. Returns a bound on how far a
 * route that is nowhere saturated for both ends goes on from an unsaturated u. */
static int64_t look_ahead(search *s, int32_t u, uint32_t *bounded, const s_reach_extent *opposite) {
    const s_reach_graph *graph = s->graph;
    const arcs_graph *arcs = graph->arcs;
    label *at = &s->labels[u];
    int64_t longest = 0;
    for (int64_t arc = arcs->first_out[u]; arc < arcs->first_out[u + 1]; arc++) {
        int level = graph->level[arc];
        if (!at->admitted && level != S_REACH_UNBOUNDED)
            break;
        const label *to = &s->labels[arcs->head[arc]];
        int64_t distance = at->distance + arcs->weight[arc], rest = 0;
        if (to->search == s->number && to->distance < distance)
            continue;
        if (admits(at->admitted, level)) {
            at->saturates |= to->saturates;
            at->unsaturates |= to->unsaturates;
            if (at->admitted)
                rest = arcs->weight[arc] + s->rest[arcs->head[arc]];
            if (level != S_REACH_UNBOUNDED)
                raise_to(&bounded[graph->edge[arc]], distance);
        } else if (opposite) {
            rest = opposite->bounded[graph->edge[arc]]; /* the target's half may begin here */
        }
        longest = rest > longest ? rest : longest;
    }
    return longest;
}

int32_t s_reach_raise(const s_reach_graph *graph, int32_t first_source, int32_t end_source,
                      uint32_t *s_reach, s_reach_extent own, const s_reach_extent *opposite,
                      uint32_t *anti) {
    search s = open_search(graph);
    for (int32_t source = first_source; source < end_source && !s.queue.failed; source++) {
        run(&s, source, false);
        for (int32_t i = s.queue.failed ? 0 : s.settled_count; i-- > 0;) {
            int32_t v = s.settled[i];
            label *at = &s.labels[v];
            at->saturates = !at->admitted;
            at->unsaturates = at->admitted;
            int64_t rest = look_ahead(&s, v, own.bounded, opposite);
            if (at->admitted ? at->saturates : at->by_bounded)
                raise_to(&s_reach[v], at->distance);
            if (at->admitted)
                raise_to(&own.unsaturated[v], at->distance);
            else if (opposite)
                rest = opposite->unsaturated[v]; /* it must be unsaturated for the target */
            s.rest[v] = 0;
            raise_to(&s.rest[v], rest);
            /* The route's other vertices lie on the target's half, and are counted from there. */
            if (opposite && at->unsaturates)
                raise_to(&anti[v], rest < at->distance ? rest : at->distance);
        }
    }
    return close_search(&s);
}

int32_t s_reach_tabulate(const s_reach_table *table) {
    search s = open_search(table->graph);
    int32_t count = table->graph->arcs->vertex_count;
    for (int32_t source = 0; source < count && !s.queue.failed; source++) {
        run(&s, source, true);
        for (int32_t v = 0; v < count; v++) {
            size_t entry = (size_t)source * (size_t)count + (size_t)v;
            bool reached = s.labels[v].search == s.number;
            table->distance[entry] = reached ? s.labels[v].distance : UNREACHED;
            table->admitted[entry] = reached ? s.labels[v].admitted : 0;
        }
    }
    return close_search(&s);
}
