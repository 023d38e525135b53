#include "contraction.h"

#include "../graph/private/heap.h"

/* A search for a path that makes a shortcut needless gives up after this many vertices. */
#define PATIENCE_TO_ESTIMATE 60
#define PATIENCE_TO_CONTRACT 1000

enum { OUT, IN };

typedef struct {
    int64_t weight;
    int32_t other, arc;
} neighbour;

typedef struct {
    neighbour *items;
    int32_t count, room;
} neighbours;

typedef struct {
    neighbours sides[2]; /* among the vertices that are left */
    int64_t distance;
    uint32_t reached_in, wanted_in; /* the number of a search */
    int32_t depth;
} node;

struct contraction {
    node *nodes;
    contraction_arc *arcs;
    int32_t vertex_count, ranked, arc_count, arc_room;
    uint32_t search;
    heap order, frontier;
    bool failed;
};

static bool make_room(contraction *c, void **items, int32_t count, int32_t *room, size_t size) {
    if (count < *room)
        return true;
    void *grown = count < INT32_MAX / 2 ? realloc(*items, ((size_t)count * 2 + 4) * size) : NULL;
    if (grown) {
        *items = grown;
        *room = count * 2 + 4;
    }
    c->failed |= !grown;
    return grown;
}

/* Returns the arc that led there, or -1. */
static int32_t drop_neighbour(neighbours *list, int32_t other) {
    for (int32_t i = 0; i < list->count; i++)
        if (list->items[i].other == other) {
            int32_t arc = list->items[i].arc;
            list->items[i] = list->items[--list->count];
            return arc;
        }
    return -1;
}

static void add_arc(contraction *c, contraction_arc arc) {
    void *arcs = c->arcs;
    if (!make_room(c, &arcs, c->arc_count, &c->arc_room, sizeof arc))
        return;
    c->arcs = arcs;
    for (int side = OUT; side <= IN; side++) {
        neighbours *list = &c->nodes[side == OUT ? arc.tail : arc.head].sides[side];
        int32_t other = side == OUT ? arc.head : arc.tail;
        int32_t replaced = arc.first < 0 ? -1 : drop_neighbour(list, other);
        if (replaced >= 0)
            c->arcs[replaced].edge_count = 0;
        void *items = list->items;
        if (!make_room(c, &items, list->count, &list->room, sizeof *list->items))
            return;
        list->items = items;
        list->items[list->count++] = (neighbour){arc.weight, other, c->arc_count};
    }
    c->arcs[c->arc_count++] = arc;
}

/* Searches from the tail of `into` round `vertex`, towards the vertices after it. */
static void seek_witnesses(contraction *c, int32_t vertex, const neighbour *into, int patience) {
    const neighbours *out = &c->nodes[vertex].sides[OUT];
    int64_t limit = 0;
    int32_t wanted = 0;
    c->search++;
    for (int32_t i = 0; i < out->count; i++)
        if (out->items[i].other != into->other) {
            c->nodes[out->items[i].other].wanted_in = c->search;
            wanted++;
            if (into->weight + out->items[i].weight > limit)
                limit = into->weight + out->items[i].weight;
        }
    c->nodes[into->other].reached_in = c->search;
    c->nodes[into->other].distance = 0;
    c->frontier.count = 0;
    heap_push(&c->frontier, 0, into->other);
    while (wanted && patience && c->frontier.count) {
        heap_entry least = heap_pop(&c->frontier);
        const node *at = &c->nodes[least.vertex];
        if (least.key > at->distance)
            continue;
        patience--;
        wanted -= at->wanted_in == c->search;
        for (int32_t i = 0; i < at->sides[OUT].count; i++) {
            const neighbour *step = &at->sides[OUT].items[i];
            node *next = &c->nodes[step->other];
            int64_t distance = least.key + step->weight;
            if (step->other == vertex || distance > limit ||
                (next->reached_in == c->search && next->distance <= distance))
                continue;
            next->reached_in = c->search;
            next->distance = distance;
            heap_push(&c->frontier, distance, step->other);
        }
    }
}

/* Finds the shortcuts that taking a vertex out needs, and adds them if it is `for_real`. Returns
 * its priority, which keeps the hierarchy flat, sparse and even. */
