/* The image's graph section: pairing edges into records, filling pages, and coding them.
 *
 * A segment is an edge, or two opposite edges that are stored as one. Its ends are numbered
 * 2 * segment, for its tail, and 2 * segment + 1, for its head. */
#ifndef SCOPENAV_BUILDER_PAGES_H
#define SCOPENAV_BUILDER_PAGES_H

#include <stdint.h>

/* Sets twin[e] to an unpaired opposite edge of the same weight, level, road and style, or to -1.
 * `road` is twice the road plus its direction; it and `style` may be NULL. Returns -1 if memory
 * runs out. */
int32_t pages_pair_edges(int32_t vertex_count, int32_t edge_count, const int32_t *tail,
                         const int32_t *head, const int32_t *weight, const uint8_t *level,
                         const int32_t *road, const int32_t *style, int32_t *twin);

typedef struct {
    int32_t vertex_count;
    int32_t segment_count;
    /* For each segment. */
    const int32_t *ends;   /* two vertices each */
    const int32_t *weight; /* its code, at least 1 */
    const uint8_t *level;
    const uint8_t *two_way;
    /* For each vertex. */
    const uint32_t *x;
    const uint32_t *y;
    const int32_t *cell;     /* -1 for a boundary vertex */
    const uint8_t *on_top;   /* whether it touches an `inf` road, or hangs from such a vertex */
    const uint32_t *s_reach; /* three each, or NULL */
    /* The segment ends at vertex v are incident[first_end[v]] to incident[first_end[v + 1]]. A
     * loop is listed by its tail alone. pages_list_ends fills these. */
    int32_t *first_end;
    int32_t *incident;
} pages_graph;

void pages_list_ends(pages_graph *graph);

typedef struct {
    uint32_t payload_bits;
    uint32_t index_bytes;
    uint32_t slot_bits;
    uint32_t page_bits;
    uint32_t near_bits;
    uint32_t index_bits;
    uint32_t cell_bits;
    uint32_t x_bits;
    uint32_t y_bits;
    uint32_t boundary_address_bits;
} pages_format;

/* Sets each vertex's place along a Hilbert curve over the map. */
void pages_curve(const pages_graph *graph, const pages_format *format, uint32_t *place);

/* Fills pages with neighbouring vertices. `sorted` lists the vertices by cell, those on top first,
 * then along the curve; `order` gets them page by page, and `first_vertex` where each page starts
 * and the last ends. Returns the number of pages, -1 if memory runs out, or -2 - v if vertex v does
 * not fit in a page. */
int32_t pages_fill(const pages_graph *graph, const pages_format *format, const int32_t *sorted,
                   int32_t *order, int32_t *first_vertex);

typedef struct {
    int32_t page_count;
    const int32_t *order;
    const int32_t *first_vertex;
    const uint32_t *handle; /* for each vertex: its page, then its slot */
} pages_layout;

/* Numbers the records. `record` gets that of each segment end in its vertex's page. `owned` gets,
 * in the image's order, the end that is the tail of each record that owns its road; `first_owned`
 * where each page's begin. */
void pages_number_records(const pages_graph *graph, const pages_format *format,
                          const pages_layout *layout, uint8_t *record, int32_t *owned,
                          int32_t *first_owned);

/* Writes each page's payload into zeroed words. `boundary_address` follows the order of the
 * boundary vertices in the image. Returns -1 if a page overflows, because a cell's pages lie too
 * far apart for near_bits. */
int32_t pages_encode(const pages_graph *graph, const pages_format *format,
                     const pages_layout *layout, const uint32_t *boundary_address,
                     uint32_t *payloads);

/* For each step of each path, given as the segment end that it leaves by: its rank among the `inf`
 * roads that lead onward, and how many of those there are. */
void pages_path_choices(const pages_graph *graph, const uint8_t *record, int32_t path_count,
                        const int64_t *first_step, const int32_t *steps, uint8_t *rank,
                        uint8_t *count);

#endif
