#include "definition.h"

#include "private/heap.h"

typedef struct {
    const definition_graph *graph;
    int64_t *distance;
    uint32_t *sigma;
    heap queue;
} search;

static uint32_t *sigma_of(const search *self, int32_t vertex) {
    return self->sigma + (size_t)vertex * (size_t)self->graph->level_count;
}

static int32_t highest_leaving(const definition_graph *graph, int32_t vertex) {
    int32_t highest = 0;
    for (int32_t i = graph->first[vertex]; i < graph->first[vertex + 1]; i++)
        highest = graph->edges[i].level > highest ? graph->edges[i].level : highest;
    for (int32_t i = 0; i < graph->added_count; i++)
        if (graph->added[i].tail == vertex && graph->added[i].level > highest)
            highest = graph->added[i].level;
    return highest;
}

static void relax(search *self, const definition_edge *edge) {
    const definition_graph *graph = self->graph;
    const uint32_t *spent = sigma_of(self, edge->tail);
    bool is_bounded = edge->level < graph->level_count;
    if (is_bounded && spent[edge->level] > graph->nu[edge->level])
        return;
    int64_t offered = self->distance[edge->tail] + edge->weight, known = self->distance[edge->head];
    if (offered > known)
        return;
    int32_t highest = is_bounded ? highest_leaving(graph, edge->head) : 0;
    uint32_t *sigma = sigma_of(self, edge->head);
    for (int32_t i = 0; i < graph->level_count; i++) {
        int64_t sum = spent[i] + (edge->level > i ? edge->weight
                                  : highest > i   ? graph->kappa[i]
                                                  : 0);
        sum = sum > graph->nu[i] ? graph->nu[i] + 1 : sum;
        if (offered < known || sum < sigma[i])
            sigma[i] = (uint32_t)sum;
    }
    if (offered < known) {
        self->distance[edge->head] = offered;
        heap_push(&self->queue, offered, edge->head);
    }
}

int definition_search(const definition_graph *graph, const int32_t *sources, int32_t source_count,
                      int64_t *distance, uint32_t *sigma) {
    search self = {.graph = graph, .distance = distance, .sigma = sigma};
    for (int32_t v = 0; v < graph->vertex_count; v++)
        distance[v] = DEFINITION_UNREACHED;
    for (int32_t k = 0; k < source_count; k++) {
        distance[sources[k]] = 0;
        for (int32_t i = 0; i < graph->level_count; i++)
            sigma_of(&self, sources[k])[i] = 0;
        heap_push(&self.queue, 0, sources[k]);
    }
    while (self.queue.count) {
        heap_entry least = heap_pop(&self.queue);
        if (least.key > distance[least.vertex])
            continue;
        for (int32_t i = graph->first[least.vertex]; i < graph->first[least.vertex + 1]; i++)
            relax(&self, &graph->edges[i]);
        for (int32_t i = 0; i < graph->added_count; i++)
            if (graph->added[i].tail == least.vertex)
                relax(&self, &graph->added[i]);
    }
    free(self.queue.entries);
    return self.queue.failed ? -1 : 0;
}
