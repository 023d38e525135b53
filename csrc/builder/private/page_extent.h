/* What sets the size of a graph page: its counts, and the largest value of each field. */
#ifndef SCOPENAV_BUILDER_PAGE_EXTENT_H
#define SCOPENAV_BUILDER_PAGE_EXTENT_H

#include <stdbool.h>

#include "../pages.h"
#include "bit_fields.h"

#define PAGE_MAX_COUNT 254u /* of vertices, of records and of ghosts */

typedef struct {
    uint32_t vertices, records, ghosts;
    uint32_t near_ghosts; /* whose page is given by its distance from this one */
    uint32_t west, east, south, north;
    uint32_t weights, levels, s_reaches; /* each the OR of the stored values */
    bool boundary;
} page_extent;

static inline int32_t far_vertex(const pages_graph *graph, int32_t end) {
    return graph->ends[end ^ 1];
}

/* Takes in a vertex and its roads' fields. The caller counts its records and ghosts. */
static inline void extend_page(page_extent *page, const pages_graph *graph, int32_t vertex) {
    uint32_t x = graph->x[vertex], y = graph->y[vertex];
    if (!page->vertices++) {
        page->west = page->east = x;
        page->south = page->north = y;
        page->boundary = graph->cell[vertex] < 0;
    }
    page->west = x < page->west ? x : page->west;
    page->east = x > page->east ? x : page->east;
    page->south = y < page->south ? y : page->south;
    page->north = y > page->north ? y : page->north;
    for (int32_t i = graph->first_end[vertex]; i < graph->first_end[vertex + 1]; i++) {
        page->weights |= (uint32_t)graph->weight[graph->incident[i] >> 1] - 1;
        page->levels |= graph->level[graph->incident[i] >> 1];
    }
    for (int32_t i = 0; graph->s_reach && i < 3; i++)
        page->s_reaches |= graph->s_reach[3 * (int64_t)vertex + i];
}

static inline uint32_t page_head_bits(const page_extent *page) {
    return bit_width(page->vertices + page->ghosts - 1);
}

static inline uint32_t page_count_bits(const pages_format *format) {
    return format->slot_bits < 8 ? format->slot_bits + 1 : 8;
}

/* The code of a page as seen from another. It is near if that fits in near_bits. */
static inline uint32_t near_code(const pages_format *format, uint32_t from, uint32_t to) {
    return to - from + (1u << format->near_bits >> 1);
}

static inline bool is_near(const pages_format *format, uint32_t from, uint32_t to) {
    return !(near_code(format, from, to) >> format->near_bits);
}

static inline bool page_fits(const page_extent *page, const pages_graph *graph,
                             const pages_format *format) {
    uint32_t header = 3 * page_count_bits(format) + 2 * bit_width(page->ghosts) + 3 * 5 + 2 +
                      (graph->s_reach ? 5 : 0) + format->index_bits + format->cell_bits +
                      format->x_bits + format->y_bits;
    uint32_t vertex = 1 + bit_width(page->east - page->west) +
                      bit_width(page->north - page->south) + 3 * bit_width(page->s_reaches) +
                      (page->boundary ? format->boundary_address_bits : 0);
    uint32_t record =
        1 + 2 + bit_width(page->levels) + page_head_bits(page) + bit_width(page->weights);
    uint32_t bits = header + page->vertices * vertex + page->records * record +
                    page->ghosts * format->slot_bits + page->near_ghosts * format->near_bits +
                    (page->ghosts - page->near_ghosts) * format->page_bits;
    uint32_t most = (1u << page_count_bits(format)) - 2;
    return bits <= format->payload_bits && page->vertices <= 1u << format->slot_bits &&
           page->vertices <= most && page->records <= most && page->ghosts <= most &&
           page->vertices + 2 * page->records <= format->index_bytes;
}

#endif
