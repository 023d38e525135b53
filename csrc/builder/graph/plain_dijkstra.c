#include "plain_dijkstra.h"

#include "private/heap.h"

typedef struct {
    const plain_side *sides;
    plain_result *result;
    heap queues[2];
    int64_t queued[2]; /* the heaps' entries that are not stale */
} search;

static void label(search *s, int side, int32_t vertex, int64_t distance, bool is_new) {
    s->sides[side].distance[vertex] = distance;
    heap_push(&s->queues[side], distance, vertex);
    s->queued[side] += is_new;
    if (s->queued[side] > s->result->max_queue)
        s->result->max_queue = s->queued[side];
    int64_t rest = s->sides[!side].distance[vertex];
    if (rest != PLAIN_UNREACHED && distance + rest < s->result->cost)
        s->result->cost = distance + rest;
}

static void scan(search *s, int side, int32_t vertex) {
    const arcs_graph *graph = s->sides[side].graph;
    const int64_t *distance = s->sides[side].distance;
    s->queued[side]--;
    s->result->scanned++;
    for (int64_t arc = graph->first_out[vertex]; arc < graph->first_out[vertex + 1]; arc++) {
        int32_t head = graph->head[arc];
        int64_t offered = distance[vertex] + graph->weight[arc];
        if (offered < distance[head])
            label(s, side, head, offered, distance[head] == PLAIN_UNREACHED);
    }
}

int plain_dijkstra(const plain_side *sides, plain_result *result) {
    search s = {.sides = sides, .result = result};
    heap *forward = &s.queues[0], *backward = &s.queues[1];
    result->scanned = result->max_queue = 0;
    for (int side = 0; side < 2; side++)
        for (int32_t vertex = 0; vertex < sides[side].graph->vertex_count; vertex++)
            if (sides[side].distance[vertex] != PLAIN_UNREACHED)
                label(&s, side, vertex, sides[side].distance[vertex], true);

    while (forward->count && backward->count &&
           forward->entries[0].key + backward->entries[0].key < result->cost) {
        int side = backward->entries[0].key < forward->entries[0].key;
        heap_entry least = heap_pop(&s.queues[side]);
        if (least.key == sides[side].distance[least.vertex])
            scan(&s, side, least.vertex);
    }
    free(forward->entries);
    free(backward->entries);
    return forward->failed || backward->failed ? -1 : 0;
}