static int64_t bypass(contraction *c, int32_t vertex, bool for_real) {
    const node *at = &c->nodes[vertex];
    const neighbours *in = &at->sides[IN], *out = &at->sides[OUT];
    int64_t added = 0, added_edges = 0, removed = in->count + out->count, removed_edges = 0;
    for (int side = OUT; side <= IN; side++)
        for (int32_t i = 0; i < at->sides[side].count; i++)
            removed_edges += c->arcs[at->sides[side].items[i].arc].edge_count;
    for (const neighbour *into = in->items; into != in->items + in->count; into++) {
        seek_witnesses(c, vertex, into, for_real ? PATIENCE_TO_CONTRACT : PATIENCE_TO_ESTIMATE);
        for (const neighbour *on = out->items; on != out->items + out->count; on++) {
            const node *head = &c->nodes[on->other];
            int64_t weight = into->weight + on->weight;
            if (head->reached_in == c->search && head->distance <= weight)
                continue;
            int32_t edges = c->arcs[into->arc].edge_count + c->arcs[on->arc].edge_count;
            added++;
            added_edges += edges;
            if (for_real)
                add_arc(c, (contraction_arc){weight, into->other, on->other, into->arc, on->arc,
                                             edges});
        }
    }
    return 1000 * (int64_t)at->depth + 1500 * added / (removed + 1) +
           1000 * added_edges / (removed_edges + 1);
}

static void take_out(contraction *c, int32_t vertex) {
    node *at = &c->nodes[vertex];
    bypass(c, vertex, true);
    for (int side = OUT; side <= IN; side++) {
        for (int32_t i = 0; i < at->sides[side].count; i++) {
            node *next = &c->nodes[at->sides[side].items[i].other];
            drop_neighbour(&next->sides[!side], vertex);
            if (next->depth <= at->depth)
                next->depth = at->depth + 1;
        }
        free(at->sides[side].items);
        at->sides[side] = (neighbours){NULL, 0, 0};
    }
}

contraction *contraction_new(int32_t vertex_count, int32_t edge_count, const int32_t *tail,
                             const int32_t *head, const int32_t *weight) {
    contraction *c = calloc(1, sizeof *c);
    if (!c)
        return NULL;
    c->nodes = calloc((size_t)vertex_count + 1, sizeof *c->nodes);
    c->failed = !c->nodes;
    c->vertex_count = c->nodes ? vertex_count : 0;
    for (int32_t e = 0; e < edge_count && !c->failed; e++)
        add_arc(c, (contraction_arc){weight[e], tail[e], head[e], -1, -1, 1});
    for (int32_t v = 0; v < vertex_count && !c->failed; v++)
        heap_push(&c->order, bypass(c, v, false), v);
    if (!c->failed)
        return c;
    contraction_free(c);
    return NULL;
}

void contraction_free(contraction *c) {
    for (int32_t v = 0; v < c->vertex_count; v++)
        for (int side = OUT; side <= IN; side++)
            free(c->nodes[v].sides[side].items);
    free(c->nodes);
    free(c->arcs);
    free(c->order.entries);
    free(c->frontier.entries);
    free(c);
}

int32_t contraction_advance(contraction *c, int32_t count, int32_t *rank) {
    while (count && c->order.count && !c->failed) {
        /* Priorities are brought up to date only when their turn comes. */
        int32_t vertex = heap_pop(&c->order).vertex;
        int64_t priority = bypass(c, vertex, false);
        if (c->order.count && priority > c->order.entries[0].key) {
            heap_push(&c->order, priority, vertex);
        } else {
            take_out(c, vertex);
            rank[vertex] = c->ranked++;
            count--;
        }
    }
    return c->failed || c->order.failed || c->frontier.failed ? -1 : c->vertex_count - c->ranked;
}

int32_t contraction_arcs(const contraction *c, const contraction_arc **arcs) {
    *arcs = c->arcs;
    return c->arc_count;
}

void contraction_unpack(const contraction_arc *arcs, int64_t count, const int32_t *wanted,
                        int32_t *edges) {
    for (int64_t i = 0; i < count; i++) {
        /* An arc waits in the place of its first edge, so this needs no stack. */
        const int32_t *end = edges + arcs[wanted[i]].edge_count;
        for (*edges = wanted[i]; edges < end; edges++)
            while (arcs[*edges].first >= 0) {
                const contraction_arc *arc = &arcs[*edges];
                edges[arcs[arc->first].edge_count] = arc->second;
                *edges = arc->first;
            }
    }
}
