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
void extend_page(page_extent *page, const pages_graph *graph, int32_t vertex);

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

bool page_fits(const page_extent *page, const pages_graph *graph, const pages_format *format);

#endif
