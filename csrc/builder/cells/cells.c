/* The links of a network, and the recursion over them. The cut itself is in cells_bisect.c. */
#include "cells.h"

#include <stdlib.h>

#include "private/cut_cost.h"

/* Threads the edges into a list for each vertex, by their lower end, through `next`. */
static void list_by_lower_end(int32_t edge_count, const int32_t *tail, const int32_t *head,
                              int32_t *first, int32_t *next) {
    for (int32_t e = edge_count; e-- > 0;) {
        int32_t lower = tail[e] < head[e] ? tail[e] : head[e];
        next[e] = first[lower] - 1;
        first[lower] = e + 1;
    }
}

int32_t cells_make_links(int32_t vertex_count, const int32_t *lat, const int32_t *lon,
                         int32_t edge_count, const int32_t *tail, const int32_t *head,
                         const uint8_t *unbounded, cells_link *links, int32_t *edge_link) {
    size_t vertices = (size_t)vertex_count + 1;
    int32_t *first = calloc(vertices, sizeof *first);
    int32_t *latest = calloc(vertices, sizeof *latest); /* one past the last link to a vertex */
    uint8_t *major = calloc(vertices, 1);
    int32_t count = -1;
    if (first && latest && major) {
        for (int32_t e = 0; e < edge_count; e++)
            if (unbounded[e])
                major[tail[e]] = major[head[e]] = 1;
        list_by_lower_end(edge_count, tail, head, first, edge_link);
        count = 0;
        for (int32_t u = 0; u < vertex_count; u++) {
            int32_t own = count;
            for (int32_t e = first[u] - 1, next; e >= 0; e = next) {
                int32_t v = tail[e] ^ head[e] ^ u;
                if (latest[v] <= own) {
                    links[count] = (cells_link){
                        .end = {u, v},
                        .lat = lat[u] / 2 + lat[v] / 2,
                        .lon = lon[u] / 2 + lon[v] / 2,
                        .id = count,
                        .cost = {major[u] ? COST_UNBOUNDED : COST_BOUNDED,
                                 major[v] ? COST_UNBOUNDED : COST_BOUNDED},
                    };
                    if (llabs((long long)lon[u] - lon[v]) > 180000000)
                        links[count].lon = lon[u];
                    latest[v] = ++count;
                }
                next = edge_link[e];
                edge_link[e] = latest[v] - 1;
                links[latest[v] - 1].size++;
            }
        }
    }
    free(first);
    free(latest);
    free(major);
    return count;
}

int32_t cells_divide(cells_link *links, int32_t count, int64_t cell_size) {
    for (;;) {
        int32_t first = cells_bisect(links, count, cell_size);
        if (first <= 0)
            return first;
        /* Recurring into the shorter part only keeps the stack shallow. */
        int32_t second = count - first;
        if (cells_divide(first < second ? links : links + first, first < second ? first : second,
                         cell_size) < 0)
            return -1;
        links += first < second ? first : 0;
        count = first < second ? second : first;
    }
}

int32_t cells_number(const cells_link *links, int32_t count, int32_t *link_cell) {
    int32_t cells = 0;
    for (int32_t i = 0; i < count; i++) {
        cells += links[i].opens_cell;
        link_cell[links[i].id] = cells - 1;
    }
    return cells;
}
