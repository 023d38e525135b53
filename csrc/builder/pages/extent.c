#include "private/extent.h"

void extend_page(page_extent *page, const pages_graph *graph, int32_t vertex) {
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

bool page_fits(const page_extent *page, const pages_graph *graph, const pages_format *format) {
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
