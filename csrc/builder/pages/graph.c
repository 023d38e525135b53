/* The graph as the image stores it: segments, and the ends of them at each vertex. */
#include <stdlib.h>
#include <string.h>

#include "pages.h"
#include "private/extent.h"

#define UNBOUNDED 7
#define CURVE_BITS 16u

int32_t pages_pair_edges(int32_t vertex_count, int32_t edge_count, const int32_t *tail,
                         const int32_t *head, const int32_t *weight, const uint8_t *level,
                         const int32_t *road, const int32_t *style, int32_t *twin) {
    /* Each vertex keeps a list of the unpaired edges that leave it. */
    int32_t *waiting = malloc(((size_t)vertex_count + 1) * sizeof *waiting);
    int32_t *next = malloc(((size_t)edge_count + 1) * sizeof *next);
    if (waiting && next) {
        memset(waiting, 0xFF, (size_t)vertex_count * sizeof *waiting);
        for (int32_t e = 0; e < edge_count; e++) {
            int32_t *link = &waiting[head[e]];
            for (int32_t f; (f = *link) >= 0; link = &next[f])
                if (head[f] == tail[e] && weight[f] == weight[e] && level[f] == level[e] &&
                    (!road || road[f] == (road[e] ^ 1)) && (!style || style[f] == style[e]))
                    break;
            twin[e] = *link;
            if (*link >= 0) {
                twin[*link] = e;
                *link = next[*link];
            } else {
                next[e] = waiting[tail[e]];
                waiting[tail[e]] = e;
            }
        }
    }
    int32_t status = waiting && next ? 0 : -1;
    free(waiting);
    free(next);
    return status;
}

static bool is_listed(const pages_graph *graph, int32_t end) {
    return !(end & 1) || graph->ends[end] != far_vertex(graph, end);
}

void pages_list_ends(pages_graph *graph) {
    int32_t *first = graph->first_end;
    memset(first, 0, ((size_t)graph->vertex_count + 1) * sizeof *first);
    for (int32_t end = 0; end < 2 * graph->segment_count; end++)
        first[graph->ends[end]] += is_listed(graph, end);
    for (int32_t vertex = 0; vertex < graph->vertex_count; vertex++)
        first[vertex + 1] += first[vertex];
    for (int32_t end = 2 * graph->segment_count; end--;)
        if (is_listed(graph, end))
            graph->incident[--first[graph->ends[end]]] = end;
}

void pages_curve(const pages_graph *graph, const pages_format *format, uint32_t *place) {
    uint32_t bits = format->x_bits > format->y_bits ? format->x_bits : format->y_bits;
    uint32_t shift = bits > CURVE_BITS ? bits - CURVE_BITS : 0;
    for (int32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        uint32_t x = graph->x[vertex] >> shift, y = graph->y[vertex] >> shift, along = 0;
        for (uint32_t bit = CURVE_BITS; bit--;) {
            uint32_t right = x >> bit & 1, up = y >> bit & 1;
            along = along << 2 | ((3 * right) ^ up);
            /* The lower quadrants are mirrored in a diagonal. Masks spare two blind branches. */
            uint32_t flip = 0u - (right & !up), swap = (x ^ y) & (up - 1);
            x ^= swap ^ flip;
            y ^= swap ^ flip;
        }
        place[vertex] = along;
    }
}

void pages_path_choices(const pages_graph *graph, const uint8_t *record, int32_t path_count,
                        const int64_t *first_step, const int32_t *steps, uint8_t *rank,
                        uint8_t *count) {
    for (int32_t path = 0; path < path_count; path++) {
        int32_t previous = -1;
        for (int64_t step = first_step[path]; step < first_step[path + 1]; step++) {
            int32_t vertex = graph->ends[steps[step]];
            rank[step] = count[step] = 0;
            for (int32_t i = graph->first_end[vertex]; i < graph->first_end[vertex + 1]; i++) {
                int32_t end = graph->incident[i];
                if (graph->level[end >> 1] == UNBOUNDED && far_vertex(graph, end) != previous &&
                    (!(end & 1) || graph->two_way[end >> 1])) {
                    count[step]++;
                    rank[step] += record[end] < record[steps[step]];
                }
            }
            previous = vertex;
        }
    }
}
